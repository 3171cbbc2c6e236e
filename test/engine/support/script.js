// Plays client and worker by hand, one RPC at a time, so that a scenario takes the same course on any server.
import { randomUUID } from 'node:crypto';
import proto from '@temporalio/proto';
import { eventually } from '../../support/processes.js';

export const {
  enums: { v1: enums },
  update: { v1: updates },
} = proto.temporal.api;

export const seconds = (amount) => ({ seconds: Math.trunc(amount), nanos: Math.round((amount % 1) * 1e9) });
export const payload = (value) => ({
  metadata: { encoding: Buffer.from('json/plain') },
  data: Buffer.from(JSON.stringify(value)),
});
export const payloads = (...values) => ({ payloads: values.map(payload) });
export const valueOf = (message) => JSON.parse(Buffer.from(message.payloads[0].data).toString());
export const failure = (message, info = {}) => ({ message, applicationFailureInfo: { type: 'Error', ...info } });

/** `command('StartTimer', { timerId })` */
export function command(name, attributes = {}, extras = {}) {
  const type = name.replaceAll(/\B[A-Z]/g, '_$&').toUpperCase();
  const field = `${name[0].toLowerCase()}${name.slice(1)}CommandAttributes`;
  return { commandType: enums.CommandType[`COMMAND_TYPE_${type}`], [field]: attributes, ...extras };
}

export const finish = (result = 'done') => command('CompleteWorkflowExecution', { result: payloads(result) });
export const timer = (timerId, amount = 3600) =>
  command('StartTimer', { timerId, startToFireTimeout: seconds(amount) });

/** A worker's message about an update: `Acceptance`, `Rejection` or `Response`. */
export function updateMessage(kind, updateId, body) {
  const type_url = `type.googleapis.com/temporal.api.update.v1.${kind}`;
  return {
    id: `${updateId}/${kind}`,
    protocolInstanceId: updateId,
    body: { type_url, value: updates[kind].encode(body).finish() },
  };
}

export function accept({ id, protocolInstanceId, eventId, body }) {
  const acceptedRequest = updates.Request.decode(body.value);
  const acceptance = { acceptedRequestMessageId: id, acceptedRequestSequencingEventId: eventId, acceptedRequest };
  return updateMessage('Acceptance', protocolInstanceId, acceptance);
}

export function reject({ id, protocolInstanceId, eventId, body }) {
  const rejection = { rejectedRequestMessageId: id, rejectedRequestSequencingEventId: eventId, failure: failure('no') };
  return updateMessage('Rejection', protocolInstanceId, {
    ...rejection,
    rejectedRequest: updates.Request.decode(body.value),
  });
}

export function respond(updateId, result = 'updated') {
  return updateMessage('Response', updateId, { meta: { updateId }, outcome: { success: payloads(result) } });
}

/** `ActivityTaskStarted` for an event of that type. */
export function eventName({ eventType }) {
  const words = enums.EventType[eventType].split('_').slice(2);
  return words.map((word) => word[0] + word.slice(1).toLowerCase()).join('');
}

/** One workflow, `id`, on a task queue of the same name. `send(method, request)` reaches the server. */
export class Script {
  /** Every answer, in order, as `[label, value]`. */
  seen = [];

  constructor(send, id, namespace = 'default') {
    Object.assign(this, { send, id, namespace });
  }

  /** A script for a second workflow, whose answers are noted here too. */
  other(suffix) {
    return Object.assign(new Script(this.send, `${this.id}-${suffix}`, this.namespace), { seen: this.seen });
  }

  note(label, value) {
    this.seen.push([label, value]);
    return value;
  }

  /** Makes a call whose answer is not noted, and throws its refusal. */
  quietly(method, request = {}) {
    return this.send(method, { namespace: this.namespace, identity: 'tester', ...request });
  }

  /** Makes a call and notes its answer. A refusal is noted and returned as `{ code, message }`. */
  async call(method, request) {
    return this.note(method, await settled(this.quietly(method, request)));
  }

  /** The names under which requests give a workflow. */
  target(runId) {
    const execution = { workflowId: this.id, runId };
    return { execution, workflowExecution: execution, ...execution };
  }

  startRequest(options) {
    const names = { workflowId: this.id, workflowType: { name: 'Flow' }, taskQueue: { name: this.id } };
    return {
      ...names,
      input: payloads('input'),
      requestId: randomUUID(),
      workflowTaskTimeout: seconds(60),
      ...options,
    };
  }

  start(options) {
    return this.call('startWorkflowExecution', this.startRequest(options));
  }

  signal(signalName = 'ping', options) {
    const request = { signalName, input: payloads(signalName), requestId: randomUUID() };
    return this.call('signalWorkflowExecution', { ...this.target(), ...request, ...options });
  }

  cancel(options) {
    return this.call('requestCancelWorkflowExecution', { ...this.target(), reason: 'why not', ...options });
  }

  terminate(options) {
    return this.call('terminateWorkflowExecution', { ...this.target(), reason: 'enough', ...options });
  }

  describe(runId) {
    return this.call('describeWorkflowExecution', this.target(runId));
  }

  updateRequest(updateId, lifecycleStage = 3) {
    const request = { meta: { updateId, identity: 'tester' }, input: { name: 'change', args: payloads(updateId) } };
    return { ...this.target(), request, waitPolicy: { lifecycleStage } };
  }

  /** Sends an update and waits until the server has it. `answer()` then notes and gives the call's answer. */
  async update(updateId, stage) {
    let isOver = false;
    const sent = settled(this.quietly('updateWorkflowExecution', this.updateRequest(updateId, stage)));
    void sent.then(() => (isOver = true));
    const updateRef = { ...this.target(), updateId };
    await eventually(() => isOver || this.quietly('pollWorkflowExecutionUpdate', { updateRef }), { everyMs: 5 });
    return { answer: async () => this.note(`update ${updateId}`, await sent) };
  }

  async poll(method, taskQueue) {
    const task = await this.quietly(method, { taskQueue });
    if (!task.taskToken?.length) throw new Error(`No task came on ${taskQueue.name}.`);
    return this.note(method, task);
  }

  task(taskQueue = { name: this.id }) {
    return this.poll('pollWorkflowTaskQueue', taskQueue);
  }

  complete({ taskToken }, commands = [], options) {
    return this.call('respondWorkflowTaskCompleted', { taskToken, commands, ...options });
  }

  /** Takes the next workflow task and completes it. */
  async step(commands, options) {
    return await this.complete(await this.task(), commands, options);
  }

  failTask({ taskToken }) {
    const cause = enums.WorkflowTaskFailedCause.WORKFLOW_TASK_FAILED_CAUSE_WORKFLOW_WORKER_UNHANDLED_FAILURE;
    return this.call('respondWorkflowTaskFailed', { taskToken, cause, failure: failure('bug') });
  }

  /** The command for an activity on a task queue of its own, so that the order of dispatch plays no part. */
  activity(activityId, options) {
    const names = { activityId, activityType: { name: 'work' }, taskQueue: { name: `${this.id}-${activityId}` } };
    return command('ScheduleActivityTask', {
      ...names,
      input: payloads(activityId),
      startToCloseTimeout: seconds(60),
      ...options,
    });
  }

  activityTask(activityId) {
    return this.poll('pollActivityTaskQueue', { name: `${this.id}-${activityId}` });
  }

  /** The command that starts `child`'s workflow. */
  child(child, options) {
    const { workflowId, workflowType, taskQueue, input, workflowTaskTimeout } = child.startRequest();
    return command('StartChildWorkflowExecution', {
      workflowId,
      workflowType,
      taskQueue,
      input,
      workflowTaskTimeout,
      ...options,
    });
  }

  async events(runId) {
    const events = [];
    let nextPageToken;
    do {
      const page = await this.quietly('getWorkflowExecutionHistory', { ...this.target(runId), nextPageToken });
      events.push(...page.history.events);
      ({ nextPageToken } = page);
    } while (nextPageToken?.length);
    return events;
  }

  async history(runId) {
    return this.note('history', await this.events(runId));
  }

  /** Waits until the history has `count` events of that name. */
  async until(name, { count = 1, runId } = {}) {
    const hasEnough = async () =>
      (await this.events(runId)).filter((event) => eventName(event) === name).length >= count;
    await eventually(hasEnough, { everyMs: 20 });
  }
}

export function settled(answer) {
  return answer.catch((error) => {
    if (typeof error.code !== 'number') throw error;
    return { code: error.code, message: error.details ?? error.message };
  });
}

/** A script's `send` over a client's connection. */
export function senderTo(connection) {
  return (method, request) => {
    const service = method in connection.workflowService ? connection.workflowService : connection.operatorService;
    return connection.withDeadline(Date.now() + 30_000, () => service[method](request));
  };
}

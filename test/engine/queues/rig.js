// Drives a server by its bare RPCs, playing the workers too. The same scenarios run on the engine and on Temporal.
import { randomUUID } from 'node:crypto';
import { eventually } from '../../support/processes.js';

export const [PINNED, AUTO_UPGRADE] = [1, 2];
export const [WORKFLOW, ACTIVITY] = [1, 2];
export const [INVALID_ARGUMENT, NOT_FOUND, ALREADY_EXISTS, FAILED_PRECONDITION] = [3, 5, 6, 9];

const LONG_TIMEOUT = { seconds: 300 };
const VERSION_FIELD = /version|deployment|buildid|inherited/i;

/** A message as plain JSON, with its times reduced to their presence. */
export function plain(message) {
  const replacer = (key, value) => (/(Time|conflictToken)$/.test(key) ? 'set' : value);
  return message && JSON.parse(JSON.stringify(message), replacer);
}

const versionFields = (message) =>
  Object.fromEntries(Object.entries(plain(message)).filter(([key]) => VERSION_FIELD.test(key)));

/** `name` is that of the scenario's task queue and deployment. What it notes is compared between servers. */
export class Rig {
  notes = [];

  constructor(connection, name) {
    Object.assign(this, { connection, name });
  }

  note(label, value) {
    this.notes.push([label, plain(value)]);
    return plain(value);
  }

  call(method, request) {
    return this.connection.workflowService[method]({ namespace: 'default', identity: 'operator', ...request });
  }

  /** The status code with which a call is refused. */
  async refusal(method, request) {
    const code = await this.call(method, request).then(
      () => 0,
      (error) => error.code,
    );
    return this.note(`refusal of ${method}`, code);
  }

  version(buildId) {
    return { deploymentName: this.name, buildId };
  }

  pin(buildId) {
    return { pinned: { behavior: 1, version: this.version(buildId) } };
  }

  async start(id, fields) {
    const workflowId = `${this.name}-${id}`;
    const run = { workflowType: { name: 'W' }, taskQueue: { name: this.name }, workflowTaskTimeout: { seconds: 120 } };
    await this.call('startWorkflowExecution', { workflowId, requestId: randomUUID(), ...run, ...fields });
    return { workflowId };
  }

  signal(workflowExecution) {
    return this.call('signalWorkflowExecution', { workflowExecution, signalName: 'wake' });
  }

  override(workflowExecution, versioningOverride) {
    const change = { workflowExecutionOptions: { versioningOverride }, updateMask: { paths: ['versioning_override'] } };
    return this.call('updateWorkflowExecutionOptions', { workflowExecution, ...change });
  }

  /** What a run's description and history say about versions. */
  async versioning(execution) {
    const { workflowExecutionInfo: info } = await this.call('describeWorkflowExecution', { execution });
    const { history } = await this.call('getWorkflowExecutionHistory', { execution });
    const attributes = Object.entries(info.searchAttributes?.indexedFields ?? {})
      .map(([key, { data }]) => [key, JSON.parse(Buffer.from(data ?? '').toString() || 'null')])
      .filter(([, value]) => value?.length);
    const events = history.events.map((event) => [event.attributes, versionFields(event[event.attributes])]);
    return this.note('run', { ...versionFields(info), ...Object.fromEntries(attributes), events });
  }

  describeQueue(fields, name = this.name) {
    return this.call('describeTaskQueue', { taskQueue: { name }, taskQueueType: ACTIVITY, ...fields });
  }

  async describeVersion(buildId) {
    const reply = await this.call('describeWorkerDeploymentVersion', { deploymentVersion: this.version(buildId) });
    return reply.workerDeploymentVersionInfo;
  }

  /** Temporal spreads a change of routing in the background, and does not always report that it has finished. */
  async route(method, fields) {
    const deploymentName = this.name;
    const reply = await this.call(method, { deploymentName, ...fields });
    await eventually(async () => {
      const { workerDeploymentInfo } = await this.call('describeWorkerDeployment', { deploymentName });
      const { routingConfig, routingConfigUpdateState } = workerDeploymentInfo;
      const routing = (info) => [info.currentVersion, info.rampingVersion, info.rampingVersionPercentage].join();
      const queues = await Promise.all(
        [WORKFLOW, ACTIVITY].map((taskQueueType) => this.describeQueue({ taskQueueType })),
      );
      return (
        routingConfigUpdateState === 2 ||
        queues.every((queue) => routing(queue.versioningInfo) === routing(routingConfig))
      );
    });
    return this.note(method, reply);
  }

  setCurrent(buildId, fields) {
    return this.route('setWorkerDeploymentCurrentVersion', { buildId, ...fields });
  }

  setRamp(buildId, percentage) {
    return this.route('setWorkerDeploymentRampingVersion', { buildId, percentage });
  }

  async changeRules(change) {
    const { conflictToken } = await this.call('getWorkerVersioningRules', { taskQueue: this.name });
    return await this.call('updateWorkerVersioningRules', { taskQueue: this.name, conflictToken, ...change });
  }

  /** An unversioned worker, or with `ruleBuildId` one under build-id rules. */
  worker({ ruleBuildId: buildId, queue = this.name } = {}) {
    const stamp = buildId && { buildId, useVersioning: true };
    return new Worker(this, queue, { workerVersionCapabilities: stamp, workerVersionStamp: stamp }, buildId ?? 'plain');
  }

  /** A worker of the scenario's deployment, which has polled its queues once. */
  async deploy(buildId, versioningBehavior, queue = this.name) {
    const deploymentOptions = { ...this.version(buildId), workerVersioningMode: 2 };
    const worker = new Worker(this, queue, { deploymentOptions, versioningBehavior }, buildId);
    await eventually(async () => {
      await Promise.all([worker.pollWorkflow(), worker.pollActivity()]);
      const { taskQueueInfos } = await this.describeVersion(buildId);
      return taskQueueInfos.filter(({ name }) => name === queue).length === 2;
    });
    return worker;
  }

  activity(activityId, fields) {
    const options = { activityType: { name: 'A' }, taskQueue: { name: this.name }, startToCloseTimeout: LONG_TIMEOUT };
    return { commandType: 1, scheduleActivityTaskCommandAttributes: { activityId, ...options, ...fields } };
  }

  child(id, fields) {
    const options = { workflowId: `${this.name}-${id}`, workflowType: { name: 'W' }, taskQueue: { name: this.name } };
    return { commandType: 11, startChildWorkflowExecutionCommandAttributes: { ...options, ...fields } };
  }

  continueAsNew(fields) {
    return { commandType: 10, continueAsNewWorkflowExecutionCommandAttributes: { ...fields } };
  }

  finish() {
    return { commandType: 4, completeWorkflowExecutionCommandAttributes: {} };
  }
}

class Worker {
  constructor(rig, queue, claim, identity) {
    Object.assign(this, { rig, taskQueue: { name: queue }, claim: { ...claim, identity } });
  }

  /** One poll, which the server ends soon if it has nothing. */
  async #poll(method, fields) {
    const request = { taskQueue: this.taskQueue, ...this.claim, ...fields };
    const task = await this.rig.connection.withDeadline(Date.now() + 60_000, () => this.rig.call(method, request));
    return task.taskToken?.length ? task : undefined;
  }

  pollWorkflow(fields) {
    return this.#poll('pollWorkflowTaskQueue', fields);
  }

  pollActivity(fields) {
    return this.#poll('pollActivityTaskQueue', fields);
  }

  takeWorkflow(fields) {
    return eventually(() => this.pollWorkflow(fields), { everyMs: 0 });
  }

  takeActivity(fields) {
    return eventually(() => this.pollActivity(fields), { everyMs: 0 });
  }

  complete({ taskToken }, commands = [], fields = {}) {
    return this.rig.call('respondWorkflowTaskCompleted', { taskToken, commands, ...this.claim, ...fields });
  }

  /** Takes a workflow task and answers it. */
  async decide(commands, fields) {
    const task = await this.takeWorkflow();
    await this.complete(task, commands, fields);
    return task;
  }

  /** Takes an activity and completes it. */
  async work() {
    const task = await this.takeActivity();
    await this.rig.call('respondActivityTaskCompleted', { taskToken: task.taskToken, ...this.claim });
    return task;
  }
}

// Runs generated workflows to their end while the engine crashes, commits fail, the clock steps both ways, and requests
// and replies are delayed, lost and repeated. Everything follows from the seed.
import assert from 'node:assert/strict';
import { failure, payloads, seconds, valueOf } from '../support/script.js';
import { randomOf } from '../support/walk.js';
import { checkOnce, checkWellFormed } from './checks.js';
import { Machine } from './machine.js';
import { decide, generateProgram, QUEUE } from './programs.js';

const FAULTY_STEPS = 150;
const MAX_STEPS = 5000;
/** NOT_FOUND: a task that has timed out. INVALID_ARGUMENT: a reply that new events overtook. */
const WORKER_REFUSALS = [3, 5];
const RETRYABLE = [8, 14];

export async function simulate(seed, db) {
  const random = randomOf(seed);
  const hex = (length) => Array.from({ length }, () => Math.floor(random() * 16).toString(16)).join('');
  const machine = new Machine(db, () => [8, 4, 4, 4, 12].map(hex).join('-'));
  const stats = { crashes: 0, runs: 0 };
  /** Requests that are on their way. */
  const network = [];
  const acknowledged = [];
  const polling = new Set();
  let isFaulty = true;
  let unanswered = 0;
  let problem;
  const chance = (share) => isFaulty && random() < share;

  function deliver({ name, request, onAnswer }) {
    if (chance(0.05)) network.push({ name, request, onAnswer: () => {} });
    const isLost = chance(0.05);
    machine
      .send(name, request)
      .then((answer) => onAnswer(isLost ? {} : answer))
      .catch((error) => (problem ??= error));
  }

  /** As a client does: sends the same request until it gets an answer. */
  function insist(name, request, onReply, finalCodes = []) {
    unanswered++;
    const onAnswer = ({ reply, error }) => {
      if (!reply && (!error || RETRYABLE.includes(error.code))) return network.push({ name, request, onAnswer });
      unanswered--;
      if (reply) onReply(reply);
      else if (!finalCodes.includes(error.code)) throw error;
    };
    network.push({ name, request, onAnswer });
  }

  const expectOnce = ({ workflowId, runId }, ...check) => acknowledged.push({ workflowId, runId, check });

  function startWorkflow(workflowId) {
    const program = generateProgram(random);
    const request = {
      workflowId,
      workflowType: { name: 'Flow' },
      taskQueue: QUEUE,
      input: payloads(program),
      requestId: workflowId,
    };
    insist('startWorkflowExecution', request, ({ runId }) => {
      const workflowExecution = { workflowId, runId };
      for (let at = 0; at < program.signals; at++) {
        const signalName = `signal ${at}`;
        insist('signalWorkflowExecution', { workflowExecution, signalName, requestId: signalName }, () =>
          expectOnce(
            workflowExecution,
            'WorkflowExecutionSignaled',
            (event) => event.signalName === signalName,
            signalName,
          ),
        );
      }
      for (let at = 0; at < program.updates; at++) sendUpdate(workflowExecution, `update ${at}`);
    });
  }

  function sendUpdate(workflowExecution, updateId) {
    const request = { workflowExecution, request: { meta: { updateId }, input: { name: 'count' } } };
    // FAILED_PRECONDITION: the workflow's task has been failing, and a client comes back later.
    unanswered++;
    const onAnswer = ({ reply, error }) => {
      if (error && ![...RETRYABLE, 9].includes(error.code)) throw error;
      if (!reply?.outcome) return network.push({ name: 'updateWorkflowExecution', request, onAnswer });
      unanswered--;
      const isThis = (event) =>
        event.meta.updateId === updateId && valueOf(event.outcome.success) === valueOf(reply.outcome.success);
      expectOnce(workflowExecution, 'WorkflowExecutionUpdateCompleted', isThis, updateId);
    };
    onAnswer({});
  }

  function runWorkflowTask(task) {
    const { taskToken, startedEventId, workflowExecution } = task;
    if (chance(0.05))
      return insist('respondWorkflowTaskFailed', { taskToken, failure: failure('bug') }, () => {}, WORKER_REFUSALS);
    const onReply = (reply) => {
      const isThis = (event) => event.startedEventId.equals(startedEventId);
      if (reply.resetHistoryEventId.isZero()) expectOnce(workflowExecution, 'WorkflowTaskCompleted', isThis, 'a task');
      if (reply.workflowTask) fetchAndRun(reply.workflowTask);
    };
    const reply = { taskToken, ...decide(task), returnNewWorkflowTask: random() < 0.5 };
    insist('respondWorkflowTaskCompleted', reply, onReply, WORKER_REFUSALS);
  }

  /** A task that comes inline has only the newest events. */
  function fetchAndRun(task) {
    insist('getWorkflowExecutionHistory', { execution: task.workflowExecution }, ({ history }) =>
      runWorkflowTask(
        Object.assign(task, { history: { events: history.events.slice(0, Number(task.startedEventId)) } }),
      ),
    );
  }

  function runActivity({ taskToken, attempt, input, workflowExecution, activityId }) {
    if (attempt <= valueOf(input))
      return insist('respondActivityTaskFailed', { taskToken, failure: failure('flaky') }, () => {}, [5]);
    const result = `${activityId} attempt ${attempt}`;
    const onReply = () =>
      expectOnce(workflowExecution, 'ActivityTaskCompleted', (event) => valueOf(event.result) === result, result);
    insist('respondActivityTaskCompleted', { taskToken, result: payloads(result) }, onReply, [5]);
  }

  function poll(name, run) {
    if (polling.has(name)) return;
    polling.add(name);
    const onAnswer = ({ reply }) => {
      polling.delete(name);
      if (reply?.taskToken.length) run(reply);
    };
    network.push({ name, request: { taskQueue: QUEUE }, onAnswer });
  }

  const ask = async (name, request) => {
    const { reply, error } = await machine.send(name, request);
    if (error) throw error;
    return reply;
  };

  try {
    await ask('registerNamespace', { workflowExecutionRetentionPeriod: seconds(100 * 86_400) });
    for (const workflowId of ['one', 'two']) startWorkflow(workflowId);
    for (let step = 0; ; step++) {
      isFaulty = step < FAULTY_STEPS;
      assert.ok(step < MAX_STEPS, 'the workflows do not finish');
      poll('pollWorkflowTaskQueue', runWorkflowTask);
      poll('pollActivityTaskQueue', runActivity);
      const isIdle = network.length === 0;
      // Requests that arrive together share a commit.
      for (let count = 1 + Math.floor(random() * 3); count > 0 && network.length > 0; count--) {
        deliver(network.splice(Math.floor(random() * network.length), 1)[0]);
      }
      if (isIdle || chance(0.1)) machine.advance(isIdle ? 600_000 : 20_000);
      else if (chance(0.02)) machine.nowMs -= 5000;
      else machine.advance(10);
      if (chance(0.04)) {
        if (random() < 0.5) machine.context.store.commit();
        machine.crash();
        stats.crashes++;
      } else if (chance(0.01)) {
        machine.failCommit();
      }
      await machine.settle();
      if (problem) throw problem;
      if (!isIdle || unanswered > 0) continue;
      if ((await ask('countWorkflowExecutions', { query: 'ExecutionStatus = "Running"' })).count.isZero()) break;
    }

    const { executions } = await ask('listWorkflowExecutions', {});
    const histories = new Map();
    for (const { execution } of executions) {
      const { history } = await ask('getWorkflowExecutionHistory', { execution, maximumPageSize: 1000 });
      checkWellFormed(history.events);
      histories.set(execution.runId, history.events);
    }
    const firstRuns = executions.filter(
      ({ execution }) =>
        !histories.get(execution.runId)[0].workflowExecutionStartedEventAttributes.continuedExecutionRunId,
    );
    assert.equal(
      new Set(firstRuns.map(({ execution }) => execution.workflowId)).size,
      firstRuns.length,
      'a workflow started twice',
    );
    for (const { runId, check } of acknowledged) checkOnce(histories.get(runId), ...check);
    assert.deepEqual(
      machine.context.store.all(
        "SELECT kind FROM alarms WHERE kind != 'retention' UNION ALL SELECT kind FROM queued_tasks",
      ),
      [],
    );
    assert.deepEqual(machine.logged, []);
    return { ...stats, runs: executions.length, acknowledged: acknowledged.length };
  } finally {
    machine.close();
  }
}

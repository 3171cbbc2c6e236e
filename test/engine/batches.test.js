import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Code } from '../../src/engine/protocol/errors.js';
import { duration } from '../../src/engine/protocol/scalars.js';
import { scratchFolder } from '../support/processes.js';
import { openSteppedEngine } from '../support/stepped-engine.js';
import { command } from './support/script.js';

const PICKS = "WorkflowType = 'Pick'";
const jobId = 'job';

let engine, folder;
beforeEach(async () => {
  folder = scratchFolder();
  engine = await openSteppedEngine({ db: join(folder.path, 'engine.db') });
});
afterEach(() => {
  engine.close();
  folder.remove();
});

const start = (workflowId, name = 'Pick') =>
  engine.call('startWorkflowExecution', { workflowId, workflowType: { name }, taskQueue: { name: 'q' } });
const startMany = (count) => Promise.all(Array.from({ length: count }, (_, at) => start(`w${at}`)));
const begin = (request) =>
  engine.call('startBatchOperation', { jobId, reason: 'why', visibilityQuery: PICKS, ...request });
const job = (id = jobId) => engine.call('describeBatchOperation', { jobId: id });
const count = async (query) => (await engine.call('countWorkflowExecutions', { query })).count ?? 0;

async function run(request) {
  await begin(request);
  await engine.pass(100);
  return await job(request.jobId);
}

async function events(workflowId, kind) {
  const { history } = await engine.call('getWorkflowExecutionHistory', { execution: { workflowId } });
  return history.events.flatMap((event) => event[`${kind}EventAttributes`] ?? []);
}

test('terminates the open matches and nothing else', async () => {
  await startMany(250);
  await start('other', 'Count');
  await engine.answerTask('q', command('CompleteWorkflowExecution'));
  expect(await run({ terminationOperation: { identity: 'ann' } })).toMatchObject({
    state: 'BATCH_OPERATION_STATE_COMPLETED',
    totalOperationCount: 249,
    completeOperationCount: 249,
    identity: 'ann',
  });
  expect([await count("ExecutionStatus = 'Terminated'"), await count('CloseTime IS NULL')]).toEqual([249, 1]);
  expect(await events('w7', 'workflowExecutionTerminated')).toEqual([{ reason: 'why', identity: 'ann' }]);
});

test('keeps to its rate, and signals each workflow once across restarts', async () => {
  await startMany(30);
  await begin({ signalOperation: { signal: 'go' }, maxOperationsPerSecond: 10 });
  await engine.pass(950);
  expect((await job()).completeOperationCount).toBe(10);
  for (let restarts = 0; restarts < 3; restarts++) {
    await engine.restart();
    await engine.pass(700);
  }
  for (let at = 0; at < 30; at++) expect(await events(`w${at}`, 'workflowExecutionSignaled')).toHaveLength(1);
});

test('follows a workflow that continues as new before its turn', async () => {
  await start('w');
  await begin({ cancellationOperation: {} });
  const { taskToken } = await engine.call('pollWorkflowTaskQueue', { taskQueue: { name: 'q' } });
  await engine.call('respondWorkflowTaskCompleted', {
    taskToken,
    commands: [command('ContinueAsNewWorkflowExecution')],
  });
  await engine.pass();
  expect(await events('w', 'workflowExecutionCancelRequested')).toHaveLength(1);
});

test.each([
  [{ options: { firstWorkflowTask: {} } }, 0],
  [{ options: { lastWorkflowTask: {} } }, 1],
  [{ options: { workflowTaskId: 8 } }, 1],
  [{ resetType: 'RESET_TYPE_FIRST_WORKFLOW_TASK' }, 0],
])('reset %j makes one new run', async (resetOperation, keptTasks) => {
  await start('w');
  await engine.answerTask('q');
  await engine.call('signalWorkflowExecution', { workflowExecution: { workflowId: 'w' }, signalName: 'go' });
  await engine.answerTask('q', command('FailWorkflowExecution', { failure: { message: 'bug' } }));
  expect(await run({ resetOperation })).toMatchObject({ completeOperationCount: 1 });
  expect(await count(PICKS)).toBe(2);
  expect(await events('w', 'workflowTaskCompleted')).toHaveLength(keptTasks);
});

test('resets to before a build, and counts a workflow that never met it as failed', async () => {
  await startMany(2);
  const { taskToken } = await engine.call('pollWorkflowTaskQueue', { taskQueue: { name: 'q' } });
  await engine.call('respondWorkflowTaskCompleted', { taskToken, workerVersionStamp: { buildId: 'bad' } });
  const done = await run({ resetOperation: { options: { buildId: 'bad' } } });
  expect(done).toMatchObject({ completeOperationCount: 1, failureOperationCount: 1 });
  expect(engine.logged).toEqual(["warn Batch job failed for w1: Can't find reset point for bad"]);
});

test("changes and unpauses workflows' activities", async () => {
  await start('w');
  const activity = { activityId: 'a', activityType: { name: 'print' }, startToCloseTimeout: duration(5000) };
  await engine.answerTask('q', command('ScheduleActivityTask', activity));
  await engine.call('pauseActivityExecution', { workflowId: 'w', activityId: 'a' });
  const changes = {
    activityOptions: { heartbeatTimeout: duration(2000) },
    updateMask: { paths: ['heartbeat_timeout'] },
  };
  await run({ updateActivityOptionsOperation: { type: 'print', ...changes } });
  await run({ jobId: 'second', unpauseActivitiesOperation: { matchAll: true } });
  const task = await engine.call('pollActivityTaskQueue', { taskQueue: { name: 'q' } });
  expect(task.heartbeatTimeout).toEqual({ seconds: 2 });
});

test('deletes listed workflows, and terminates standalone activities', async () => {
  await startMany(3);
  const executions = ['w0', 'w1', 'w1', 'gone'].map((workflowId) => ({ workflowId }));
  expect(await run({ visibilityQuery: '', executions, deletionOperation: {} })).toMatchObject({
    completeOperationCount: 3,
  });
  expect(await count('')).toBe(1);

  const activity = { activityId: 'a', activityType: { name: 'print' }, taskQueue: { name: 'q' } };
  await engine.call('startActivityExecution', { ...activity, startToCloseTimeout: duration(5000) });
  await run({ jobId: 'second', visibilityQuery: "ActivityType = 'print'", terminateActivitiesOperation: {} });
  expect((await engine.call('pollActivityExecution', activity)).outcome.failure.terminatedFailureInfo).toBeDefined();
});

test('a stopped job does no more, is listed, and goes after the retention', async () => {
  await startMany(5);
  await run({ terminationOperation: {}, maxOperationsPerSecond: 1 });
  await engine.call('stopBatchOperation', { jobId, reason: 'oops' });
  await run({ jobId: 'second', visibilityQuery: "WorkflowId = 'none'", terminationOperation: {} });
  await engine.pass(60_000);
  expect(await count('CloseTime IS NULL')).toBe(4);
  await expect(begin({ terminationOperation: {} })).rejects.toMatchObject({ code: Code.ALREADY_EXISTS });
  const first = await engine.call('listBatchOperations', { pageSize: 1 });
  const second = await engine.call('listBatchOperations', { pageSize: 1, nextPageToken: first.nextPageToken });
  expect([...first.operationInfo, ...second.operationInfo]).toMatchObject([
    { jobId: 'second', state: 'BATCH_OPERATION_STATE_COMPLETED' },
    { jobId, state: 'BATCH_OPERATION_STATE_FAILED' },
  ]);
  await engine.pass(31 * 86_400_000);
  expect(await engine.call('listBatchOperations')).toEqual({ operationInfo: [] });
});

test.each([
  [{}, 'Batch operation is not set'],
  [{ deletionOperation: {}, visibilityQuery: ' ' }, 'Exactly one of'],
  [{ deletionOperation: {}, executions: [{ workflowId: 'w' }] }, 'Exactly one of'],
  [{ deletionOperation: {}, visibilityQuery: 'Nope = 1' }, 'invalid query'],
  [{ deletionOperation: {}, reason: '' }, 'Reason is not set'],
  [{ signalOperation: {} }, 'SignalName is not set'],
  [{ resetOperation: { options: {} } }, 'missing target'],
  [{ resetActivitiesOperation: {} }, 'activity type must be set'],
])('refuses %j', async (request, message) => {
  await expect(begin(request)).rejects.toThrow(message);
  await expect(job()).rejects.toMatchObject({ code: Code.NOT_FOUND });
});

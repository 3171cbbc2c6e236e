import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Code, ServiceError } from '../../src/engine/protocol/errors.js';
import { duration } from '../../src/engine/protocol/scalars.js';
import { scratchFolder } from '../support/processes.js';
import { openSteppedEngine } from '../support/stepped-engine.js';
import { payloads, valueOf } from './support/script.js';

const activityId = 'a';
const failure = { message: 'jammed', applicationFailureInfo: { type: 'Jam' } };

let engine, folder;
beforeEach(async () => {
  folder = scratchFolder();
  const dynamicConfig = { 'matching.longPollExpirationInterval': '1ms' };
  engine = await openSteppedEngine({ db: join(folder.path, 'engine.db'), dynamicConfig });
});
afterEach(() => {
  engine.close();
  folder.remove();
});

const on = (verb, request) => engine.call(`${verb}ActivityExecution`, { activityId, ...request });
const start = (request) =>
  on('start', {
    activityType: { name: 'print' },
    taskQueue: { name: 'q' },
    startToCloseTimeout: duration(10_000),
    input: payloads('label'),
    ...request,
  });
const take = (name = 'q') => engine.call('pollActivityTaskQueue', { taskQueue: { name }, identity: 'printer' });
const reply = (verb, { taskToken }, request) => engine.call(`respondActivityTask${verb}`, { taskToken, ...request });
const beat = ({ taskToken }, details) => engine.call('recordActivityTaskHeartbeat', { taskToken, details });
const status = async () => (await on('describe')).info.status.replace('ACTIVITY_EXECUTION_STATUS_', '');
const refused = (promise, code) => expect(promise).rejects.toMatchObject({ code });

test('retries with its heartbeat across a restart, and gives a waiting caller the result', async () => {
  const { runId } = await start();
  const first = await take();
  expect([first.activityRunId, valueOf(first.input)]).toEqual([runId, 'label']);
  await beat(first, payloads(7));
  await reply('Failed', first, { failure });
  expect(await take()).toEqual(expect.not.objectContaining({ activityId }));
  await engine.restart(1000);
  const second = await take();
  expect([second.attempt, valueOf(second.heartbeatDetails)]).toEqual([2, 7]);
  await refused(reply('Completed', first), Code.NOT_FOUND);
  const result = on('poll');
  await reply('Completed', second, { result: payloads('ok') });
  expect(valueOf((await result).outcome.result)).toBe('ok');
});

test.each([
  ['SCHEDULE_TO_START', { scheduleToStartTimeout: duration(1000) }, false],
  ['START_TO_CLOSE', { retryPolicy: { maximumAttempts: 1 } }, true],
  ['HEARTBEAT', { heartbeatTimeout: duration(1000), retryPolicy: { maximumAttempts: 1 } }, true],
  ['SCHEDULE_TO_CLOSE', { scheduleToCloseTimeout: duration(15_000), heartbeatTimeout: duration(1000) }, true],
])('times out by %s', async (type, options, isTaken) => {
  await start(options);
  if (isTaken) await take();
  await engine.pass(20_000);
  expect(await status()).toBe('TIMED_OUT');
  expect((await on('poll')).outcome.failure.timeoutFailureInfo.timeoutType).toBe(`TIMEOUT_TYPE_${type}`);
});

test('ids follow the conflict and reuse policies, and a repeated start acts once', async () => {
  const { runId } = await start({ requestId: 'first' });
  expect(await start({ requestId: 'first' })).toMatchObject({ runId, started: true });
  await refused(start(), Code.ALREADY_EXISTS);
  expect((await start({ idConflictPolicy: 'ACTIVITY_ID_CONFLICT_POLICY_USE_EXISTING' })).runId).toBe(runId);
  await engine.call('respondActivityTaskCompletedById', { activityId });
  await refused(start({ idReusePolicy: 'ACTIVITY_ID_REUSE_POLICY_ALLOW_DUPLICATE_FAILED_ONLY' }), Code.ALREADY_EXISTS);
  expect((await start()).runId).not.toBe(runId);
  expect((await on('describe', { runId })).info.status).toMatch(/COMPLETED/);
});

test('a running attempt hears of a cancellation, and a waiting one ends at once', async () => {
  await start();
  const task = await take();
  await refused(reply('Canceled', task), Code.INVALID_ARGUMENT);
  await on('requestCancel');
  expect(await beat(task)).toEqual({ cancelRequested: true });
  await reply('Canceled', task);
  expect(await status()).toBe('CANCELED');
  await start();
  await on('requestCancel');
  expect([await status(), (await take()).activityId]).toEqual(['CANCELED', undefined]);
});

test('a start delay holds it back, also through a pause, and can be changed meanwhile', async () => {
  await start({ startDelay: duration(60_000), scheduleToStartTimeout: duration(5000) });
  await on('pause');
  await on('unpause');
  await engine.pass(30_000);
  expect((await take()).activityId).toBeUndefined();
  await engine.call('updateActivityExecutionOptions', {
    activityId,
    activityOptions: { startDelay: duration(31_000), taskQueue: { name: 'other' } },
    updateMask: { paths: ['start_delay', 'task_queue.name'] },
  });
  await engine.pass(1000);
  expect((await take('other')).attempt).toBe(1);
});

test('a pause lets the running attempt end, and a reset counts from one again', async () => {
  await start();
  const task = await take();
  await on('pause');
  expect(await beat(task)).toEqual({ activityPaused: true });
  await reply('Failed', task, { failure });
  await engine.pass(60_000);
  expect([await status(), (await take()).activityId]).toEqual(['PAUSED', undefined]);
  await on('reset');
  await engine.pass();
  expect((await take()).attempt).toBe(1);
});

test('an eager start gets the first attempt', async () => {
  const { eagerActivityTask } = await start({ requestEagerExecution: true });
  expect((await take()).activityId).toBeUndefined();
  await reply('Completed', eagerActivityTask);
  expect(await engine.call('countActivityExecutions', { query: "ExecutionStatus = 'Completed'" })).toMatchObject({
    count: 1,
  });
});

test("a token is good only in its activity's namespace", async () => {
  await engine.call('registerNamespace', {
    namespace: 'other',
    workflowExecutionRetentionPeriod: duration(86_400_000),
  });
  await start();
  await refused(reply('Completed', await take(), { namespace: 'other' }), Code.INVALID_ARGUMENT);
});

test('it can back a Nexus operation', async () => {
  const target = { worker: { namespace: 'default', taskQueue: 'handlers' } };
  await engine.call('createNexusEndpoint', { spec: { name: 'printing', target } });
  const operation = { operationId: 'o', endpoint: 'printing', service: 'labels', operation: 'print' };
  await engine.call('startNexusOperationExecution', operation);
  const { request } = await engine.call('pollNexusTaskQueue', { taskQueue: { name: 'handlers' } });
  const { callback: url, callbackHeader: header } = request.startOperation;
  await start({ completionCallbacks: [{ nexus: { url, header } }] });
  await reply('Completed', await take(), { result: payloads('ok') });
  expect(String((await engine.call('pollNexusOperationExecution', operation)).result.data)).toBe('"ok"');
});

test('deleting a namespace removes its activities, schedules and batches', async () => {
  const namespace = 'other';
  await engine.call('registerNamespace', { namespace, workflowExecutionRetentionPeriod: duration(86_400_000) });
  await start({ namespace });
  const startWorkflow = { workflowId: 'w', workflowType: { name: 'Count' }, taskQueue: { name: 'q' } };
  const schedule = { spec: { cronString: ['@daily'] }, action: { startWorkflow } };
  await engine.call('createSchedule', { namespace, scheduleId: 's', schedule });
  const batch = { jobId: 'j', reason: 'why', executions: [{ workflowId: 'w' }], deletionOperation: {} };
  await engine.call('startBatchOperation', { namespace, ...batch });
  await engine.call('deleteNamespace', { namespace });
  await engine.pass(60_000);
  const tables = ['standalone_activities', 'schedules', 'batches', 'batch_requests', 'visibility', 'alarms'];
  expect(tables.flatMap((table) => engine.store().all(`SELECT * FROM ${table}`))).toEqual([]);
  expect(engine.logged).toEqual([]);
});

test('after any calls it is in its queue exactly when it says so, and ends once, leaving nothing after retention', async () => {
  let task = {};
  const steps = {
    complete: () => reply('Completed', task),
    fail: () => reply('Failed', task, { failure }),
    beat: () => beat(task),
    wait: () => engine.pass(4000),
    pause: () => on('pause'),
    unpause: () => on('unpause'),
    reset: () => on('reset', { keepPaused: true }),
    cancel: () => on('requestCancel'),
    restore: () => engine.call('updateActivityExecutionOptions', { activityId, restoreOriginal: true }),
  };
  const names = fc.constantFrom(...Object.keys(steps), 'fail', 'wait', 'wait', 'unpause');
  for (const sequence of fc.sample(fc.array(names, { minLength: 8 }), { seed: 1, numRuns: 40 })) {
    await start({ retryPolicy: { maximumAttempts: 3 } });
    let outcome;
    for (const name of sequence) {
      await steps[name]().catch((error) => expect(error instanceof ServiceError && error.code).toBeOneOf([3, 5, 9]));
      await engine.pass();
      const { info, ...now } = await on('describe', { includeOutcome: true });
      expect(now.outcome).toEqual((outcome ??= now.outcome));
      const next = await take();
      const isDue = info.runState === 'PENDING_ACTIVITY_STATE_SCHEDULED' && !info.nextAttemptScheduleTime;
      expect(Boolean(next.taskToken), sequence.join()).toBe(isDue);
      if (isDue) task = next;
    }
    if (!outcome) await on('terminate');
  }
  await engine.pass(31 * 86_400_000);
  const tables = ['standalone_activities', 'standalone_activity_requests', 'visibility', 'queued_tasks', 'alarms'];
  expect(tables.flatMap((table) => engine.store().all(`SELECT * FROM ${table}`))).toEqual([]);
  expect(engine.logged).toEqual([]);
});

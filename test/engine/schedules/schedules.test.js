import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { Code } from '../../../src/engine/protocol/errors.js';
import { jsonPayload } from '../../../src/engine/protocol/payloads.js';
import { duration, timestamp, timestampMs } from '../../../src/engine/protocol/scalars.js';
import { scratchFolder } from '../../support/processes.js';
import { openSteppedEngine, START_MS } from '../../support/stepped-engine.js';
import { command } from '../support/script.js';

const HOUR_MS = 3_600_000;
const scheduleId = 'count';
const startWorkflow = { workflowId: 'w', workflowType: { name: 'Count' }, taskQueue: { name: 'q' } };
const COMPLETE = command('CompleteWorkflowExecution', { result: { payloads: [jsonPayload('done')] } });
const overlap = (name) => ({ overlapPolicy: `SCHEDULE_OVERLAP_POLICY_${name}` });
const hourly = (rest) => ({ spec: { cronString: ['@hourly'] }, action: { startWorkflow }, ...rest });

let engine, folder;
beforeEach(async () => {
  folder = scratchFolder();
  engine = await openSteppedEngine({ db: join(folder.path, 'engine.db') });
});
afterEach(() => {
  engine.close();
  folder.remove();
});

const create = (rest, request) => engine.call('createSchedule', { scheduleId, schedule: hourly(rest), ...request });
const patch = (given, request) => engine.call('patchSchedule', { scheduleId, patch: given, ...request });
const described = () => engine.call('describeSchedule', { scheduleId });
const hours = (count) => engine.pass(count * HOUR_MS);

/** Each run as `hour status`, in order of its hour. */
async function runs() {
  const { executions } = await engine.call('listWorkflowExecutions', { query: "TemporalScheduledById = 'count'" });
  const hourOf = ({ execution }) => (Date.parse(execution.workflowId.slice(2)) - START_MS) / HOUR_MS;
  return executions
    .sort((a, b) => hourOf(a) - hourOf(b))
    .map((run) => `${hourOf(run)} ${run.status.replace('WORKFLOW_EXECUTION_STATUS_', '')}`);
}

describe('while the first run is open for three more times', () => {
  test.each([
    ['SKIP', ['1 RUNNING'], ['1 COMPLETED'], { overlapSkipped: 3 }],
    ['BUFFER_ONE', ['1 RUNNING'], ['1 COMPLETED', '2 RUNNING'], { overlapSkipped: 2 }],
    ['BUFFER_ALL', ['1 RUNNING'], ['1 COMPLETED', '2 RUNNING'], { bufferSize: 2 }],
    ['CANCEL_OTHER', ['1 RUNNING'], ['1 COMPLETED', '4 RUNNING'], { actionCount: 2 }],
    [
      'TERMINATE_OTHER',
      ['1 TERMINATED', '2 TERMINATED', '3 TERMINATED', '4 RUNNING'],
      ['1 TERMINATED', '2 TERMINATED', '3 TERMINATED', '4 COMPLETED'],
      { runningWorkflows: [] },
    ],
    [
      'ALLOW_ALL',
      ['1 RUNNING', '2 RUNNING', '3 RUNNING', '4 RUNNING'],
      ['1 COMPLETED', '2 RUNNING', '3 RUNNING', '4 RUNNING'],
      { actionCount: 4 },
    ],
  ])('%s', async (policy, before, after, info) => {
    await create({ policies: overlap(policy) });
    await hours(4);
    await engine.restart();
    expect(await runs()).toEqual(before);
    const { history } = await engine.answerTask('q', COMPLETE);
    const cancels = history.events.filter((event) => event.workflowExecutionCancelRequestedEventAttributes);
    expect(cancels).toHaveLength(policy === 'CANCEL_OTHER' ? 1 : 0);
    expect(await runs()).toEqual(after);
    expect((await described()).info).toMatchObject(info);
    expect(engine.logged).toEqual([]);
  });
});

test('after downtime it catches up within its window, and counts the rest', async () => {
  await create({ policies: { ...overlap('ALLOW_ALL'), catchupWindow: duration(2.5 * HOUR_MS) } });
  await engine.restart(10 * HOUR_MS);
  expect(await runs()).toEqual(['8 RUNNING', '9 RUNNING', '10 RUNNING']);
  expect((await described()).info.missedCatchupWindow).toBe(7);
});

test('a long catch-up goes in turns and loses nothing', async () => {
  await create({ policies: overlap('ALLOW_ALL') });
  await engine.restart(250 * HOUR_MS);
  expect(await runs()).toHaveLength(100);
  await engine.pass(10);
  expect(await runs()).toHaveLength(250);
});

test('a run that continues as new or is reset is still running, and the next gets its result', async () => {
  await create({ policies: overlap('BUFFER_ONE') });
  await hours(2);
  await engine.answerTask('q', command('ContinueAsNewWorkflowExecution'));
  const { workflowExecution } = await engine.answerTask('q');
  await engine.call('resetWorkflowExecution', { workflowExecution, workflowTaskFinishEventId: 4 });
  await engine.pass();
  expect((await described()).info.actionCount).toBe(1);
  await engine.answerTask('q', COMPLETE);
  const { history } = await engine.answerTask('q');
  const { lastCompletionResult, searchAttributes } = history.events[0].workflowExecutionStartedEventAttributes;
  expect(String(lastCompletionResult.payloads[0].data)).toBe('"done"');
  expect(String(searchAttributes.indexedFields.TemporalScheduledStartTime.data)).toBe('"2030-01-01T02:00:00Z"');
});

test('deleting the running workflow frees the schedule', async () => {
  await create();
  await hours(1);
  await engine.call('deleteWorkflowExecution', { workflowExecution: (await described()).info.runningWorkflows[0] });
  await hours(1);
  expect(await runs()).toEqual(['2 RUNNING']);
});

test('a failure pauses it, and the times of a pause are not made up', async () => {
  await create({ policies: { pauseOnFailure: true } });
  await hours(1);
  await engine.answerTask('q', command('FailWorkflowExecution', { failure: { message: 'no scanner' } }));
  await hours(2.5);
  const { schedule, info } = await described();
  expect(schedule.state.notes).toBe('paused due to workflow failure: w-2030-01-01T01:00:00Z: no scanner');
  expect(timestampMs(info.futureActionTimes[0])).toBe(START_MS + 4 * HOUR_MS);
  await patch({ unpause: 'fixed' });
  await hours(1);
  expect(await runs()).toEqual(['1 FAILED', '4 RUNNING']);
});

test('a limit counts only scheduled actions, and a retried trigger acts once', async () => {
  await create({ policies: overlap('ALLOW_ALL'), state: { limitedActions: true, remainingActions: 2 } });
  await patch({ triggerImmediately: {} }, { requestId: 'once' });
  await hours(0.5);
  await patch({ triggerImmediately: {} }, { requestId: 'once' });
  await hours(5);
  expect(await runs()).toEqual(['0 RUNNING', '1 RUNNING', '2 RUNNING']);
  expect((await described()).info.futureActionTimes).toEqual([]);
});

test('a backfill includes both ends, works while paused, and survives a restart', async () => {
  const range = { startTime: timestamp(START_MS - 300 * HOUR_MS), endTime: timestamp(START_MS - 51 * HOUR_MS) };
  await create(
    { state: { paused: true } },
    { initialPatch: { backfillRequest: [{ ...range, ...overlap('ALLOW_ALL') }] } },
  );
  await engine.restart();
  await hours(2);
  expect(await runs()).toEqual(Array.from({ length: 250 }, (_, at) => `${at - 300} RUNNING`));
});

test('it acts at the jittered times that it described, also when updated in between', async () => {
  const schedule = hourly({
    spec: { cronString: ['@hourly'], jitter: duration(HOUR_MS) },
    policies: overlap('ALLOW_ALL'),
  });
  await create(schedule);
  const promised = (await described()).info.futureActionTimes.slice(0, 3);
  await hours(1);
  await engine.call('updateSchedule', { scheduleId, schedule });
  await hours(2.9999999);
  expect((await described()).info.recentActions.map(({ actualTime }) => actualTime)).toEqual(promised);
});

test('an update applies from now on, and needs a current conflict token if it has one', async () => {
  const { conflictToken } = await create({ spec: { cronString: ['@daily'] } });
  await hours(2.5);
  await engine.call('updateSchedule', { scheduleId, conflictToken, schedule: hourly() });
  await expect(engine.call('updateSchedule', { scheduleId, conflictToken, schedule: hourly() })).rejects.toMatchObject({
    code: Code.FAILED_PRECONDITION,
  });
  await hours(1);
  expect(await runs()).toEqual(['3 RUNNING']);
});

test('keepOriginalWorkflowId uses one id for every run', async () => {
  await create({ policies: { keepOriginalWorkflowId: true, ...overlap('TERMINATE_OTHER') } });
  await hours(3);
  expect(await engine.call('countWorkflowExecutions', { query: "WorkflowId = 'w'" })).toMatchObject({ count: 3 });
});

test('a start that is refused is logged, and the schedule goes on', async () => {
  await create();
  await engine.call('startWorkflowExecution', { ...startWorkflow, workflowId: 'w-2030-01-01T01:00:00Z' });
  await hours(2);
  expect(await runs()).toEqual(['2 RUNNING']);
  expect(engine.logged).toEqual([expect.stringContaining('Schedule count could not start its workflow')]);
});

test('schedules are listed by query, apart from workflows, until they are deleted', async () => {
  await engine.call('addSearchAttributes', { searchAttributes: { Bin: 'INDEXED_VALUE_TYPE_KEYWORD' } });
  await create({}, { searchAttributes: { indexedFields: { Bin: jsonPayload('A') } } });
  await create({ state: { paused: true } }, { scheduleId: 'other' });
  const ids = async (query) => (await engine.call('listSchedules', { query })).schedules.map((each) => each.scheduleId);
  expect(await ids('')).toEqual(['other', 'count']);
  expect(await ids("Bin = 'A'")).toEqual(['count']);
  expect(await ids("TemporalSchedulePaused = true AND ScheduleId STARTS_WITH 'o'")).toEqual(['other']);
  expect((await engine.call('listWorkflowExecutions')).executions).toEqual([]);
  await engine.call('deleteSchedule', { scheduleId });
  await hours(2);
  expect([await ids(''), await runs()]).toEqual([['other'], []]);
});

test.each([
  [{ schedule: {} }, 'Only StartWorkflow action'],
  [{ schedule: hourly({ action: { startWorkflow: { ...startWorkflow, taskQueue: {} } } }) }, 'missing task queue name'],
  [{ schedule: hourly({ action: { startWorkflow: { ...startWorkflow, cronSchedule: '@daily' } } }) }, 'CronSchedule'],
  [{ searchAttributes: { indexedFields: { Nope: jsonPayload(1) } } }, 'no mapping defined'],
  [{ initialPatch: { triggerImmediately: { scheduledTime: { seconds: 1e15 } } } }, 'between 1970 and 2100'],
  [{ scheduleId: '' }, 'ScheduleId is not set'],
])('refuses bad schedule %# and keeps nothing of it', async (request, message) => {
  await expect(create({}, request)).rejects.toThrow(message);
  expect(await engine.call('countSchedules')).toEqual({ groups: [] });
});

test('whatever happens, BUFFER_ALL runs every time once, in order and one at a time', async () => {
  const steps = {
    wait: () => hours(0.7),
    downtime: () => engine.restart(1.6 * HOUR_MS),
    update: () => engine.call('updateSchedule', { scheduleId, schedule: hourly({ policies: overlap('BUFFER_ALL') }) }),
    async finish() {
      if ((await described()).info.runningWorkflows.length > 0) await engine.answerTask('q', COMPLETE);
    },
  };
  await create({ policies: overlap('BUFFER_ALL') });
  let passedMs = 0;
  for (const step of fc.sample(fc.constantFrom(...Object.keys(steps), 'finish'), { seed: 1, numRuns: 120 })) {
    await steps[step]();
    passedMs += ({ wait: 0.7, downtime: 1.6 }[step] ?? 0) * HOUR_MS;
    const all = await runs();
    const { bufferSize = 0 } = (await described()).info;
    expect(all.length + bufferSize).toBe(Math.floor(Math.round(passedMs) / HOUR_MS));
    expect(all.slice(0, -1)).toEqual(all.slice(0, -1).map((_, at) => `${at + 1} COMPLETED`));
  }
});

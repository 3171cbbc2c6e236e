// Visibility, schedules, batch operations and standalone activities.
import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { describe } from 'vitest';
import { timestamp, timestampMs } from '../../../src/engine/protocol/scalars.js';
import { command, failure, finish, payload, payloads, seconds, settled } from '../../engine/support/script.js';
import { eventually } from '../../support/processes.js';
import { bothServers } from './harness.js';

const agree = bothServers({
  searchAttributes: {
    Bin: 'Keyword',
    Units: 'Int',
    Kg: 'Double',
    Rush: 'Bool',
    Due: 'Datetime',
    Tags: 'KeywordList',
    Note: 'Text',
  },
  dynamicConfig: {
    'activity.startDelayEnabled': true,
    'frontend.MaxConcurrentBatchOperationPerNamespace': 10,
    'frontend.namespaceRPS.visibility': 1000,
  },
});

const attributes = (values) => ({
  indexedFields: Object.fromEntries(Object.entries(values).map(([name, value]) => [name, payload(value)])),
});
const at = (text) => timestamp(Date.parse(text));
/** The engine words these refusals in its own way. */
const ANY_WORDS = { ignore: ['message'] };

/** Temporal's lists lag behind, so this waits for `count` matches. */
function listed(s, query, count, method = 'countWorkflowExecutions') {
  return eventually(async () => (await s.quietly(method, { query })).count.toNumber() === count);
}

describe('visibility', () => {
  agree(
    'queries find the same runs in the same order',
    async (s) => {
      const runs = [
        { Bin: 'A-1', Units: 3, Kg: 1.5, Rush: true, Due: '2030-01-01T22:00:00Z' },
        { Bin: "O'Neil", Units: -2, Tags: ['cold', 'glass'], Note: 'Café pick-list, urgent' },
        { Bin: 'A-2', Kg: 2, Tags: ['cold'], Note: 'list the pick' },
        { Units: 10, Rush: false },
      ];
      for (const [index, values] of runs.entries()) {
        const run = s.other(index);
        await run.start({ workflowType: { name: s.id }, searchAttributes: attributes(values) });
        if (index === 0) await run.step([finish()]);
        if (index === 2) await run.terminate();
      }
      const mine = `WorkflowType = '${s.id}'`;
      await listed(s, `${mine} AND ExecutionStatus != 'Running'`, 2);
      await listed(s, mine, 4);
      const leaves = `
      Bin = "O'Neil"; Bin != 'A-1'; Bin > 'A-1'; Bin IN ('A-1', 'A-2'); Bin NOT IN ('A-1'); Bin STARTS_WITH 'A-';
      Bin NOT STARTS_WITH 'A'; Bin BETWEEN 'A' AND 'B'; Bin IS NULL; Units <= 3; Units = -2; Units NOT BETWEEN 0 AND 5;
      Units IS NOT NULL; Kg > 1.5; Kg = 2; Rush = true; Rush != true; Due < '2030-01-03T00:00:00Z'; Tags = 'glass';
      Tags != 'glass'; Tags IN ('glass', 'x'); Tags NOT IN ('cold'); Tags IS NULL; Note = 'CAFE'; Note = 'nothing list';
      Note = 'pick-list'; Note != 'urgent'; ExecutionStatus = 'Running'; ExecutionStatus IN ('Completed', 'Terminated');
      CloseTime IS NULL; CloseTime > '2020-01-01T00:00:00Z'; CloseTime < '2090-01-01T00:00:00Z'; HistoryLength > 3;
      ExecutionDuration < '1h'; StartTime > '2020-01-01T00:00:00Z'; ParentWorkflowId IS NULL; RootWorkflowId = '${s.id}-1'
    `
        .split(';')
        .map((text) => text.trim());
      const leaf = fc.constantFrom(...leaves);
      const mixed = fc.tuple(leaf, leaf, leaf).map(([a, b, c]) => `${a} OR ${b} AND NOT (${c})`);
      for (const query of [...leaves, ...fc.sample(mixed, { seed: 1, numRuns: 40 })]) {
        const page = await settled(s.quietly('listWorkflowExecutions', { query: `${mine} AND (${query})` }));
        s.note(query, page.executions?.map(({ execution }) => execution.workflowId).join() ?? page);
      }
      await s.call('listWorkflowExecutions', { query: mine });
      await s.call('countWorkflowExecutions', { query: `${mine} GROUP BY ExecutionStatus` });
      await s.call('listOpenWorkflowExecutions', { typeFilter: { name: s.id } });
      await s.call('listClosedWorkflowExecutions', { executionFilter: { workflowId: `${s.id}-2` } });
    },
    { ignore: ['firstRunId'] },
  );

  agree(
    'bad queries and attributes are refused',
    async (s) => {
      const queries = `Nope = 1; Bin = A; Bin = 'a; Bin; Tags > 'a'; Note = ''; Due > 'soon'; ExecutionStatus = 'running';
      Units STARTS_WITH 1; ORDER BY StartTime; Bin = 'a' LIMIT 1; GROUP BY Bin; Bin LIKE 'a'; Rush BETWEEN false AND true`;
      for (const query of queries.split(';'))
        s.note(query, await settled(s.quietly('listWorkflowExecutions', { query })));
      for (const values of [{ Nope: 1 }, { Units: 1.5 }, { Due: 'soon' }, { RunId: 'a' }, { Bin: 'x'.repeat(3000) }]) {
        await s.start({ searchAttributes: attributes(values) });
      }
      await s.call('addSearchAttributes', { searchAttributes: { TemporalThing: 2 } });
      await s.call('addSearchAttributes', { searchAttributes: { Bin: 3 } });
      await s.call('removeSearchAttributes', { searchAttributes: ['WorkflowId'] });
      await s.call('removeSearchAttributes', { searchAttributes: ['Nope'] });
      await s.call('listSearchAttributes');
    },
    ANY_WORDS,
  );
});

describe('schedules', () => {
  const IGNORE = { ignore: ['conflictToken', 'futureActionTimes', 'stateSizeBytes'] };
  const create = (s, schedule, request) =>
    s.call('createSchedule', {
      scheduleId: s.id,
      requestId: randomUUID(),
      schedule: { action: { startWorkflow: s.startRequest() }, ...schedule },
      ...request,
    });
  const patch = (s, given) => s.call('patchSchedule', { scheduleId: s.id, requestId: randomUUID(), patch: given });
  const describedWhen = async (s, test) =>
    s.note(
      'described',
      await eventually(
        async () => {
          const described = await s.quietly('describeSchedule', { scheduleId: s.id });
          return test(described) && described;
        },
        { everyMs: 250 },
      ),
    );

  const field = (most) => fc.constantFrom('*', '1', '2', `*/${most - 1}`, '1-3', `2,${most}`, '1/4');
  const zone = fc.constantFrom('UTC', 'America/New_York', 'Europe/Berlin', 'Asia/Kolkata', 'Australia/Sydney');
  const generated = fc.tuple(
    zone,
    fc.constantFrom('0', '30'),
    field(23),
    field(31),
    fc.constantFrom('*', '3,4', 'oct-nov'),
    field(7),
  );
  agree(
    'specs give the same times, across changes of the clocks',
    async (s) => {
      const specs = [
        ...fc.sample(generated, { seed: 1, numRuns: 12 }).map((fields) => ({ cronString: [`TZ=${fields.join(' ')}`] })),
        { calendar: [{ hour: '1-3', minute: '30' }], timezoneName: 'America/New_York', startTime: at('2030-03-01') },
        {
          cronString: ['@every 36h/90m'],
          excludeCalendar: [{ second: '*', minute: '*', hour: '*', dayOfWeek: 'sat,su' }],
        },
        { cronString: ['@weekly # rest', '5 4 3 * * * 2030'], endTime: at('2030-06-02') },
      ];
      await Promise.all(specs.map((spec, index) => create(s.other(index), { spec, state: { paused: true } })));
      for (const index of specs.keys()) {
        const scheduleId = `${s.id}-${index}`;
        const range = { scheduleId, startTime: at('2030-01-01'), endTime: at('2031-01-01') };
        const { startTime } = await s.quietly('listScheduleMatchingTimes', range);
        s.note(
          JSON.stringify(specs[index]),
          startTime.map((time) => new Date(timestampMs(time)).toISOString()),
        );
        s.note('spec', (await s.quietly('describeSchedule', { scheduleId })).schedule.spec);
      }
    },
    IGNORE,
  );

  agree(
    'a buffered backfill passes results on, and a failure pauses',
    async (s) => {
      const backfillRequest = [
        { startTime: at('2020-01-01T01:00Z'), endTime: at('2020-01-01T02:00Z'), overlapPolicy: 3 },
      ];
      await create(
        s,
        { spec: { cronString: ['0 * * * * 2020'] }, policies: { pauseOnFailure: true } },
        {
          initialPatch: { backfillRequest },
          memo: { fields: { a: payload(1) } },
          searchAttributes: attributes({ Bin: s.id }),
        },
      );
      await describedWhen(s, ({ info }) => info.actionCount.toNumber() === 1);
      await s.step([finish('first')]);
      await s.step([command('FailWorkflowExecution', { failure: failure('jam') })]);
      await describedWhen(s, ({ schedule }) => schedule.state.paused);
      await listed(s, `Bin = '${s.id}' AND TemporalSchedulePaused = true`, 1, 'countSchedules');
      await s.call('listSchedules', { query: `ScheduleId = '${s.id}'` });
      await s.call('deleteSchedule', { scheduleId: s.id });
      s.note('gone', (await settled(s.quietly('describeSchedule', { scheduleId: s.id }))).code);
    },
    IGNORE,
  );

  for (const [policy, overlapPolicy] of Object.entries({ skip: 1, cancel: 4, terminate: 5, allow: 6 })) {
    agree(
      `a trigger that overlaps: ${policy}`,
      async (s) => {
        await create(s, { policies: { overlapPolicy } });
        const first = Object.assign(s.other(''), { id: `${s.id}-2020-01-01T00:00:00Z` });
        await patch(s, { triggerImmediately: { scheduledTime: at('2020-01-01') } });
        await describedWhen(s, ({ info }) => info.actionCount.toNumber() === 1);
        await patch(s, { triggerImmediately: { scheduledTime: at('2020-01-02') } });
        if (policy === 'cancel') await first.until('WorkflowExecutionCancelRequested');
        const count = ({ actionCount, overlapSkipped, bufferSize }) =>
          actionCount.toNumber() + overlapSkipped.toNumber() + (policy === 'cancel' ? bufferSize.toNumber() : 0);
        await describedWhen(s, ({ info }) => count(info) === 2);
        await first.history();
      },
      IGNORE,
    );
  }

  agree(
    'bad schedules are refused',
    async (s) => {
      for (const cron of ['* *', '61 * * * *', '* 5-2 * * *', '*/0 * * * *', 'TZ=Nowhere @daily', '@every 1ms']) {
        await create(s, { spec: { cronString: [cron] } });
      }
      await create(s, { action: { startWorkflow: s.startRequest({ cronSchedule: '@daily' }) } });
      await create(s, { action: { startWorkflow: s.startRequest({ workflowIdReusePolicy: 3 }) } });
      await create(s, {});
      await create(s, {});
      await patch(s, { pause: 'x'.repeat(1001) });
    },
    IGNORE,
  );
});

agree('batches signal, cancel, reset and terminate what a query finds', async (s) => {
  const visibilityQuery = `WorkflowType = '${s.id}'`;
  const runs = [s.other(1), s.other(2)];
  for (const run of runs) await run.start({ workflowType: { name: s.id } });
  await runs[0].step();
  await runs[1].step([finish()]);
  await listed(s, `${visibilityQuery} AND ExecutionStatus = 'Completed'`, 1);
  await listed(s, visibilityQuery, 2);
  const batch = async (name, operation, selection = { visibilityQuery }) => {
    const jobId = `${s.id}-${name}`;
    await s.call('startBatchOperation', { jobId, reason: 'why', ...selection, [`${name}Operation`]: operation });
    await eventually(async () => (await s.quietly('describeBatchOperation', { jobId })).closeTime);
    await s.call('describeBatchOperation', { jobId });
  };
  await batch('signal', { signal: 'go', input: payloads(1), identity: 'ann' });
  await batch('cancellation', { identity: 'ann' });
  await batch('termination', { identity: 'ann' });
  await batch('reset', { options: { firstWorkflowTask: {} } }, { executions: [{ workflowId: runs[1].id }] });
  for (const run of runs)
    s.note(
      'events',
      (await run.events()).map(({ eventType }) => eventType),
    );
});

describe('standalone activities', () => {
  const IGNORE = { ignore: ['message'] };
  const on = (s, verb, request) =>
    s.call(`${verb}ActivityExecution`, { activityId: s.id, requestId: randomUUID(), ...request });
  const start = (s, options) =>
    on(s, 'start', {
      activityType: { name: 'print' },
      taskQueue: { name: `${s.id}-a` },
      input: payloads('label'),
      startToCloseTimeout: seconds(60),
      retryPolicy: { initialInterval: seconds(0.01), maximumAttempts: 2 },
      ...options,
    });
  const look = (s) =>
    on(s, 'describe', {
      includeInput: true,
      includeOutcome: true,
      includeHeartbeatDetails: true,
      includeLastFailure: true,
    });
  const reply = (s, verb, { taskToken }, request) => s.call(`respondActivityTask${verb}`, { taskToken, ...request });
  const beat = (s, { taskToken }) => s.call('recordActivityTaskHeartbeat', { taskToken, details: payloads(7) });

  agree(
    'retry and complete',
    async (s) => {
      await start(s, {
        searchAttributes: attributes({ Bin: 'A' }),
        priority: { priorityKey: 2 },
        userMetadata: { summary: payload('s') },
      });
      await look(s);
      const first = await s.activityTask('a');
      await beat(s, first);
      await reply(s, 'Failed', first, { failure: failure('jam') });
      const second = await s.activityTask('a');
      await look(s);
      await reply(s, 'Completed', first);
      await reply(s, 'Completed', second, { result: payloads('ok') });
      await on(s, 'poll');
      await look(s);
      const query = `ActivityId = '${s.id}' AND ExecutionStatus = 'Completed'`;
      await listed(s, query, 1, 'countActivityExecutions');
      await s.call('listActivityExecutions', { query });
      await start(s, { idReusePolicy: 3 });
    },
    { ignore: ['message', 'searchAttributes'] },
  );

  agree('fail for good', async (s) => {
    await start(s);
    await reply(s, 'Failed', await s.activityTask('a'), { failure: failure('jam', { nonRetryable: true }) });
    await look(s);
  });

  for (const [name, options] of Object.entries({
    'schedule-to-start': { scheduleToStartTimeout: seconds(1) },
    'schedule-to-close': { scheduleToCloseTimeout: seconds(4), scheduleToStartTimeout: seconds(3.5) },
    'start-to-close': { startToCloseTimeout: seconds(3), retryPolicy: { maximumAttempts: 1 } },
    'no time to retry': {
      heartbeatTimeout: seconds(3),
      scheduleToCloseTimeout: seconds(60),
      retryPolicy: { initialInterval: seconds(90) },
    },
  })) {
    agree(`time out: ${name}`, async (s) => {
      await start(s, options);
      if (name !== 'schedule-to-start') await beat(s, await s.activityTask('a'));
      await on(s, 'poll');
      await look(s);
    });
  }

  agree(
    'cancel and terminate',
    async (s) => {
      await start(s);
      await start(s);
      await start(s, { idConflictPolicy: 2 });
      const task = await s.activityTask('a');
      await reply(s, 'Canceled', task);
      await on(s, 'requestCancel', { reason: 'no paper' });
      await on(s, 'requestCancel');
      await beat(s, task);
      await look(s);
      await reply(s, 'Canceled', task, { details: payloads('stopped') });
      await look(s);
      await on(s, 'terminate');
      for (const verb of ['requestCancel', 'terminate']) {
        const other = s.other(verb);
        await start(other, { startDelay: seconds(600) });
        await on(other, verb, { reason: 'no paper' });
        await look(other);
      }
      await on(s.other('none'), 'describe');
    },
    IGNORE,
  );

  agree(
    'pause, update and reset',
    async (s) => {
      await start(s);
      const task = await s.activityTask('a');
      await on(s, 'unpause');
      await on(s, 'pause');
      await on(s, 'pause');
      await beat(s, task);
      await reply(s, 'Failed', task, { failure: failure('jam') });
      await look(s);
      const changes = {
        activityOptions: { heartbeatTimeout: seconds(30) },
        updateMask: { paths: ['heartbeat_timeout'] },
      };
      await s.call('updateActivityExecutionOptions', { activityId: s.id, ...changes });
      await on(s, 'unpause');
      const second = await s.activityTask('a');
      await on(s, 'reset', { resetHeartbeat: true, restoreOriginalOptions: true });
      await beat(s, second);
      await look(s);
      await reply(s, 'Failed', second, { failure: failure('jam', { nonRetryable: true }) });
      await s.activityTask('a');
    },
    IGNORE,
  );
});

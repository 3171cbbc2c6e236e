import { ApplicationFailure } from '@temporalio/common';
import { Worker } from '@temporalio/worker';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually } from '../support/processes.js';
import { DIAGRAMS } from './support/element-diagrams.js';
import { Project } from './support/project.js';
import { answer, openElements, startRunner, TASK_QUEUE } from './support/runner.js';

const project = new Project();
/** By data id. */
const cases = new Map();
let runner, workflowBundle;

beforeAll(async () => {
  const names = [];
  for (const [name, xml] of Object.entries(DIAGRAMS)) names.push(...(await project.compile(name, xml)).activities);
  workflowBundle = await project.bundle(Object.keys(DIAGRAMS));
  runner = await startRunner(workflowBundle, names, (name, data, workflowId) => {
    const { calls, activities } = cases.get(workflowId.split('_')[1]);
    calls.push(name);
    return activities[name]?.(data);
  });
});

afterAll(async () => {
  await runner?.close();
  project.remove();
});

async function start(workflow, input, activities = {}) {
  const [dataId, calls] = [String(cases.size), []];
  cases.set(dataId, { calls, activities });
  const options = { taskQueue: TASK_QUEUE, workflowId: `${workflow}_${dataId}`, args: [input] };
  const handle = await runner.client.workflow.start(workflow, options);
  return Object.assign(handle, {
    calls,
    other: (name) => runner.client.workflow.getHandle(`${name}_${dataId}`),
    waitsAt: (id) => eventually(async () => (await openElements(handle)).includes(id)),
    ends: async () => (await handle.result()).endEvents,
    failure: () => handle.result().catch(({ cause }) => cause),
  });
}

const fail = (type) => () => {
  throw ApplicationFailure.nonRetryable('It went wrong.', type);
};
const waybillEvent = (type, after) => ({ id: `${type}-1`, type, entityId: 'o1', before: null, after });

test('the code of every diagram type-checks', async () => {
  expect(await project.typeErrors()).toBe('');
});

test('every kind of task is an activity, a link is a flow, and results add to the data', async () => {
  const run = await start(
    'TaskKinds',
    { sku: 'A' },
    { t0: () => ({ count: 1 }), t5: ({ count }) => ({ count: count + 1 }) },
  );
  expect(await run.result()).toEqual({ endEvents: ['end'], data: { sku: 'A', count: 2 } });
  expect(run.calls).toEqual(['t0', 't1', 't2', 't3', 't4', 't5']);
});

test.each([
  [{ parcel: { weight: '30.5' }, zone: 1 }, 'heavy'],
  [{ service: 'express' }, 'express'],
  [{ service: 'express', held: true, zone: 1 }, 'local'],
  [{ lines: [null, { hazardous: true }] }, 'end'],
])('conditions in each language: %j ends at %s', async (data, end) => {
  expect(await (await start('Conditions', data)).ends()).toEqual([end]);
});

test('a run fails by name where no branch applies, a decision is no label, or the input is no object', async () => {
  const stuck = await (await start('Conditions', { lines: 'none', parcel: 3 })).failure();
  expect(stuck).toMatchObject({ type: 'BpmnFault', message: expect.stringContaining('No branch of "route"') });
  const odd = await (await start('Decided', {}, { decideCarrier: () => 'Sea' })).failure();
  expect(odd.message).toBe('"carrier" (carrier) must be decided as one of ["Road","Air"], not as "Sea".');
  expect((await (await start('Decided', 'text')).failure()).message).toMatch(/must be an object/);
});

test('a cycle fires as often as it says, until a timer from the data interrupts', async () => {
  const run = await start('Reminders', { patience: 'P1W' });
  expect(await run.ends()).toEqual(['reminded', 'cancelled']);
  expect(run.calls).toEqual(['remind', 'remind', 'remind', 'cancel']);
  const { startTime, closeTime } = await run.describe();
  expect(Math.floor((closeTime - startTime) / 86_400_000)).toBe(7);
  expect((await (await start('Reminders', { patience: 'soon' })).failure()).message).toMatch(/"week".*"soon"/);
});

test('a message ends the waiting and brings its entity', async () => {
  const run = await start('Reminders', { patience: 'P1W' });
  await run.signal('Paid', waybillEvent('Paid', { amount: '12' }));
  expect(await run.result()).toEqual({ endEvents: ['end'], data: { patience: 'P1W', amount: '12' } });
});

test('an event-based gateway takes the first event, and leaves the other message for later', async () => {
  const run = await start('Race');
  await run.signal('Yes');
  await run.signal('No');
  expect(await run.ends()).toEqual(['end']);
  expect(await (await start('Race')).ends()).toEqual(['late']);
});

test('a signal reaches all who wait for it, and nobody who comes later', async () => {
  const run = await start('Broadcast');
  await run.signal('Alarm');
  await run.waitsAt('Go');
  await run.signal('Go');
  await run.waitsAt('right');
  expect(await openElements(run)).toEqual(['left', 'right']);
  await run.signal('Alarm');
  expect(await run.ends()).toEqual(['end']);
});

test('a conditional event fires each time that its condition comes to hold', async () => {
  const run = await start('Watched');
  for (const degrees of [9, 10, 5, 12]) {
    await run.signal('bpmnSetData', { degrees });
    await eventually(async () => (await openElements(run)).join() === 'Never');
  }
  await run.signal('bpmnSetData', { degrees: 30 });
  expect(await run.ends()).toEqual(['warned', 'hot']);
  expect(run.calls).toEqual(['warn', 'warn']);
});

test('an error event with the code comes before one without', async () => {
  expect(await (await start('Errors', {}, { charge: fail('NO_FUNDS') })).ends()).toEqual(['declined']);
  expect(await (await start('Errors', {}, { charge: fail('OTHER') })).ends()).toEqual(['broken']);
});

test('an error that nothing catches fails the workflow with its code', async () => {
  expect((await (await start('Uncaught')).failure()).type).toBe('LOST');
});

test('an escalation lets its thrower go on, unless it interrupts', async () => {
  const run = await start('Escalating');
  expect(new Set(await run.ends())).toEqual(new Set(['apologised', 'abandoned']));
  expect(run.calls.toSorted()).toEqual(['apologise', 'carryOn']);
});

test('event subprocesses run beside the process, or in its place', async () => {
  const beside = await start('EventSubs');
  for (const name of ['Note', 'Note', 'Finish']) await beside.signal(name);
  expect([await beside.ends(), beside.calls]).toEqual([['end'], ['note', 'note']]);
  const instead = await start('EventSubs');
  await instead.signal('Stop');
  expect([await instead.ends(), instead.calls]).toEqual([['stopped'], ['tidy']]);
});

test('a terminate event ends only its subprocess, and withdraws the open work', async () => {
  const run = await start('Terminating');
  await run.waitsAt('Finish');
  expect([await openElements(run), await run.query('openWork')]).toEqual([['Finish'], []]);
  await run.signal('Finish');
  expect(await run.ends()).toEqual(['end']);
});

test('compensation undoes what completed, the latest first, once, with the data of its time', async () => {
  const seen = [];
  const run = await start(
    'Saga',
    {},
    {
      reserve: () => ({ reference: 'R' }),
      charge: () => ({ reference: 'C' }),
      ship: fail('LOST'),
      release: ({ reference }) => void seen.push(reference),
    },
  );
  expect(await run.ends()).toEqual(['undone']);
  expect(run.calls).toEqual(['reserve', 'bookTruck', 'charge', 'ship', 'refund', 'tell', 'cancelTruck', 'release']);
  expect(seen).toEqual(['R']);
});

test('a cancelled transaction is compensated before it is left', async () => {
  const run = await start('Transaction');
  expect([await run.ends(), run.calls]).toEqual([['told'], ['reserve', 'release', 'tell']]);
});

test('instances run at most so many at once, and their results keep the order of the items', async () => {
  const parcels = [1, 2, 3, 4, 5, 6, 7, 8];
  const run = await start('Instances', { parcels }, { weigh: ({ parcel }) => ({ weight: parcel * 10 }) });
  expect((await run.result()).data.weights).toEqual(parcels.map((parcel) => parcel * 10));
  let open = 0;
  const levels = (await run.fetchHistory()).events.map(
    (event) => (open += !!event.activityTaskScheduledEventAttributes - !!event.activityTaskCompletedEventAttributes),
  );
  expect(Math.max(...levels)).toBe(3);
  expect((await (await start('Instances', { parcels: [] })).result()).data.weights).toEqual([]);
  expect((await (await start('Instances')).failure()).message).toMatch(/needs a list/);
});

test('a completion condition cancels the other instances', async () => {
  const run = await start('Quorum');
  await run.signal('Vote');
  await eventually(async () => (await run.query('bpmnProgress')).open.join() === 'Vote,4');
  await run.signal('Vote');
  expect(await run.ends()).toEqual(['end']);
});

test('loop markers test before or after, and stop at their maximum', async () => {
  const run = await start('Loops', { done: false });
  await run.result();
  expect(run.calls).toEqual(['retry', 'retry', 'retry', 'twice', 'twice']);
});

test('a called process hands back its data, escalations and errors, and is cancelled with its caller', async () => {
  async function call() {
    const run = await start('Caller');
    await eventually(async () => (await openElements(run.other('Callee'))).includes('Verdict'));
    return run;
  }
  const accepted = await call();
  await accepted.other('Callee').signal('Verdict', { accepted: true });
  expect(await accepted.result()).toEqual({ endEvents: ['noticed', 'end'], data: { accepted: true } });

  const refused = await call();
  await refused.other('Callee').signal('Verdict');
  expect(await refused.ends()).toEqual(['noticed', 'refused']);

  const abandoned = await call();
  await abandoned.signal('GiveUp');
  expect(await abandoned.ends()).toEqual(['noticed', 'gaveUp']);
  await eventually(async () => (await abandoned.other('Callee').describe()).status.name === 'CANCELLED');
});

test('pools are workflows that start and signal each other', async () => {
  const run = await start('Buyer', { count: 2 }, { price: ({ count }) => ({ total: count * 5 }) });
  expect((await run.result()).data).toMatchObject({ count: 2, total: 10 });
  expect((await run.other('Seller').result()).endEvents).toEqual(['confirm']);
  expect(await (await start('Seller')).result()).toMatchObject({ undelivered: ['Confirmed'] });
});

test('message events become triggers, and the event chooses among start events', async () => {
  const triggers = (workflow) => runner.workflows.find(({ name }) => name === workflow).triggers;
  expect(triggers('Seller')).toEqual([{ event: 'Ordered', kind: 'START', filter: 'after.total > 0' }]);
  expect(triggers('Buyer')).toEqual([{ event: 'Confirmed', kind: 'INTERMEDIATE' }]);
  const run = await start('TwoStarts', waybillEvent('OrderCancel', { reference: 'SO-1' }));
  expect(await run.result()).toEqual({ endEvents: ['other'], data: { reference: 'SO-1', entityId: 'o1' } });
  expect(await (await start('TwoStarts')).ends()).toEqual(['end']);
});

test('a lane is a role, one person keeps its tasks in a row, and their answer decides the gateway', async () => {
  const run = await start('People');
  const roles = async () => (await run.query('openWork')).map(({ role }) => role);
  const unload = await eventually(() => run.query('nextActivityProperties'));
  expect(await roles()).toEqual(['goods-in']);
  const { next } = await answer(run, unload, {});
  expect(next).toMatchObject({ nextActivityName: 'Inspect', work: unload.work });
  expect((await answer(run, next, { damaged: 'Maybe' })).accepted).toBe(false);
  expect(await answer(run, next, { damaged: 'Yes' })).toMatchObject({ accepted: true, finished: true });
  await eventually(async () => (await roles()).join() === 'shift-lead');
  expect(await run.ends()).toEqual(['lapsed']);
});

test('cancelling the workflow is not an error that the diagram catches', async () => {
  const run = await start('Caller');
  await eventually(() => run.other('Callee').describe());
  await run.cancel();
  expect((await run.failure()).name).toBe('CancelledFailure');
});

test('every history replays', async () => {
  const histories = runner.client.workflow.list().intoHistories();
  const errors = [];
  for await (const { error } of Worker.runReplayHistories({ workflowBundle }, histories)) errors.push(error);
  expect(errors.length).toBeGreaterThanOrEqual(cases.size);
  expect(errors.filter(Boolean)).toEqual([]);
});

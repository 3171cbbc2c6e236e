import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ensureFirstTenant, systemCaller } from '../../src/access/index.js';
import { recordEvents } from '../../src/database/index.js';
import { discardDelivery, registerWorkflow, replayDelivery } from '../../src/events/index.js';
import { settle, takeDue } from '../../src/events/lanes.js';
import { openCursors, storeCursor } from '../../src/events/outlets/stream-cursors.js';
import { routeEvents, unroutedEvents } from '../../src/events/routing.js';
import { prune, startPruning } from '../../src/events/retention.js';
import { openTestDatabase } from '../support/database.js';
import { eventually } from '../support/processes.js';

const DAY_MS = 86_400_000;
let opened, database, caller;

beforeEach(async () => {
  // In the past, since pruning does not follow a clock that has stepped forward.
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() - 1000 * DAY_MS });
  opened = await openTestDatabase();
  database = opened.database;
  caller = systemCaller((await ensureFirstTenant(database)).tenant);
  const triggers = [
    { event: 'Open', kind: 'START' },
    { event: 'Tick', kind: 'INTERMEDIATE' },
  ];
  await change((each) => registerWorkflow(each, { name: 'Flow', taskQueue: 'any', triggers }));
});

afterEach(async () => {
  vi.useRealTimers();
  await opened.close();
});

const change = (work) => database.change(caller, work);
const raise = (...events) => change((each) => recordEvents(each, events));
const published = (type, entityId) => ({ type, entityId, isHistory: false });
async function route() {
  while (await unroutedEvents(database).select('id').executeTakeFirst()) await routeEvents(database, caller.tenantId);
}
const passDays = (days) => vi.setSystemTime(Date.now() + days * DAY_MS);

/** Routes, and makes each delivery that is due end as `outcomeOf` says. One with no outcome stays pending. */
async function deliver(outcomeOf) {
  await route();
  for (let due; (due = await takeDue(database, 'workflow', 100, [])).length > 0;) {
    const verdicts = due
      .filter(outcomeOf)
      .map((delivery) => [
        delivery,
        { outcome: outcomeOf(delivery), runId: null, error: null, failures: 0, dueAt: null },
      ]);
    await settle(database, caller.tenantId, verdicts);
  }
}

async function afterPruning(retention) {
  for await (const _ of prune(database, retention));
  const { db } = database;
  const events = await db
    .selectFrom('outbox')
    .selectAll()
    .where('type', 'in', ['Open', 'Tick', 'Other'])
    .orderBy('sequence')
    .execute();
  const deliveries = await db.selectFrom('eventDeliveries').selectAll().orderBy('sequence').execute();
  return {
    events: events.map(({ type, entityId }) => `${type} ${entityId}`),
    deliveries: deliveries.map(({ dataId, outcome }) => `${dataId} ${outcome}`),
    firstId: deliveries[0]?.id,
  };
}

test('old events and deliveries go, but not history, nor what is unrouted, pending or a dead letter', async () => {
  await raise(...['done', 'pending', 'dead'].map((id) => published('Open', id)), published('Other', 'unwanted'));
  await raise({ type: 'Open', entityId: 'history' });
  await deliver(({ dataId }) => ({ done: 'STARTED', history: 'STARTED', dead: 'FAILED' })[dataId]);
  await raise(published('Open', 'unrouted'));
  passDays(29);
  expect((await afterPruning({ eventDays: 30 })).events).toHaveLength(6);
  passDays(2);
  expect(await afterPruning({ eventDays: 30 })).toMatchObject({
    events: ['Open pending', 'Open dead', 'Open history', 'Open unrouted'],
    deliveries: ['pending PENDING', 'dead FAILED'],
  });
  expect((await afterPruning({ eventDays: 30, historyDays: 40 })).events).toContain('Open history');
  passDays(10);
  expect((await afterPruning({ eventDays: 30, historyDays: 40 })).events).toEqual([
    'Open pending',
    'Open dead',
    'Open unrouted',
  ]);
});

test('an old dead letter is replayed with the signals that missed it, and they are kept from then on', async () => {
  await raise(published('Open', 'a'), published('Tick', 'a'));
  await deliver(({ kind }) => (kind === 'START' ? 'FAILED' : 'NOT_RUNNING'));
  passDays(100);
  const { firstId, deliveries } = await afterPruning({ eventDays: 30 });
  expect(deliveries).toEqual(['a FAILED', 'a NOT_RUNNING']);
  await change((each) => replayDelivery(each, firstId));
  await deliver(({ kind }) => (kind === 'START' ? 'STARTED' : 'SIGNALLED'));
  expect((await afterPruning({ eventDays: 30 })).deliveries).toEqual(['a STARTED', 'a SIGNALLED']);
  passDays(31);
  expect(await afterPruning({ eventDays: 30 })).toMatchObject({ events: [], deliveries: [] });
});

test('a discarded dead letter expires', async () => {
  await raise(published('Open', 'a'));
  await deliver(() => 'FAILED');
  const { firstId } = await afterPruning({ eventDays: 30 });
  await change((each) => discardDelivery(each, firstId));
  passDays(31);
  expect(await afterPruning({ eventDays: 30 })).toMatchObject({ events: [], deliveries: [] });
});

test('an event stays until JetStream has it', async () => {
  await raise(published('Other', 'before the stream'));
  await route();
  await openCursors(database, 'site');
  await raise(published('Other', 'waiting'));
  await route();
  passDays(31);
  expect((await afterPruning({ eventDays: 30, stream: 'site' })).events).toEqual(['Other waiting']);
  await storeCursor(database, 'site', caller.tenantId, 1000);
  expect((await afterPruning({ eventDays: 30, stream: 'site' })).events).toEqual([]);
});

test('a clock that steps forward expires nothing', async () => {
  passDays(1000);
  await raise(published('Other', 'a'));
  await route();
  passDays(365);
  expect((await afterPruning({ eventDays: 30 })).events).toEqual(['Other a']);
});

test('the background pass goes on past more kept rows than one step reads', async () => {
  const many = (type) => Array.from({ length: 600 }, (_, index) => published(type, String(index)));
  await raise(...many('Open'), ...many('Other'));
  await route();
  passDays(31);
  const pruning = startPruning(database, { eventDays: 30 }, console);
  const left = (type) => database.db.selectFrom('outbox').select('id').where('type', '=', type).execute();
  await eventually(async () => (await left('Other')).length === 0);
  await pruning.close();
  expect(await left('Open')).toHaveLength(600);
});

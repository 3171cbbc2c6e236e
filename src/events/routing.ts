// Turns the outbox's committed events into deliveries.
import type { Logger } from 'pino';
import { type Closable, LOOK_ANYWAY_MS, Loop } from '../background/loop.js';
import { type Database, OUTBOX_CHANNEL, parseEvent, type Queries, timeFromNow } from '../database/index.js';
import { enqueue, lockLanes } from './lanes.js';
import { listensTo, planDeliveries, type PlannedDelivery, triggersFor } from './plan.js';

const EVENTS_PER_PASS = 200;
/** Events that nobody wants wait this long, so that a picker's step does not pay a commit to mark them. */
const UNWANTED_WAIT_MS = 1000;
/** Where expressions are slow, what has been planned in this time is stored before more is. */
const PLANNING_MS = 250;

export function unroutedEvents({ db }: Queries) {
  return db.selectFrom('outbox').where('routedAt', 'is', null).orderBy('sequence').limit(EVENTS_PER_PASS);
}

/**
 * Routes some of the tenant's events. It always starts from the oldest, and stores only those that no other process has
 * routed meanwhile, so each is routed once and in order.
 */
export async function routeEvents(database: Database, tenantId: string): Promise<void> {
  const rows = await unroutedEvents(database)
    .selectAll()
    // As an expression, so that the planner walks the few unrouted events and not all of the tenant's.
    .where((eb) => eb(eb('tenantId', '||', ''), '=', tenantId))
    .execute();
  if (rows.length === 0) return;
  const time = timeFromNow();
  const triggers = await triggersFor(database, tenantId, rows);
  const plans = new Map<number, PlannedDelivery[]>();
  const deadlineMs = performance.now() + PLANNING_MS;
  for (const row of rows) {
    plans.set(row.sequence, await planDeliveries(triggers, parseEvent(row), time));
    if (performance.now() > deadlineMs) break;
  }
  await database.transaction(async (transaction) => {
    await lockLanes(transaction, tenantId);
    const marked = await transaction.db
      .updateTable('outbox')
      .set({ routedAt: time })
      .where('sequence', 'in', [...plans.keys()])
      .where('routedAt', 'is', null)
      .returning('sequence')
      .execute();
    const own = new Set(marked.map(({ sequence }) => sequence));
    await enqueue(
      transaction,
      tenantId,
      [...plans].flatMap(([sequence, planned]) => (own.has(sequence) ? planned : [])),
    );
  });
}

/** Routes after each commit that raised events. Tenants are routed side by side, so slow filters hold up only their own. */
export function startRouting(database: Database, log: Logger): Closable {
  const underWay = new Map<string, Promise<unknown>>();
  const failures = new Map<string, unknown>();
  const wakeOn = { database, channel: OUTBOX_CHANNEL };

  function route(tenantId: string): void {
    const routing = routeEvents(database, tenantId)
      .then(
        () => failures.delete(tenantId),
        (error: unknown) => failures.set(tenantId, error),
      )
      .finally(() => {
        underWay.delete(tenantId);
        loop.wake();
      });
    underWay.set(tenantId, routing);
  }

  const loop = new Loop({ purpose: 'route events', everyMs: LOOK_ANYWAY_MS, log, wakeOn }, async (isTimed) => {
    const events = await unroutedEvents(database)
      .select(['sequence', 'tenantId', 'type'])
      .$if(underWay.size > 0, (query) => query.where('tenantId', 'not in', [...underWay.keys()]))
      .execute();
    const isFull = events.length === EVENTS_PER_PASS;
    for (const tenantId of new Set(events.map((event) => event.tenantId))) {
      const own = events.filter((event) => event.tenantId === tenantId);
      const isWanted = async (): Promise<boolean> =>
        (await triggersFor(database, tenantId, own)).some((trigger) => own.some((event) => listensTo(trigger, event)));
      if (isTimed || (!failures.has(tenantId) && (isFull || (await isWanted())))) route(tenantId);
    }
    for (const [tenantId, failure] of failures) {
      if (underWay.has(tenantId) || isFull || events.some((event) => event.tenantId === tenantId)) throw failure;
      failures.delete(tenantId);
    }
    if (isFull) return 0;
    return events.length > 0 ? UNWANTED_WAIT_MS : undefined;
  });
  return {
    async close() {
      await loop.close();
      await Promise.all(underWay.values());
    },
  };
}

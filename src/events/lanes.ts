// The queue of deliveries. Within a lane only one has a `dueAt`, so only that one can be taken.
import { sql } from 'kysely';
import { batches, type Database, parseEvent, timeFromNow, type Transaction } from '../database/index.js';
import { type Delivery, planDeliveries, type PlannedDelivery, triggersFor } from './plan.js';

/** Notified, with the tenant's id, when events have been routed or deliveries have changed. */
export const DELIVERY_CHANNEL = 'eventDeliveries';
export const EVENTS_PER_PASS = 200;
/** Longer than any one call to the engine or a webhook, so that a live process is not overtaken. */
const LEASE_MS = 15_000;

export type Attempt = Pick<Delivery, 'outcome' | 'runId' | 'error' | 'failures' | 'dueAt'>;

/** Whoever changes which delivery heads a lane holds this lock. */
export async function lockLanes(transaction: Transaction, tenantId: string): Promise<void> {
  await transaction.lock(`routing ${tenantId}`);
  transaction.notify(DELIVERY_CHANNEL, tenantId);
}

/** Makes the first pending delivery of each lane due, unless the lane already has one that is. */
export async function advanceLanes({ db }: Transaction, tenantId: string, lanes: string[]): Promise<void> {
  for (const batch of batches([...new Set(lanes)])) {
    const waiting = await db
      .selectFrom('eventDeliveries')
      .select(({ fn }) => fn.min('sequence').as('sequence'))
      .where('tenantId', '=', tenantId)
      .where('lane', 'in', batch)
      .where('outcome', '=', 'PENDING')
      .groupBy('lane')
      .having(({ fn }) => fn.count('dueAt'), '=', 0)
      .execute();
    if (waiting.length === 0) continue;
    const sequences = waiting.map((row) => row.sequence);
    await db.updateTable('eventDeliveries').set({ dueAt: timeFromNow() }).where('sequence', 'in', sequences).execute();
  }
}

async function enqueue(transaction: Transaction, tenantId: string, planned: PlannedDelivery[]): Promise<void> {
  for (const batch of batches(planned)) {
    await transaction.db
      .insertInto('eventDeliveries')
      .values(batch)
      .onConflict((conflict) => conflict.column('id').doNothing())
      .execute();
  }
  const lanes = planned.map(({ lane }) => lane);
  await advanceLanes(transaction, tenantId, lanes);
}

/**
 * Turns the tenant's unrouted events up to `lastSequence` into deliveries. It always starts from the oldest, so events
 * keep their order whichever process hears of which, and an event that is announced twice is routed once.
 */
export async function routeEvents(database: Database, tenantId: string, lastSequence: number): Promise<void> {
  for (let routed = EVENTS_PER_PASS; routed === EVENTS_PER_PASS;) {
    routed = await database.transaction(async (transaction) => {
      const { db } = transaction;
      await lockLanes(transaction, tenantId);
      const rows = await db
        .selectFrom('outbox')
        .selectAll()
        .where('routedAt', 'is', null)
        .where('sequence', '<=', lastSequence)
        // As an expression, so that the planner walks the few unrouted events and not all of the tenant's.
        .where((eb) => eb(eb('tenantId', '||', ''), '=', tenantId))
        .orderBy('sequence')
        .limit(EVENTS_PER_PASS)
        .execute();
      if (rows.length === 0) return 0;
      const time = timeFromNow();
      const triggers = await triggersFor(transaction, tenantId, rows);
      const planned = rows.flatMap((row) => planDeliveries(triggers, parseEvent(row), time));
      await enqueue(transaction, tenantId, planned);
      const sequences = rows.map((row) => row.sequence);
      await db.updateTable('outbox').set({ routedAt: time }).where('sequence', 'in', sequences).execute();
      return rows.length;
    });
  }
}

/** Tenants share the names of workflows, and must not share their troubles. */
export function targetKey({ tenantId, target }: Delivery): string {
  return tenantId + target;
}

/** Leases deliveries that are due. Those of a process that dies fall due again when the lease ends. */
export async function takeDue(
  database: Database,
  channel: Delivery['channel'],
  limit: number,
  exceptTargets: string[],
): Promise<Delivery[]> {
  const { db, dialect } = database;
  const due = db
    .selectFrom('eventDeliveries')
    .select('sequence')
    .where('channel', '=', channel)
    .where('dueAt', '<=', timeFromNow())
    .$if(exceptTargets.length > 0, (query) => query.where(sql`tenant_id || target`, 'not in', exceptTargets))
    .orderBy('dueAt');
  // Looking first spares an idle system the writer.
  if (!(await due.limit(1).executeTakeFirst())) return [];
  const taken = due.limit(limit).$if(dialect === 'postgres', (query) => query.forUpdate().skipLocked());
  return await db
    .with(
      (cte) => cte('taken').materialized(),
      () => taken,
    )
    .updateTable('eventDeliveries')
    .set((eb) => ({ dueAt: timeFromNow(LEASE_MS), attempts: eb('attempts', '+', 1) }))
    .where('sequence', 'in', (eb) => eb.selectFrom('taken').select('sequence'))
    .returningAll()
    .execute();
}

/** Records what became of one tenant's attempts, and lets their lanes move on. */
export async function settle(database: Database, tenantId: string, attempts: [Delivery, Attempt][]): Promise<void> {
  await database.transaction(async (transaction) => {
    await lockLanes(transaction, tenantId);
    for (const [delivery, attempt] of attempts) {
      await transaction.db
        .updateTable('eventDeliveries')
        .set({ ...attempt, updatedAt: timeFromNow() })
        .where('sequence', '=', delivery.sequence)
        // A process that outlived its lease leaves the verdict to the one that took over.
        .where('attempts', '=', delivery.attempts)
        .where('dueAt', 'is not', null)
        .execute();
    }
    const lanes = attempts.map(([{ lane }]) => lane);
    await advanceLanes(transaction, tenantId, lanes);
  });
}

/** Ends the leases that a killed process left. Only the sole user of a database may call this. */
export async function endLeases({ db }: Database): Promise<void> {
  const now = timeFromNow();
  await db.updateTable('eventDeliveries').set({ dueAt: now }).where('dueAt', '>', now).execute();
}

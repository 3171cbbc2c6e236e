// The queue of deliveries. Within a lane only one has a `dueAt`, so only that one can be taken.
import { sql } from 'kysely';
import { batches, type Database, timeFromNow, type Transaction } from '../database/index.js';
import type { Delivery, PlannedDelivery } from './plan.js';

/** Notified, with the tenant's id, when events have been routed or deliveries have changed. */
export const DELIVERY_CHANNEL = 'eventDeliveries';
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

export async function enqueue(transaction: Transaction, tenantId: string, planned: PlannedDelivery[]): Promise<void> {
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

/** Tenants share the names of workflows, and must not share their troubles. */
export function targetKey({ tenantId, target }: Delivery): string {
  return tenantId + target;
}

function scheduled({ db }: Database, channel: Delivery['channel'], exceptTargets: string[]) {
  return db
    .selectFrom('eventDeliveries')
    .where('channel', '=', channel)
    .where('dueAt', 'is not', null)
    .$if(exceptTargets.length > 0, (query) => query.where(sql`tenant_id || target`, 'not in', exceptTargets))
    .orderBy('dueAt');
}

/** When the next delivery is to be tried, or the next lease ends. */
export async function nextDueTime(...args: Parameters<typeof scheduled>): Promise<string | null | undefined> {
  return (
    await scheduled(...args)
      .select('dueAt')
      .limit(1)
      .executeTakeFirst()
  )?.dueAt;
}

/** Leases deliveries that are due. Those of a process that dies fall due again when the lease ends. */
export async function takeDue(
  database: Database,
  channel: Delivery['channel'],
  limit: number,
  exceptTargets: string[],
): Promise<Delivery[]> {
  const { db, dialect } = database;
  const due = scheduled(database, channel, exceptTargets).select('sequence').where('dueAt', '<=', timeFromNow());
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
export async function endLeases(database: Database): Promise<void> {
  const now = timeFromNow();
  await database.db.updateTable('eventDeliveries').set({ dueAt: now }).where('dueAt', '>', now).execute();
  await database.notify(DELIVERY_CHANNEL, '');
}

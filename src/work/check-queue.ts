// The queue of workflows that are to be asked which work they have on offer. Every doubt about the work list ends up here.
import { type Selectable, sql } from 'kysely';
import { LOOK_ANYWAY_MS, msUntil } from '../background/loop.js';
import { batches, type Change, type Database, type Queries, type Tables, timeFromNow } from '../database/index.js';

export type Check = Selectable<Tables['workChecks']>;

/** Notified when a check falls due sooner than the queue would be looked at anyway. */
export const CHECKS_CHANNEL = 'workChecks';
/** Longer than a check can take, so that a live process is not overtaken. */
const LEASE_MS = 45_000;
const MAX_BACKOFF_MS = 300_000;
const MAX_ERROR_LENGTH = 2000;

/** A workflow is in the queue once. It keeps the earlier of two times, unless it is being asked or has failed to answer. */
export async function queueChecks(change: Change, wanted: { workflowId: string; dueAt: string }[]): Promise<void> {
  const { tenantId } = change.caller;
  const checks = new Map(wanted.map((check) => [check.workflowId, { ...check, tenantId, attempts: 0, error: null }]));
  const dueAt = sql<string>`case when work_checks.attempts = 0 and work_checks.due_at < excluded.due_at
    then work_checks.due_at else excluded.due_at end`;
  for (const batch of batches([...checks.values()])) {
    await change.db
      .insertInto('workChecks')
      .values(batch)
      .onConflict((conflict) =>
        conflict.columns(['tenantId', 'workflowId']).doUpdateSet({ dueAt, attempts: 0, error: null }),
      )
      .execute();
  }
  if (wanted.some((check) => msUntil(check.dueAt) < LOOK_ANYWAY_MS / 2)) change.notify(CHECKS_CHANNEL, tenantId);
}

export async function dropCheck({ db, caller }: Change, workflowId: string): Promise<void> {
  await db
    .deleteFrom('workChecks')
    .where((eb) => eb.and({ tenantId: caller.tenantId, workflowId }))
    .execute();
}

export async function nextCheckTime({ db }: Queries): Promise<string | undefined> {
  const next = await db.selectFrom('workChecks').select('dueAt').orderBy('dueAt').limit(1).executeTakeFirst();
  // No wait is this long, so the clock has stepped back.
  if (next && msUntil(next.dueAt) > 2 * MAX_BACKOFF_MS) {
    await db.updateTable('workChecks').set({ dueAt: timeFromNow() }).execute();
    return timeFromNow();
  }
  return next?.dueAt;
}

/** Leases checks that are due, oldest first. Those of a process that dies fall due again when the lease ends. */
export async function takeChecks({ db }: Database, limit: number): Promise<Check[]> {
  const now = timeFromNow();
  const due = db
    .selectFrom('workChecks')
    .select(['tenantId', 'workflowId'])
    .where('dueAt', '<=', now)
    .orderBy('dueAt')
    .limit(limit);
  return await db
    .updateTable('workChecks')
    .set((eb) => ({ dueAt: timeFromNow(LEASE_MS), attempts: eb('attempts', '+', 1) }))
    .where(sql`(tenant_id, workflow_id)`, 'in', due)
    .where('dueAt', '<=', now)
    .returningAll()
    .execute();
}

/** What came of a check: why it failed, or else when it is to be made again, if at all. */
export type CheckResult = { error: string } | { againAt: string | undefined };

export async function settleChecks(database: Database, results: [Check, CheckResult][]): Promise<void> {
  await database.transaction(async ({ db }) => {
    for (const [{ error: _error, ...leased }, result] of results) {
      // A check that was queued again meanwhile has other values, and stays.
      const update = db.updateTable('workChecks').where((eb) => eb.and(leased));
      if ('error' in result) {
        const dueAt = timeFromNow(Math.min(500 * 2 ** leased.attempts, MAX_BACKOFF_MS));
        await update.set({ dueAt, error: result.error.replaceAll('\0', '').slice(0, MAX_ERROR_LENGTH) }).execute();
      } else if (result.againAt) await update.set({ dueAt: result.againAt, attempts: 0, error: null }).execute();
      else
        await db
          .deleteFrom('workChecks')
          .where((eb) => eb.and(leased))
          .execute();
    }
  });
}

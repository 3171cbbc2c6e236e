// The work list is a projection of the open runs. A rebuild puts each of them into the queue of checks.
import type { Logger } from 'pino';
import { getTenant, systemCaller } from '../access/index.js';
import { type Change, type Database, type TenantScope, timeFromNow } from '../database/index.js';
import { pagesOfRuns, type TenantParts } from '../temporal/index.js';
import { CHECKS_CHANNEL, queueChecks } from './check-queue.js';

const MAX_PROBLEMS_SHOWN = 20;

export interface WorkListStatus {
  open: number;
  isChecking: boolean;
  unanswered: number;
  problems: { workflowId: string; error: string }[];
}

/** Has the list rebuilt, and takes the rows that it has now as the ones to count from. */
export async function requestRebuild(change: Change): Promise<void> {
  const { db, caller, time } = change;
  const { tenantId } = caller;
  const { rowCount } = await db
    .selectFrom('work')
    .select(db.fn.countAll<number>().as('rowCount'))
    .where('tenantId', '=', tenantId)
    .executeTakeFirstOrThrow();
  const values = { rowCount, rebuildAskedAt: time };
  await db
    .insertInto('workLists')
    .values({ tenantId, ...values })
    .onConflict((conflict) => conflict.column('tenantId').doUpdateSet(values))
    .execute();
  change.notify(CHECKS_CHANNEL, tenantId);
}

/** Has those lists rebuilt that do not have as many rows as Waybill put into them. */
export async function auditWorkLists(database: Database, log: Logger): Promise<void> {
  const altered = await database.db
    .selectFrom('workLists')
    .select('tenantId')
    .where('rowCount', '!=', (eb) =>
      eb
        .selectFrom('work')
        .select(eb.fn.countAll<number>().as('count'))
        .whereRef('work.tenantId', '=', 'workLists.tenantId'),
    )
    .execute();
  for (const { tenantId } of altered) {
    const tenant = await getTenant(database, tenantId);
    log.warn(`Something other than Waybill has changed the work list of ${tenant.name}. It is being rebuilt.`);
    await database.change(systemCaller(tenant), requestRebuild);
  }
}

export function requestedRebuilds({ db }: Database): Promise<{ tenantId: string; rebuildAskedAt: string | null }[]> {
  return db
    .selectFrom('workLists')
    .select(['tenantId', 'rebuildAskedAt'])
    .where('rebuildAskedAt', 'is not', null)
    .execute();
}

/** Queues a check of every open run and every workflow on the list. Older runs are asked first, so their work stays ahead. */
export async function rebuild({ database, tenant, namespace }: TenantParts, askedAt: string | null): Promise<void> {
  const caller = systemCaller(tenant);
  for await (const runs of pagesOfRuns(namespace, "ExecutionStatus = 'Running'")) {
    const now = timeFromNow();
    const checks = runs.map(({ workflowId, startedAt }) => ({ workflowId, dueAt: startedAt < now ? startedAt : now }));
    await database.change(caller, (change) => queueChecks(change, checks));
  }
  await database.change(caller, async (change) => {
    const { db, time } = change;
    const listed = await db
      .selectFrom('work')
      .select('workflowId')
      .distinct()
      .where('tenantId', '=', tenant.id)
      .execute();
    await queueChecks(
      change,
      listed.map(({ workflowId }) => ({ workflowId, dueAt: time })),
    );
    await db
      .updateTable('workLists')
      .set({ rebuildAskedAt: null })
      .where((eb) => eb.and({ tenantId: tenant.id, rebuildAskedAt: askedAt }))
      .execute();
  });
}

export async function workListStatus({ db, caller }: TenantScope): Promise<WorkListStatus> {
  const { tenantId } = caller;
  const count = db.fn.countAll<number>().as('count');
  const checks = db.selectFrom('workChecks').where('tenantId', '=', tenantId);
  const failed = checks.where('error', 'is not', null);
  // Read in the order in which a rebuild passes through them, so that it is not missed between two.
  const list = await db
    .selectFrom('workLists')
    .select('rebuildAskedAt')
    .where('tenantId', '=', tenantId)
    .executeTakeFirst();
  const unasked = await checks
    .select('workflowId')
    .where('error', 'is', null)
    .where((eb) => eb.or([eb('attempts', '>', 0), eb('dueAt', '<=', timeFromNow())]))
    .limit(1)
    .executeTakeFirst();
  const open = db.selectFrom('work').select(count).where('tenantId', '=', tenantId).where('state', '=', 'OPEN');
  const problems = failed.select(['workflowId', 'error']).$narrowType<{ error: string }>().orderBy('workflowId');
  return {
    isChecking: Boolean(list?.rebuildAskedAt ?? unasked),
    open: (await open.executeTakeFirstOrThrow()).count,
    unanswered: (await failed.select(count).executeTakeFirstOrThrow()).count,
    problems: await problems.limit(MAX_PROBLEMS_SHOWN).execute(),
  };
}

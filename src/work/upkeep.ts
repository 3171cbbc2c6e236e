import type { Logger } from 'pino';
import { getTenant, listTenants, systemCaller, type Tenant } from '../access/index.js';
import { batches, type Database, olderThan, timeFromNow } from '../database/index.js';
import { allOrFirstError, type Closable, closeTogether, Loop } from '../background/loop.js';
import { type Namespaces, pagesOfRuns, quoted } from '../temporal/index.js';
import { dropClosedWork, syncWork, type TenantParts } from './reconcile.js';
import { ResetRuns } from './reset-runs.js';
import { UNCLAIMED, updateWork, type Work } from './work-rows.js';

const PASS_MS = 500;
/** Temporal lists a closed run a little after it closed. The patrol finds those that come later still. */
const LISTING_LAG_MS = 3000;
const FIRST_LOOK_BACK_MS = 600_000;
const PATROL_ROWS = 3;
/** By now the workflow task that reported the end of some work has been stored, or has failed. */
const FINISH_SETTLES_MS = 10_000;
const ROWS_PER_PASS = 50;
const KEEP_ANSWERS_MS = 7 * 86_400_000;

interface Parts {
  database: Database;
  namespaces: Namespaces;
}

async function partsOf({ database, namespaces }: Parts, tenant: Tenant): Promise<TenantParts> {
  return { database, tenant, namespace: await namespaces.of(tenant) };
}

function forEachTenant(
  parts: Parts,
  rows: Work[],
  act: (tenant: Tenant, rows: Work[]) => Promise<void>,
): Promise<void> {
  const tenantIds = [...new Set(rows.map(({ tenantId }) => tenantId))];
  return allOrFirstError(
    tenantIds.map(async (id) =>
      act(
        await getTenant(parts.database, id),
        rows.filter(({ tenantId }) => tenantId === id),
      ),
    ),
  );
}

/** The types of workflow that have work, found with one step through the index for each. */
async function workflowNames({ db }: Database, tenantId: string): Promise<string[]> {
  const names: string[] = [];
  for (;;) {
    const next = await db
      .selectFrom('work')
      .select('workflowName')
      .where('tenantId', '=', tenantId)
      .where('workflowName', '>', names.at(-1) ?? '')
      .orderBy('workflowName')
      .limit(1)
      .executeTakeFirst();
    if (!next) return names;
    names.push(next.workflowName);
  }
}

/** Drops the work of the runs that the engine lists as closed since the last look. */
function followClosedRuns(parts: Parts): () => Promise<void> {
  const { database } = parts;
  const startedMs = Date.now();
  const lastLookMs = new Map<string, number>();
  const look = async (tenant: Tenant): Promise<void> => {
    const nowMs = Date.now();
    const since = new Date(
      (lastLookMs.get(tenant.id) ?? startedMs - FIRST_LOOK_BACK_MS) - LISTING_LAG_MS,
    ).toISOString();
    for (const names of batches(await workflowNames(database, tenant.id))) {
      const tenantParts = await partsOf(parts, tenant);
      const query = `CloseTime >= ${quoted(since)} AND WorkflowType IN (${names.map(quoted).join(', ')})`;
      for await (const runs of pagesOfRuns(tenantParts.namespace, query)) {
        const rows = await database.db
          .selectFrom('work')
          .selectAll()
          .where('tenantId', '=', tenant.id)
          .where(
            'workflowId',
            'in',
            runs.map(({ workflowId }) => workflowId),
          )
          .execute();
        const closedIds = new Set(runs.map(({ runId }) => runId));
        await dropClosedWork(
          tenantParts,
          rows.filter(({ runId, state }) => closedIds.has(runId) && state !== 'CONTINUING'),
        );
      }
    }
    lastLookMs.set(tenant.id, nowMs);
  };
  return async () => await allOrFirstError((await listTenants(database)).map(look));
}

function followResetRuns(parts: Parts): () => Promise<void> {
  const byTenant = new Map<string, ResetRuns>();
  const look = async (tenant: Tenant): Promise<void> => {
    if (!byTenant.has(tenant.id)) byTenant.set(tenant.id, new ResetRuns());
    await byTenant.get(tenant.id)!.look(await partsOf(parts, tenant));
  };
  return async () => await allOrFirstError((await listTenants(parts.database)).map(look));
}

/** Goes round all work, a few rows at a time, for whatever the listing missed, such as a run that was deleted. */
function patrol(parts: Parts): () => Promise<void> {
  let lastSequence = 0;
  return async () => {
    const rows = await parts.database.db
      .selectFrom('work')
      .selectAll()
      .where('sequence', '>', lastSequence)
      .orderBy('sequence')
      .limit(PATROL_ROWS)
      .execute();
    lastSequence = rows[PATROL_ROWS - 1]?.sequence ?? 0;
    await forEachTenant(parts, rows, async (tenant, own) => dropClosedWork(await partsOf(parts, tenant), own));
  };
}

/** Settles the rows that are off the list, but might belong on it. */
function settleUnlisted(parts: Parts): () => Promise<void> {
  // Going round keeps the rows of a workflow whose worker is down from holding up the rest.
  const lastReportedAt = { CONTINUING: '', FINISHED: '' };
  return async () => {
    const rows: Work[] = [];
    for (const [state, settlesMs] of [
      ['CONTINUING', 0],
      ['FINISHED', FINISH_SETTLES_MS],
    ] as const) {
      const found = await parts.database.db
        .selectFrom('work')
        .selectAll()
        .where('state', '=', state)
        .where('reportedAt', '>', lastReportedAt[state])
        .where('reportedAt', '<=', timeFromNow(-settlesMs))
        .orderBy('reportedAt')
        .limit(ROWS_PER_PASS)
        .execute();
      lastReportedAt[state] = found[ROWS_PER_PASS - 1]?.reportedAt ?? '';
      rows.push(...found);
    }
    await forEachTenant(parts, rows, async (tenant, own) => {
      const tenantParts = await partsOf(parts, tenant);
      const workflowIds = [...new Set(own.map(({ workflowId }) => workflowId))];
      await allOrFirstError(workflowIds.map((workflowId) => syncWork(tenantParts, workflowId)));
    });
  };
}

async function returnIdleClaims(parts: Parts): Promise<boolean> {
  const { database } = parts;
  const idle = (db: Database['db']) => db.selectFrom('work').selectAll().where('idleAt', '<=', timeFromNow());
  const rows = await idle(database.db).limit(ROWS_PER_PASS).execute();
  await forEachTenant(parts, rows, (tenant, own) =>
    database.change(systemCaller(tenant), async (change) => {
      const sequences = own.map(({ sequence }) => sequence);
      for (const work of await idle(change.db).where('sequence', 'in', sequences).execute()) {
        // Finished work keeps its holder, who may still send the last answer again.
        await updateWork(change, work, work.state === 'FINISHED' ? { idleAt: null } : UNCLAIMED);
      }
    }),
  );
  return rows.length === ROWS_PER_PASS;
}

async function forgetOldAnswers({ db }: Database): Promise<void> {
  await db.deleteFrom('signalledAnswers').where('answeredAt', '<', olderThan(KEEP_ANSWERS_MS)).execute();
}

/** Keeps the work list true. Every process may run this at once. */
export function startWorkUpkeep(parts: Parts & { log: Logger }): Closable {
  const every = (everyMs: number, purpose: string, pass: () => Promise<boolean | void>): Loop =>
    new Loop({ purpose, everyMs, log: parts.log }, pass);
  const loops = [
    every(PASS_MS, 'drop the work of closed workflows', followClosedRuns(parts)),
    every(6 * PASS_MS, 'list the work of reset workflows', followResetRuns(parts)),
    every(2 * PASS_MS, 'check open work against the engine', patrol(parts)),
    every(2 * PASS_MS, 'confirm the end of work', settleUnlisted(parts)),
    every(PASS_MS, 'return idle claims', () => returnIdleClaims(parts)),
    every(3_600_000, 'forget old answers', () => forgetOldAnswers(parts.database)),
  ];
  return closeTogether(loops);
}

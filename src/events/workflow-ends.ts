import { systemCaller, type Tenant } from '../access/index.js';
import {
  checkStorable,
  type Database,
  type NewEvent,
  olderThan,
  recordEvents,
  timeFromNow,
} from '../database/index.js';
import {
  closeEvent,
  findRun,
  fromPayload,
  LONGEST_LAG_MS,
  type Namespace,
  nextRunId,
  type Run,
  type RunFollower,
  type TenantParts,
} from '../temporal/index.js';
import { ANY_EVENT, MAX_DATA_ID_LENGTH, WORKFLOW_END } from './plan.js';
import { TRIGGERS_CHANNEL } from './triggers.js';

/** Another process's clock may be this much ahead without anyone's having stepped. */
const CLOCK_DRIFT_MS = 3000;
const KEEP_SEEN_MS = 86_400_000;
const MAX_RESULT_BYTES = 65_536;

function storable(value: unknown): unknown {
  try {
    checkStorable(value);
    return value ?? null;
  } catch {
    return null;
  }
}

/** Undefined when another run carries the workflow on: a retry, the next of a cron, or a reset. */
async function endEvent(namespace: Namespace, run: Run): Promise<NewEvent | undefined> {
  const { workflowId, runId, name, status, dataId, startedAt, closedAt } = run;
  const close = await closeEvent(namespace, run);
  const completed = close?.workflowExecutionCompletedEventAttributes;
  const failed = close?.workflowExecutionFailedEventAttributes;
  if (nextRunId(close)) return undefined;
  if (status === 'TERMINATED') {
    const [own, latest] = [await findRun(namespace, workflowId, runId), await findRun(namespace, workflowId)];
    if (own?.firstRunId && latest?.runId !== runId && latest?.firstRunId === own.firstRunId) return undefined;
  }
  const [payload] = completed?.result?.payloads ?? [];
  const result = (payload?.data?.length ?? 0) > MAX_RESULT_BYTES ? null : storable(fromPayload(payload));
  const error = storable(failed?.failure?.message?.slice(0, 2000));
  const entityId = dataId ?? workflowId;
  return {
    type: WORKFLOW_END,
    isHistory: false,
    entityId: entityId.length <= MAX_DATA_ID_LENGTH && storable(entityId) ? entityId : runId,
    after: { workflowId, runId, name, status, dataId, startedAt, closedAt, result, error },
  };
}

/** Since when a trigger or a webhook of the tenant has listened to the ends of workflows. */
async function listeningSince({ db }: Database, tenant: Tenant): Promise<string | undefined> {
  const { since } = await db
    .selectFrom('triggers')
    .select(({ fn }) => fn.min<string | null>('sinceTime').as('since'))
    .where('event', 'in', [WORKFLOW_END, ANY_EVENT])
    .where('tenantId', '=', tenant.id)
    .executeTakeFirstOrThrow();
  if (since === null || since <= timeFromNow(CLOCK_DRIFT_MS)) return since ?? undefined;
  // The clock has stepped back, so runs now close before the triggers were registered.
  const sinceTime = timeFromNow(-LONGEST_LAG_MS);
  await db.updateTable('triggers').set({ sinceTime }).where('tenantId', '=', tenant.id).execute();
  return sinceTime;
}

async function raiseEnds({ database, tenant, namespace }: TenantParts, closed: Run[]): Promise<void> {
  const since = await listeningSince(database, tenant);
  const runs = closed.filter(({ status, closedAt }) => since && status !== 'CONTINUED_AS_NEW' && closedAt! >= since);
  if (runs.length === 0) return;
  const tenantId = tenant.id;
  const runIds = runs.map(({ runId }) => runId);
  const seen = await database.db
    .selectFrom('workflowEnds')
    .select('runId')
    .where('tenantId', '=', tenantId)
    .where('runId', 'in', runIds)
    .execute();
  const seenIds = new Set(seen.map(({ runId }) => runId));
  const fresh = runs.filter(({ runId }) => !seenIds.has(runId)).reverse();
  if (fresh.length === 0) return;
  const events = new Map<string, NewEvent | undefined>();
  for (const run of fresh) events.set(run.runId, await endEvent(namespace, run));

  await database.change(systemCaller(tenant), async (change) => {
    const { db } = change;
    const inserted = await db
      .insertInto('workflowEnds')
      .values(fresh.map(({ runId, closedAt }) => ({ tenantId, runId, closedAt: closedAt! })))
      .onConflict((conflict) => conflict.doNothing())
      .returning('runId')
      .execute();
    await recordEvents(
      change,
      inserted.flatMap(({ runId }) => events.get(runId) ?? []),
    );
    // The watcher does not list a run again once its cursor is past it.
    await db
      .deleteFrom('workflowEnds')
      .where('tenantId', '=', tenantId)
      .where('closedAt', '<', olderThan(KEEP_SEEN_MS))
      .where(
        'closedAt',
        '<',
        db.selectFrom('workflowEndCursors').select('checkedUntil').where('tenantId', '=', tenantId),
      )
      .execute();
  });
}

/** Raises `WorkflowEnd`, once for each run, in the tenants that listen to it. */
export const workflowEndFollower: RunFollower = {
  channels: [TRIGGERS_CHANNEL],
  async interest(database, tenant) {
    const since = await listeningSince(database, tenant);
    return since ? { closed: 'all', since } : { closed: [] };
  },
  onClosed: raiseEnds,
};

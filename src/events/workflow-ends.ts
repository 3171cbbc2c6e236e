import { getTenant, systemCaller, type Tenant } from '../access/index.js';
import { allOrFirstError } from '../background/loop.js';
import {
  checkStorable,
  type Database,
  type NewEvent,
  olderThan,
  recordEvents,
  timeFromNow,
} from '../database/index.js';
import {
  findRun,
  fromPayload,
  type Namespace,
  type Namespaces,
  pagesOfRuns,
  quoted,
  type Run,
  closeEvent,
  nextRunId,
} from '../temporal/index.js';
import { ANY_EVENT, MAX_DATA_ID_LENGTH, WORKFLOW_END } from './plan.js';

/** Temporal lists a closed run only some time after it closed: usually within the first of these, surely the second. */
const USUAL_LAG_MS = 3000;
const LONGEST_LAG_MS = 60_000;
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

/**
 * Raises `WorkflowEnd` for the tenants that listen to it. Temporal tells nobody when a run closes, so closed runs are
 * listed twice: at once, and again when even a slow listing must have them. A stored cursor follows the second look.
 */
export class WorkflowEnds {
  /** For each tenant, since when the engine has answered without a break, and when it last did. */
  readonly #watched = new Map<string, { sinceMs: number; lastMs: number }>();

  constructor(
    private readonly database: Database,
    private readonly namespaces: Namespaces,
  ) {}

  async poll(): Promise<void> {
    const listening = await this.database.db
      .selectFrom('triggers')
      .leftJoin('workflowEndCursors as cursors', 'cursors.tenantId', 'triggers.tenantId')
      .select(({ fn }) => ['triggers.tenantId', 'checkedUntil', fn.min('sinceTime').as('sinceTime')])
      .where('event', 'in', [WORKFLOW_END, ANY_EVENT])
      .groupBy(['triggers.tenantId', 'checkedUntil'])
      .execute();
    await allOrFirstError(
      listening.map(async ({ tenantId, checkedUntil, sinceTime }) => {
        const cursor = checkedUntil !== null && checkedUntil > sinceTime ? checkedUntil : sinceTime;
        if (cursor > timeFromNow(USUAL_LAG_MS)) return await this.#rewind(tenantId);
        await this.#pollTenant(await getTenant(this.database, tenantId), Date.parse(cursor));
      }),
    );
  }

  async #pollTenant(tenant: Tenant, cursorMs: number): Promise<void> {
    const nowMs = Date.now();
    const watched = this.#watched.get(tenant.id);
    // Put back only on success: after an outage the listing has to catch up before the cursor may move.
    this.#watched.delete(tenant.id);
    const settledMs = nowMs - LONGEST_LAG_MS;
    const movesCursor = watched && watched.sinceMs < settledMs && cursorMs < settledMs - LONGEST_LAG_MS / 4;
    const fromMs = watched && !movesCursor ? Math.max(cursorMs, watched.lastMs - USUAL_LAG_MS) : cursorMs;

    const namespace = await this.namespaces.of(tenant);
    const query = `CloseTime >= ${quoted(new Date(fromMs).toISOString())} AND ExecutionStatus != 'ContinuedAsNew'`;
    for await (const runs of pagesOfRuns(namespace, query)) await this.#raise(tenant, namespace, runs);
    if (movesCursor) await this.#moveCursor(tenant.id, new Date(settledMs).toISOString());
    this.#watched.set(tenant.id, { sinceMs: watched?.sinceMs ?? nowMs, lastMs: nowMs });
  }

  async #raise(tenant: Tenant, namespace: Namespace, runs: Run[]): Promise<void> {
    const tenantId = tenant.id;
    const runIds = runs.map(({ runId }) => runId);
    const seen = await this.database.db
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

    await this.database.change(systemCaller(tenant), async (change) => {
      const inserted = await change.db
        .insertInto('workflowEnds')
        .values(fresh.map(({ runId, closedAt }) => ({ tenantId, runId, closedAt: closedAt ?? change.time })))
        .onConflict((conflict) => conflict.doNothing())
        .returning('runId')
        .execute();
      await recordEvents(
        change,
        inserted.flatMap(({ runId }) => events.get(runId) ?? []),
      );
    });
  }

  /** The clock has stepped back, so runs now close before the cursor. */
  async #rewind(tenantId: string): Promise<void> {
    const sinceTime = timeFromNow(-LONGEST_LAG_MS);
    this.#watched.delete(tenantId);
    await this.database.transaction(async ({ db }) => {
      await db.deleteFrom('workflowEndCursors').where('tenantId', '=', tenantId).execute();
      await db.updateTable('triggers').set({ sinceTime }).where('tenantId', '=', tenantId).execute();
    });
  }

  async #moveCursor(tenantId: string, checkedUntil: string): Promise<void> {
    await this.database.transaction(async ({ db }) => {
      await db
        .insertInto('workflowEndCursors')
        .values({ tenantId, checkedUntil })
        .onConflict((conflict) => conflict.column('tenantId').doUpdateSet({ checkedUntil }))
        .execute();
      await db
        .deleteFrom('workflowEnds')
        .where('tenantId', '=', tenantId)
        .where('closedAt', '<', olderThan(KEEP_SEEN_MS))
        .execute();
    });
  }
}

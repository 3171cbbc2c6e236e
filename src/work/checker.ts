import type { Logger } from 'pino';
import { getTenant } from '../access/index.js';
import { allOrFirstError, type Closable, describeError, LOOK_ANYWAY_MS, Loop, msUntil } from '../background/loop.js';
import { type Database, WaybillError } from '../database/index.js';
import { type Namespaces, pagesOfRuns, quotedList, type Run, type TenantParts } from '../temporal/index.js';
import {
  type Check,
  type CheckResult,
  CHECKS_CHANNEL,
  nextCheckTime,
  settleChecks,
  takeChecks,
} from './check-queue.js';
import { auditWorkLists, rebuild, requestedRebuilds } from './rebuild.js';
import { dropClosedWork, reconcile } from './reconcile.js';

/** A worker may have to replay a run to answer, so only a few are asked at once. */
const CHECKS_AT_ONCE = 16;
/** A query that fails after this long had no worker to take it. Its task queue is then left alone for a while. */
const NO_WORKER_AFTER_MS = 5000;
const REST_MS = 30_000;
const PATROL_EVERY_MS = 60_000;
const PATROL_ROWS = 200;

/** Works off the queue of checks, and finds what belongs in it. Every process may run one at once. */
export class WorkChecker implements Closable {
  readonly #loop: Loop;
  readonly #closing = new AbortController();
  readonly #restingUntilMs = new Map<string, number>();
  #auditedMs = -Infinity;
  #patrol = { atMs: -Infinity, sequence: 0 };

  constructor(
    private readonly database: Database,
    private readonly namespaces: Namespaces,
    private readonly log: Logger,
  ) {
    const wakeOn = { database, channel: CHECKS_CHANNEL };
    this.#loop = new Loop({ purpose: 'check the work list', everyMs: LOOK_ANYWAY_MS, log, wakeOn }, async () => {
      // One tenant whose namespace cannot be used must not keep the others' checks waiting.
      let waitMs = 0;
      await allOrFirstError([this.#findDoubts(), this.#checkDue().then((dueInMs) => (waitMs = dueInMs))]);
      return waitMs;
    });
  }

  close(): Promise<void> {
    this.#closing.abort();
    return this.#loop.close();
  }

  async #partsOf(tenantId: string): Promise<TenantParts> {
    const tenant = await getTenant(this.database, tenantId);
    return {
      database: this.database,
      tenant,
      namespace: (await this.namespaces.of(tenant)).until(this.#closing.signal),
    };
  }

  async #findDoubts(): Promise<void> {
    const nowMs = performance.now();
    if (nowMs - this.#auditedMs >= LOOK_ANYWAY_MS) {
      this.#auditedMs = nowMs;
      await auditWorkLists(this.database, this.log);
    }
    const rebuilds = (await requestedRebuilds(this.database)).map(async ({ tenantId, rebuildAskedAt }) =>
      rebuild(await this.#partsOf(tenantId), rebuildAskedAt),
    );
    await allOrFirstError([...rebuilds, ...(nowMs - this.#patrol.atMs >= PATROL_EVERY_MS ? [this.#patrolSome()] : [])]);
  }

  /** Goes round all work, for runs that the watcher cannot see close, such as one that was deleted. */
  async #patrolSome(): Promise<void> {
    const all = this.database.db.selectFrom('work').selectAll().orderBy('sequence');
    const rows = await all.where('sequence', '>', this.#patrol.sequence).limit(PATROL_ROWS).execute();
    this.#patrol = { atMs: performance.now(), sequence: rows[PATROL_ROWS - 1]?.sequence ?? 0 };
    const patrolTenant = async (tenantId: string): Promise<void> => {
      const parts = await this.#partsOf(tenantId);
      const own = rows.filter((row) => row.tenantId === tenantId);
      const query = `WorkflowId IN ${quotedList(new Set(own.map(({ workflowId }) => workflowId)))} AND ExecutionStatus = 'Running'`;
      const running = new Set<string>();
      for await (const runs of pagesOfRuns(parts.namespace, query)) for (const { runId } of runs) running.add(runId);
      await dropClosedWork(
        parts,
        own.filter(({ runId }) => !running.has(runId)),
      );
    };
    await allOrFirstError([...new Set(rows.map(({ tenantId }) => tenantId))].map(patrolTenant));
  }

  /** Gives the time until more is due. */
  async #checkDue(): Promise<number> {
    const waitMs = msUntil(await nextCheckTime(this.database));
    if (waitMs > 0) return waitMs;
    const checks = await takeChecks(this.database, CHECKS_AT_ONCE);
    await settleChecks(
      this.database,
      await Promise.all(checks.map(async (check): Promise<[Check, CheckResult]> => [check, await this.#check(check)])),
    );
    return 0;
  }

  async #check({ tenantId, workflowId }: Check): Promise<CheckResult> {
    try {
      const parts = await this.#partsOf(tenantId);
      return { againAt: await reconcile(parts, workflowId, (run, query) => this.#unlessResting(tenantId, run, query)) };
    } catch (error) {
      if (!(error instanceof WaybillError)) throw error;
      return { error: describeError(error) };
    }
  }

  async #unlessResting<Answer>(tenantId: string, { taskQueue }: Run, query: () => Promise<Answer>): Promise<Answer> {
    const queue = `${tenantId} ${taskQueue}`;
    const startMs = performance.now();
    const noWorker = new WaybillError('UNAVAILABLE', `No worker of the task queue ${taskQueue} answers.`);
    if ((this.#restingUntilMs.get(queue) ?? 0) > startMs) throw noWorker;
    this.#restingUntilMs.delete(queue);
    try {
      return await query();
    } catch (error) {
      if (performance.now() - startMs < NO_WORKER_AFTER_MS) throw error;
      this.#restingUntilMs.set(queue, performance.now() + REST_MS);
      throw noWorker;
    }
  }
}

import { systemCaller } from '../access/index.js';
import { listRegistrations } from '../events/index.js';
import { batches, timeFromNow } from '../database/index.js';
import { allOrFirstError } from '../background/loop.js';
import { isReset, pagesOfRuns, quoted, type Run } from '../temporal/index.js';
import { syncWork, type TenantParts } from './reconcile.js';

/** By now the engine lists a new run, and most have ended or reported their work, and need no closer look. */
const SETTLES_MS = 3000;
const FIRST_LOOK_BACK_MS = 600_000;
const MAX_WAITING_WORKFLOWS = 1000;

/**
 * Lists the work of one tenant's runs that were made by a reset. Such a run replays its reports without sending them,
 * and if the run before it had closed, no row is left to lead to it.
 */
export class ResetRuns {
  #lookedUntil = timeFromNow(-FIRST_LOOK_BACK_MS);
  /** The workflows that have still to be asked, as when their worker is down. */
  readonly #waiting = new Set<string>();

  async look(parts: TenantParts): Promise<void> {
    const until = timeFromNow(-SETTLES_MS);
    const registrations = await listRegistrations(parts.database.scope(systemCaller(parts.tenant)));
    for (const names of batches(registrations.map(({ name }) => quoted(name)))) {
      const started = `StartTime >= ${quoted(this.#lookedUntil)} AND StartTime < ${quoted(until)}`;
      const query = `ExecutionStatus = 'Running' AND ${started} AND WorkflowType IN (${names.join(', ')})`;
      for await (const runs of pagesOfRuns(parts.namespace, query)) await this.#note(parts, runs);
    }
    this.#lookedUntil = until;
    await allOrFirstError(
      [...this.#waiting].map(async (workflowId) => {
        await syncWork(parts, workflowId);
        this.#waiting.delete(workflowId);
      }),
    );
  }

  async #note({ database, tenant, namespace }: TenantParts, runs: Run[]): Promise<void> {
    const workflowIds = runs.map(({ workflowId }) => workflowId);
    const rows = await database.db
      .selectFrom('work')
      .select('runId')
      .where('tenantId', '=', tenant.id)
      .where('workflowId', 'in', workflowIds)
      .execute();
    const listed = new Set(rows.map(({ runId }) => runId));
    for (const run of runs) {
      if (listed.has(run.runId) || this.#waiting.size === MAX_WAITING_WORKFLOWS) continue;
      if (await isReset(namespace, run)) this.#waiting.add(run.workflowId);
    }
  }
}

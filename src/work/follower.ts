import { systemCaller } from '../access/index.js';
import type { Database } from '../database/index.js';
import { registeredNames, TRIGGERS_CHANNEL } from '../events/index.js';
import { isReset, type Run, type RunFollower, type TenantParts } from '../temporal/index.js';
import { queueChecks } from './check-queue.js';
import { dropClosedWork } from './reconcile.js';
import { type Work, WORK_CHANNEL } from './work-rows.js';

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

/** The rows that these very runs reported. */
async function rowsOf({ database, tenant }: TenantParts, runs: Run[]): Promise<Work[]> {
  const workflowIds = runs.map(({ workflowId }) => workflowId);
  const runIds = new Set(runs.map(({ runId }) => runId));
  const rows = await database.db
    .selectFrom('work')
    .selectAll()
    .where('tenantId', '=', tenant.id)
    .where('workflowId', 'in', workflowIds)
    .execute();
  return rows.filter(({ runId }) => runIds.has(runId));
}

/** Keeps the work list in step with runs that close or are reset. */
export const workFollower: RunFollower = {
  channels: [WORK_CHANNEL, TRIGGERS_CHANNEL],

  async interest(database, tenant) {
    return { closed: await workflowNames(database, tenant.id), reset: await registeredNames(database, tenant.id) };
  },

  async onClosed(parts, runs) {
    await dropClosedWork(
      parts,
      (await rowsOf(parts, runs)).filter(({ state }) => state !== 'CONTINUING'),
    );
  },

  // A reset run replays its reports without sending them, and if the run before it had closed, no row leads to it.
  async onOpened(parts, runs) {
    const { database, tenant, namespace } = parts;
    const listed = new Set((await rowsOf(parts, runs)).map(({ runId }) => runId));
    for (const run of runs) {
      if (listed.has(run.runId) || !(await isReset(namespace, run))) continue;
      await database.change(systemCaller(tenant), (change) =>
        queueChecks(change, [{ workflowId: run.workflowId, dueAt: change.time }]),
      );
    }
  },
};

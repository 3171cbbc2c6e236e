// Makes the work list agree with the engine, for runs that ended or changed without saying so.
import { systemCaller, type Tenant } from '../access/index.js';
import { type Change, type Database, parseInput, timeFromNow } from '../database/index.js';
import { reportWorkInput, storeReport, type WorkReport } from './reports.js';
import { findRun, isOpen, type Namespace, NOT_RUNNING, queryRunning } from '../temporal/index.js';
import { deleteWork, updateWork, type Work, workOf } from './work-rows.js';

/** How long a new run has to offer again the work that its predecessor had. */
const HANDOVER_MS = 30_000;

export interface TenantParts {
  database: Database;
  tenant: Tenant;
  namespace: Namespace;
}

/** Acts on the rows that no report has touched since the engine was asked about them. */
async function changeUntouched(
  { database, tenant }: TenantParts,
  seen: Work[],
  act: (change: Change, work: Work) => Promise<unknown>,
): Promise<void> {
  if (seen.length === 0) return;
  await database.change(systemCaller(tenant), async (change) => {
    for (const { sequence, runId, revision, reportedAt } of seen) {
      const work = await change.db
        .selectFrom('work')
        .selectAll()
        .where((eb) => eb.and({ sequence, runId, revision, reportedAt }))
        .executeTakeFirst();
      if (work) await act(change, work);
    }
  });
}

/** Takes off the list whichever of these rows belong to runs that have closed. It needs no worker. */
export async function dropClosedWork(parts: TenantParts, rows: Work[]): Promise<void> {
  const ended = new Set<number>();
  const closed: Work[] = [];
  for (const work of rows) {
    const run = await findRun(parts.namespace, work.workflowId);
    if (!isOpen(run)) ended.add(work.sequence);
    if (!isOpen(run) || (run?.runId !== work.runId && work.state === 'OPEN')) closed.push(work);
  }
  await changeUntouched(parts, closed, (change, work) =>
    ended.has(work.sequence)
      ? deleteWork(change, work)
      : updateWork(change, work, { state: 'CONTINUING', reportedAt: change.time }),
  );
}

async function offeredWork(
  namespace: Namespace,
  workflowId: string,
): Promise<WorkReport[] | undefined | typeof NOT_RUNNING> {
  const run = await findRun(namespace, workflowId);
  if (!run || !isOpen(run)) return NOT_RUNNING;
  const { runId, firstRunId, name: workflowName } = run;
  const offers = await queryRunning(namespace, { workflowId, runId }, 'openWork');
  if (!Array.isArray(offers)) return undefined;
  const origin = { workflowId, workflowName, runId, firstRunId: firstRunId || runId };
  return offers.map((offer: object) => parseInput(reportWorkInput, { ...offer, ...origin }));
}

/** Asks the workflow which work it has on offer, and makes its rows say the same. */
export async function syncWork(parts: TenantParts, workflowId: string): Promise<void> {
  const { database, tenant, namespace } = parts;
  const seen = await workOf(database, tenant.id, workflowId);
  const offers = await offeredWork(namespace, workflowId);
  if (offers === NOT_RUNNING) return await changeUntouched(parts, seen, deleteWork);

  const offerOf = (work: Work): WorkReport | undefined => offers?.find(({ key }) => (key ?? '') === work.key);
  const isOver = ({ state, reportedAt }: Work): boolean =>
    state === 'CONTINUING' ? reportedAt < timeFromNow(-HANDOVER_MS) : state === 'FINISHED';
  const doubtful = seen.filter((work) =>
    offerOf(work) ? work.state !== 'OPEN' || work.runId !== offerOf(work)?.runId : isOver(work),
  );
  await changeUntouched(parts, doubtful, (change, work) => {
    const offer = offerOf(work);
    return offer ? storeReport(change, offer, work, offer.firstRunId === work.firstRunId) : deleteWork(change, work);
  });

  const unlisted = (offers ?? []).filter((offer) => !seen.some(({ key }) => key === (offer.key ?? '')));
  if (unlisted.length === 0) return;
  await database.change(systemCaller(tenant), async (change) => {
    const keys = new Set((await workOf(change, tenant.id, workflowId)).map(({ key }) => key));
    for (const offer of unlisted) if (!keys.has(offer.key ?? '')) await storeReport(change, offer, undefined, false);
  });
}

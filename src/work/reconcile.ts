// Makes one workflow's rows agree with the engine, for a run that ended or changed without saying so.
import { systemCaller } from '../access/index.js';
import { type Change, parseInput, timeFromNow } from '../database/index.js';
import {
  checkSameEngine,
  findRun,
  isOpen,
  type Namespace,
  NOT_RUNNING,
  queryRunning,
  type Run,
  type TenantParts,
} from '../temporal/index.js';
import { dropCheck, queueChecks } from './check-queue.js';
import { agreesWith, FINISH_SETTLES_MS, reportWorkInput, storeReport, type WorkReport } from './reports.js';
import { deleteWork, updateWork, type Work, workEnded, workOf } from './work-rows.js';

/** How long a row outlives its last report, once its workflow is found not to offer it. */
const GRACE_MS: Record<Work['state'], number> = {
  // An activity may report work a moment before its workflow knows of it.
  OPEN: 30_000,
  // A new run has this long to offer again what its predecessor had.
  CONTINUING: 30_000,
  FINISHED: FINISH_SETTLES_MS,
};
/** A reset run does not report its work, so it is asked this often until it offers it. */
const ASK_AGAIN_MS = 1000;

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

/** The workflow's latest run, if that is open. */
export async function findOpenRun(namespace: Namespace, workflowId: string): Promise<Run | undefined> {
  const run = await findRun(namespace, workflowId);
  if (!run) await checkSameEngine(namespace);
  return isOpen(run) ? run : undefined;
}

/** A workflow that the engine has never heard of may yet be started there again, and then goes on where it was. */
async function hasClosed(namespace: Namespace, workflowId: string): Promise<boolean> {
  const run = await findRun(namespace, workflowId);
  return run !== undefined && !isOpen(run);
}

async function dropEnded(change: Change, work: Work, isClosed: boolean): Promise<void> {
  await deleteWork(change, work);
  if (isClosed) workEnded.note(change, [work.workflowId]);
}

/** Takes off the list whichever of these rows belong to runs that have closed. It needs no worker. */
export async function dropClosedWork(parts: TenantParts, rows: Work[]): Promise<void> {
  const ended = new Map<number, boolean>();
  const closed: Work[] = [];
  for (const work of rows) {
    const run = await findOpenRun(parts.namespace, work.workflowId);
    if (!run) ended.set(work.sequence, await hasClosed(parts.namespace, work.workflowId));
    if (!run || (run.runId !== work.runId && work.state === 'OPEN')) closed.push(work);
  }
  await changeUntouched(parts, closed, async (change, work) => {
    const { workflowId } = work;
    if (ended.has(work.sequence)) {
      await dropEnded(change, work, ended.get(work.sequence)!);
      await dropCheck(change, workflowId);
    } else {
      await updateWork(change, work, { state: 'CONTINUING', reportedAt: change.time });
      await queueChecks(change, [{ workflowId, dueAt: change.time }]);
    }
  });
}

/** Undefined when the run does not answer `openWork`. */
async function offersOf(namespace: Namespace, run: Run): Promise<Map<string, WorkReport> | undefined> {
  const { workflowId, runId, firstRunId, name: workflowName } = run;
  const answer = await queryRunning(namespace, { workflowId, runId }, 'openWork');
  if (answer === NOT_RUNNING || !Array.isArray(answer)) return undefined;
  const origin = { workflowId, workflowName, runId, firstRunId: firstRunId || runId };
  const offers = answer.map((offer: object) => parseInput(reportWorkInput, { ...offer, ...origin }));
  return new Map(offers.filter(({ finished }) => !finished).map((offer) => [offer.key ?? '', offer]));
}

/** A report that came while the workflow was being asked is newer than its answer. */
function needsUpdate(work: Work, offer: WorkReport): boolean {
  const isNewer = work.state === 'OPEN' && work.runId === offer.runId && work.revision > (offer.revision ?? 0);
  return !isNewer && !agreesWith(work, offer);
}

/**
 * Asks the workflow which work it has on offer, and makes its rows say the same. Claims stay. Gives the time at which it
 * should be asked again, if some row is still in doubt. `ask` may put a guard around the one call that needs a worker.
 */
export async function reconcile(
  parts: TenantParts,
  workflowId: string,
  ask: <Answer>(run: Run, query: () => Promise<Answer>) => Promise<Answer> = (_run, query) => query(),
): Promise<string | undefined> {
  const { database, tenant, namespace } = parts;
  const seen = await workOf(database, tenant.id, workflowId);
  const run = await findOpenRun(namespace, workflowId);
  if (!run) {
    const isClosed = seen.length > 0 && (await hasClosed(namespace, workflowId));
    await changeUntouched(parts, seen, (change, work) => dropEnded(change, work, isClosed));
    return undefined;
  }
  const offers = await ask(run, () => offersOf(namespace, run));

  const outdated = seen.filter((work) => offers?.has(work.key) && needsUpdate(work, offers.get(work.key)!));
  await changeUntouched(parts, outdated, (change, work) => {
    const offer = offers!.get(work.key)!;
    return storeReport(change, offer, work, offer.firstRunId === work.firstRunId);
  });

  const unlisted = [...(offers ?? [])].filter(([key]) => !seen.some((work) => work.key === key));
  if (unlisted.length > 0) {
    await database.change(systemCaller(tenant), async (change) => {
      const keys = new Set((await workOf(change, tenant.id, workflowId)).map(({ key }) => key));
      for (const [key, offer] of unlisted) if (!keys.has(key)) await storeReport(change, offer, undefined, false);
    });
  }

  // A run that does not answer the query is believed about what it reported itself.
  const doubtful = seen.filter((work) =>
    offers ? !offers.has(work.key) : work.state !== 'OPEN' || work.runId !== run.runId,
  );
  const nowMs = Date.now();
  // A report that seems to come from the future was made before the clock stepped back.
  const graceLeftMs = ({ state, reportedAt }: Work): number =>
    GRACE_MS[state] - Math.abs(nowMs - Date.parse(reportedAt));
  await changeUntouched(
    parts,
    doubtful.filter((work) => graceLeftMs(work) <= 0),
    deleteWork,
  );
  const waitsMs = doubtful
    .filter((work) => graceLeftMs(work) > 0)
    .map((work) => (work.state === 'CONTINUING' ? 0 : graceLeftMs(work)));
  return waitsMs.length > 0 ? timeFromNow(Math.max(Math.min(...waitsMs), ASK_AGAIN_MS)) : undefined;
}

/** Reconciles now, and leaves what is still in doubt to the queue of checks. Gives the workflow's open work. */
export async function syncWork(parts: TenantParts, workflowId: string): Promise<Work[]> {
  const { database, tenant } = parts;
  const dueAt = await reconcile(parts, workflowId);
  if (dueAt) await database.change(systemCaller(tenant), (change) => queueChecks(change, [{ workflowId, dueAt }]));
  return (await workOf(database, tenant.id, workflowId)).filter(({ state }) => state === 'OPEN');
}

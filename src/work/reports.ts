import { z } from 'zod';
import { resolveSite, users } from '../access/index.js';
import {
  type Change,
  codeInput,
  findEntities,
  idInput,
  timeFromNow,
  timeInput,
  WaybillError,
} from '../database/index.js';
import { workTitleInput } from '../events/index.js';
import { queueChecks } from './check-queue.js';
import { insertWork, NO_DUE_TIME, UNCLAIMED, updateWork, type Work, workOf } from './work-rows.js';

const DEFAULT_PRIORITY = 3;
const DEFAULT_IDLE_AFTER_MS = 15 * 60_000;
const MAX_IDLE_AFTER_MS = 24 * 86_400_000;
const MAX_WORK_PER_WORKFLOW = 1000;
/** By now the workflow task that reported the end of some work has been stored, or has failed. */
export const FINISH_SETTLES_MS = 10_000;

export const workKeyInput = z.string().max(200);
const priorityInput = z.int().min(1).max(5);

export const reportWorkInput = z
  .object({
    workflowId: idInput,
    workflowName: z.string().min(1).max(1000),
    runId: idInput,
    firstRunId: idInput.nullish().describe('The first run of the chain. A claim lasts as long as this stays the same.'),
    key: workKeyInput.nullish().describe('Tells apart several pieces of work of one workflow.'),
    revision: z.int32().min(0).nullish().describe('Grows with each report of a run, so that a late one is ignored.'),
    title: workTitleInput,
    role: codeInput.nullish(),
    site: codeInput.nullish().describe("A site's id or code. People of other sites are not offered the work."),
    assignee: idInput.nullish().describe("A user's id, e-mail address or name."),
    priority: priorityInput.nullish().describe('From 1 (most urgent) to 5. Default: 3.'),
    dueAt: timeInput.nullish(),
    idleAfterMs: z.int().min(1).max(MAX_IDLE_AFTER_MS).nullish().describe('Default: 15 minutes.'),
    finished: z.boolean().nullish(),
  })
  .refine(({ role, assignee, finished }) => role || assignee || finished, 'Work needs a role or an assignee.')
  .meta({ title: 'ReportWorkInput', description: 'The whole state of one piece of work.' });

export type WorkReport = z.output<typeof reportWorkInput>;

/** The id of the person with that id, e-mail address or name. */
export async function resolveUser({ db, caller }: Change, reference: string): Promise<string> {
  const people = db
    .selectFrom('users')
    .select('id')
    .where('tenantId', '=', caller.tenantId)
    .where('deletedAt', 'is', null)
    .limit(2);
  for (const column of ['id', 'email', 'name'] as const) {
    const found = await people.where(column, '=', column === 'email' ? reference.toLowerCase() : reference).execute();
    if (found.length === 1) return found[0]!.id;
    if (found.length > 1)
      throw new WaybillError('BAD_USER_INPUT', `Several users are named "${reference}". Give an id.`);
  }
  throw new WaybillError('NOT_FOUND', `There is no user "${reference}".`);
}

/** The person whom a report names. If they have been deleted, work that has a role is left to that role. */
async function holderOf(change: Change, { assignee, role, finished }: WorkReport): Promise<Partial<Work>> {
  if (assignee == null || finished) return {};
  const [named] = role ? await findEntities(change, users, 'id', [assignee], { includeDeleted: true }) : [];
  return named?.deletedAt ? {} : { assigneeId: await resolveUser(change, assignee), claimedAt: change.time };
}

/** The columns that follow from the report alone. */
function factsOf(report: WorkReport) {
  return {
    workflowName: report.workflowName,
    runId: report.runId,
    firstRunId: report.firstRunId ?? report.runId,
    title: JSON.stringify(report.title),
    priority: report.priority ?? DEFAULT_PRIORITY,
    dueAt: report.dueAt ?? NO_DUE_TIME,
    idleAfterMs: report.idleAfterMs ?? DEFAULT_IDLE_AFTER_MS,
    state: report.finished ? ('FINISHED' as const) : ('OPEN' as const),
  };
}

function offeredToOf({ role = null, assignee = null, site }: WorkReport): string {
  // Stored rows of work with no site have two entries, and a difference would end their claims.
  return JSON.stringify(site ? [role, assignee, site] : [role, assignee]);
}

export function agreesWith(work: Work, report: WorkReport): boolean {
  const said = { ...factsOf(report), offeredTo: offeredToOf(report) };
  return Object.entries(said).every(([column, value]) => work[column as keyof Work] === value);
}

/** Writes what a workflow says of its work. `mayKeepClaim` is false when the row held other work of the same key. */
export async function storeReport(
  change: Change,
  report: WorkReport,
  existing: Work | undefined,
  mayKeepClaim: boolean,
): Promise<Work> {
  const { workflowId, role = null } = report;
  const facts = { ...factsOf(report), revision: report.revision ?? 0, reportedAt: change.time };
  const offeredTo = offeredToOf(report);
  if (report.finished) await queueChecks(change, [{ workflowId, dueAt: timeFromNow(FINISH_SETTLES_MS) }]);
  if (existing && (report.finished || (mayKeepClaim && existing.offeredTo === offeredTo))) {
    return await updateWork(change, existing, facts);
  }

  const holder = await holderOf(change, report);
  const siteId = (await resolveSite(change, report.finished ? null : report.site)) ?? null;
  const values = { ...facts, role, siteId, offeredTo, offeredAt: change.time, ...UNCLAIMED, ...holder };
  if (existing) return await updateWork(change, existing, values);
  return await insertWork(change, { ...values, tenantId: change.caller.tenantId, workflowId, key: report.key ?? '' });
}

/** Puts work on the list, changes it, or takes it off. Repeating a report changes nothing. */
export async function reportWork(change: Change, report: WorkReport): Promise<void> {
  const all = await workOf(change, change.caller.tenantId, report.workflowId);
  const existing = all.find(({ key }) => key === (report.key ?? ''));
  if (existing?.runId === report.runId && existing.revision > (report.revision ?? 0)) return;
  if (!existing && all.filter(({ state }) => state === 'OPEN').length >= MAX_WORK_PER_WORKFLOW) {
    throw new WaybillError(
      'BAD_USER_INPUT',
      `A workflow may have at most ${MAX_WORK_PER_WORKFLOW} pieces of open work.`,
    );
  }
  const isSameWork = existing?.state !== 'FINISHED' && existing?.firstRunId === (report.firstRunId ?? report.runId);
  await storeReport(change, report, existing, isSameWork);
}

import { z } from 'zod';
import { hasAccess } from '../access/index.js';
import {
  type Database,
  derivedId,
  idInput,
  jsonInput,
  newId,
  timeFromNow,
  type WaybillError,
} from '../database/index.js';
import { findRun, noSuchWorkflow } from '../temporal/index.js';
import { answerBySignal, recallSignal } from './answer-by-signal.js';
import { answerByUpdate, NO_UPDATE_HANDLER, recallUpdate } from './answer-by-update.js';
import { notAssignee, openStep, staleStep } from './steps.js';
import type { Submission, Verdict } from './submission.js';
import { idleTime, type Work, WORK_CHANNEL, type WorkNotice, workOf } from './work-rows.js';

type Parts = Pick<Submission, 'database' | 'namespace' | 'caller'>;

export const userDataInput = z
  .object({ workflowId: idInput, stepId: idInput, data: jsonInput })
  .meta({ title: 'UserDataInput' });

/** Keeps the claims from going idle. Most answers find that there is nothing to write. */
async function showActivity({ db }: Database, held: Work[]): Promise<void> {
  for (const work of held) {
    if (work.idleAt === null || work.idleAt >= timeFromNow(work.idleAfterMs)) continue;
    await db
      .updateTable('work')
      .set({ idleAt: idleTime(work) })
      .where('sequence', '=', work.sequence)
      .where('idleAt', '=', work.idleAt)
      .execute();
  }
}

function announceStep({ database, caller, workflowId, held }: Submission, { next }: Verdict): void {
  const key = next?.work ?? held[0]?.key ?? '';
  const notice: WorkNotice = {
    tenantId: caller.tenantId,
    workflowId,
    key,
    kind: 'STEP',
    roles: [],
    userIds: [caller.userId],
  };
  // The reply does not wait for this, and is no less true if it fails.
  database.notify(WORK_CHANNEL, JSON.stringify(notice)).catch(() => {});
}

async function submissionOf(
  parts: Parts,
  { workflowId, stepId, data }: z.output<typeof userDataInput>,
  idempotencyKey: string | undefined,
): Promise<Submission> {
  const { database, caller } = parts;
  const listed = await workOf(database, caller.tenantId, workflowId);
  const held = listed.filter(({ assigneeId }) => assigneeId === caller.userId);
  const user = { id: caller.userId, name: caller.name };
  const answerId = derivedId(stepId, data, caller.userId);
  const submissionId = idempotencyKey === undefined ? newId() : derivedId(idempotencyKey, answerId);
  const answer = { stepId, data, user, work: held.map(({ key }) => key), submissionId };
  return { ...parts, workflowId, listed, held, answerId, answer };
}

/** A workflow that lists no work has no assignee, and whoever could signal it may answer it. */
function mayAnswer({ caller, listed, held }: Submission): boolean {
  return held.length > 0 || (listed.length === 0 && hasAccess(caller, 'writer'));
}

/** The workflow's verdict. Undefined unless the step is open, and the caller's to answer. */
async function deliver(submission: Submission): Promise<Verdict | undefined> {
  if (!mayAnswer(submission)) return undefined;
  await showActivity(submission.database, submission.held);
  const byUpdate = await answerByUpdate(submission);
  const verdict = byUpdate === NO_UPDATE_HANDLER ? await answerBySignal(submission) : byUpdate;
  if (verdict?.accepted && !verdict.finished) announceStep(submission, verdict);
  return verdict;
}

/** The verdict that this answer had, if it was accepted before, as a signal or as an update. */
async function recall(submission: Submission): Promise<Verdict | undefined> {
  return (await recallSignal(submission)) ?? (await recallUpdate(submission));
}

/** Why an answer could be neither delivered nor recalled. */
async function refusalOf(submission: Submission): Promise<WaybillError> {
  const { namespace, workflowId, listed, answer } = submission;
  const isOutsider = !mayAnswer(submission);
  if (isOutsider && listed.some(({ state }) => state === 'OPEN')) return notAssignee();
  if (!(await findRun(namespace, workflowId))) return noSuchWorkflow(workflowId);
  const isOthersStep = isOutsider && (await openStep(namespace, workflowId, undefined))?.stepId === answer.stepId;
  return isOthersStep ? notAssignee() : staleStep(answer.stepId);
}

/** Answers the open step and returns the next. A repeat of an accepted answer gets the first result. */
export async function answerStep(
  parts: Parts,
  input: z.output<typeof userDataInput>,
  idempotencyKey?: string,
): Promise<Verdict> {
  const submission = await submissionOf(parts, input, idempotencyKey);
  const verdict = (await deliver(submission)) ?? (await recall(submission));
  if (!verdict) throw await refusalOf(submission);
  return verdict;
}

import { z } from 'zod';
import { hasAccess } from '../access/index.js';
import {
  type Caller,
  type Database,
  derivedId,
  idInput,
  jsonInput,
  newId,
  timeFromNow,
  WaybillError,
} from '../database/index.js';
import { findRun, type Namespace } from '../temporal/index.js';
import { answerBySignal, recallSignal } from './answer-by-signal.js';
import { answerByUpdate, recallUpdate } from './answer-by-update.js';
import { notAssignee, openStep, staleStep } from './steps.js';
import type { Submission, Verdict } from './submission.js';
import { idleTime, type Work, WORK_CHANNEL, type WorkNotice, workOf } from './work-rows.js';

export const userDataInput = z
  .object({ workflowId: idInput, stepId: idInput, data: jsonInput })
  .meta({ title: 'UserDataInput' });

async function send(submission: Submission): Promise<Verdict | undefined> {
  const byUpdate = await answerByUpdate(submission);
  const verdict = byUpdate === 'no handler' ? await answerBySignal(submission) : byUpdate;
  return verdict === 'not open' ? undefined : verdict;
}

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

/** Answers the open step and returns the next. A repeat of an accepted answer gets the first result. */
export async function answerStep(
  parts: { database: Database; namespace: Namespace; caller: Caller },
  { workflowId, stepId, data }: z.output<typeof userDataInput>,
  idempotencyKey?: string,
): Promise<Verdict> {
  const { database, namespace, caller } = parts;
  const all = await workOf(database, caller.tenantId, workflowId);
  const held = all.filter(({ assigneeId }) => assigneeId === caller.userId);
  const user = { id: caller.userId, name: caller.name };
  const answerId = derivedId(stepId, data, caller.userId);
  const submissionId = idempotencyKey === undefined ? newId() : derivedId(idempotencyKey, answerId);
  const submission: Submission = {
    ...parts,
    workflowId,
    held,
    answerId,
    answer: { stepId, data, user, work: held.map(({ key }) => key), submissionId },
  };

  // A workflow that lists no work has no assignee, and whoever could signal it may answer it.
  const mayAnswer = held.length > 0 || (all.length === 0 && hasAccess(caller, 'writer'));
  await showActivity(database, held);
  const verdict = mayAnswer ? await send(submission) : undefined;
  if (verdict?.accepted && !verdict.finished) announceStep(submission, verdict);
  const result = verdict ?? (await recallSignal(submission)) ?? (await recallUpdate(submission));
  if (result) return result;

  if (!mayAnswer && all.some(({ state }) => state === 'OPEN')) throw notAssignee();
  if (!(await findRun(namespace, workflowId)))
    throw new WaybillError('NOT_FOUND', `There is no workflow ${workflowId}.`);
  if (!mayAnswer && (await openStep(namespace, workflowId, undefined))?.stepId === stepId) throw notAssignee();
  throw staleStep(stepId);
}

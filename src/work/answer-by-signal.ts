import { setTimeout as sleep } from 'node:timers/promises';
import { derivedId, timeFromNow, WaybillError } from '../database/index.js';
import { schemaErrors } from './schema-errors.js';
import { queryStep, type ShownStep, staleStep } from './steps.js';
import { findRun, isOpen, NOT_RUNNING, signalOnce } from '../temporal/index.js';
import { accepted, refused, type Submission, type Verdict } from './submission.js';
import { workOf } from './work-rows.js';

const PATIENCE_MS = 10_000;
const FIRST_POLL_MS = 5;
const LAST_POLL_MS = 250;

function rowKey({ caller, workflowId, answer }: Submission): { tenantId: string; id: string } {
  return { tenantId: caller.tenantId, id: derivedId(workflowId, answer.stepId) };
}

function lastAnswer(submission: Submission, db = submission.database.db) {
  return db
    .selectFrom('signalledAnswers')
    .selectAll()
    .where((eb) => eb.and(rowKey(submission)))
    .executeTakeFirst();
}

/**
 * A signal cannot be refused, and a simple workflow takes each as the answer to whatever is open. So only one answer
 * to a step is under way at a time. Returns the id to signal under, or undefined if the step was answered meanwhile.
 */
function reserve(submission: Submission, seenOpenAt: string): Promise<string | undefined> {
  const { database, caller, answerId, answer } = submission;
  return database.change(caller, async ({ db, time }) => {
    const last = await lastAnswer(submission, db);
    if (last?.result === null) {
      if (last.answerId === answerId) return last.submissionId;
      if (last.answeredAt > timeFromNow(-PATIENCE_MS)) {
        throw new WaybillError('CONFLICT', 'The workflow is still taking another answer to this step.');
      }
    } else if (last && (last.answeredAt >= seenOpenAt || last.submissionId === answer.submissionId)) {
      // A step without an id of its own looks the same each time it opens, and a repeat must not answer it again.
      return undefined;
    }
    const values = { answerId, submissionId: answer.submissionId, result: null, answeredAt: time };
    await db
      .insertInto('signalledAnswers')
      .values({ ...rowKey(submission), ...values })
      .onConflict((conflict) => conflict.columns(['tenantId', 'id']).doUpdateSet(values))
      .execute();
    return answer.submissionId;
  });
}

async function watch(submission: Submission, key: string | undefined, submissionId: string): Promise<Verdict> {
  const { database, namespace, caller, workflowId, answer, held } = submission;
  const deadlineMs = Date.now() + PATIENCE_MS;
  for (let pauseMs = FIRST_POLL_MS; ; pauseMs = Math.min(pauseMs * 2, LAST_POLL_MS)) {
    const step = await queryStep(namespace, workflowId, key);
    if (step === NOT_RUNNING) return accepted(null, true);
    if (step?.stepId === answer.stepId) {
      if (step.errors?.length && (step.submissionId ?? submissionId) === submissionId)
        return refused(step, step.errors);
    } else {
      const work = (await workOf(database, caller.tenantId, workflowId)).find((row) => row.key === key);
      if (held.length > 0 && (work?.state === 'FINISHED' || work?.assigneeId !== caller.userId))
        return accepted(null, true);
      // A query can be answered in the very task that ends the run, with a step that will never open.
      if (step && !isOpen(await findRun(namespace, workflowId))) return accepted(null, true);
      if (step || Date.now() > deadlineMs) return accepted(step, false);
    }
    if (Date.now() > deadlineMs) {
      throw new WaybillError(
        'UNAVAILABLE',
        'The workflow has not reacted to the answer yet. Send the same answer again.',
      );
    }
    await sleep(pauseMs);
  }
}

async function conclude(submission: Submission, key: string | undefined, submissionId: string): Promise<Verdict> {
  const verdict = await watch(submission, key, submissionId);
  const { db } = submission.database;
  const row = { ...rowKey(submission), submissionId };
  if (!verdict.accepted) {
    await db
      .deleteFrom('signalledAnswers')
      .where((eb) => eb.and(row))
      .execute();
    return verdict;
  }
  await db
    .updateTable('signalledAnswers')
    .set({ result: JSON.stringify(verdict), answeredAt: timeFromNow() })
    .where((eb) => eb.and(row))
    .where('result', 'is', null)
    .execute();
  return verdict;
}

/** The result of this answer, if it is the one that ended its step. */
export async function recallSignal(submission: Submission): Promise<Verdict | undefined> {
  const last = await lastAnswer(submission);
  if (last?.answerId !== submission.answerId) return undefined;
  // No result means that the process that signalled died before it saw one.
  if (last.result === null) return await conclude(submission, submission.held[0]?.key, last.submissionId);
  return JSON.parse(last.result) as Verdict;
}

/** For a workflow that has only the signal: checks the answer, signals it, and waits for the step to change. */
export async function answerBySignal(submission: Submission): Promise<Verdict | undefined> {
  const { namespace, workflowId, answer, held } = submission;
  const seenOpenAt = timeFromNow();
  let open: { key: string | undefined; step: ShownStep } | undefined;
  for (const key of held.length > 0 ? answer.work : [undefined]) {
    const step = await queryStep(namespace, workflowId, key);
    if (step !== NOT_RUNNING && step?.stepId === answer.stepId) open = { key, step };
  }
  if (!open) return undefined;
  const errors = await schemaErrors(open.step.inputSchema, answer.data);
  if (errors.length > 0) return refused(open.step, errors);

  const submissionId = await reserve(submission, seenOpenAt);
  if (submissionId === undefined) return undefined;
  const signal = { workflowId, signal: 'userDataInput', args: [{ ...answer, submissionId }], requestId: submissionId };
  if (await signalOnce(namespace, signal)) return await conclude(submission, open.key, submissionId);
  await submission.database.db
    .deleteFrom('signalledAnswers')
    .where((eb) => eb.and(rowKey(submission)))
    .execute();
  throw staleStep(answer.stepId);
}

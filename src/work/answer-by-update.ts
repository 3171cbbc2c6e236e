import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { WaybillError } from '../database/index.js';
import { textSchema } from '../events/index.js';
import { NOT_ASSIGNEE, STALE_STEP } from '../sdk/workflow/failure-types.js';
import {
  earlierRunIds,
  findRun,
  findUpdate,
  fromPayload,
  hasStatus,
  NOT_RUNNING,
  RUN_ENDED,
  sendUpdate,
  Status,
  type UpdateOutcome,
  type UpdateReply,
} from '../temporal/index.js';
import { notAssignee, openStep, queryStep, readStep, staleStep } from './steps.js';
import { accepted, refused, type Submission, type Verdict } from './submission.js';
import { workOf } from './work-rows.js';

const UPDATE_TIMEOUT_MS = 20_000;
/** How often one and the same answer is judged anew. After that, its last refusal stands. */
const MAX_TRIES = 25;
const NEW_RUN_PATIENCE_MS = 5000;
const RECALL_MS = 86_400_000;
const MAX_RECALLED_RUNS = 5;
/** Each SDK has its own words for an update that has no handler. */
const NO_HANDLER =
  /no registered handler|expected but not found|unknown update|no update handler|not (found|registered).*known updates/i;

export const NO_UPDATE_HANDLER = Symbol('no update handler');

const resultSchema = z.object({
  accepted: z.boolean(),
  errors: z.array(textSchema).nullish(),
  next: z.unknown().optional(),
  finished: z.boolean().nullish(),
  submissionId: z.string().nullish(),
});

function readResult(reply: UpdateOutcome): Verdict & { submissionId?: string | null } {
  const { data: result, error } = resultSchema.safeParse(fromPayload(reply.success?.payloads?.[0]));
  if (!result) throw new WaybillError('CONFLICT', `The workflow's reply is malformed: ${z.prettifyError(error)}`);
  return { ...result, errors: result.errors ?? [], next: readStep(result.next), finished: result.finished ?? false };
}

/** Whatever keeps an update from having an outcome now, the person is to send the same answer again. */
async function outcomeOf(call: Promise<UpdateReply>): Promise<UpdateOutcome | undefined> {
  const reply = await call.catch((error: unknown) => {
    // Temporal refuses new updates for a run whose code is failing, or that has had too many.
    throw hasStatus(error, Status.FAILED_PRECONDITION) ? new WaybillError('UNAVAILABLE', error.reason) : error;
  });
  if (reply !== 'pending') return reply;
  throw new WaybillError('UNAVAILABLE', 'The workflow has not replied yet. Send the same answer again.');
}

/** The run took the answer and closed before it could reply. */
async function afterRunEnded(submission: Submission, reply: UpdateOutcome): Promise<Verdict> {
  const { database, namespace, caller, workflowId, answer, held } = submission;
  const run = await findRun(namespace, workflowId, reply.runId);
  if (run?.status === 'COMPLETED') return accepted(null, true);
  if (run?.status !== 'CONTINUED_AS_NEW') {
    throw staleStep(answer.stepId, `is over: its workflow ended as ${run?.status ?? 'unknown'}`);
  }
  for (const deadlineMs = Date.now() + NEW_RUN_PATIENCE_MS; ; await sleep(50)) {
    const step = await queryStep(namespace, workflowId, held[0]?.key);
    if (step === NOT_RUNNING) return accepted(null, true);
    if (!step && Date.now() < deadlineMs) continue;
    const work = (await workOf(database, caller.tenantId, workflowId)).find(({ key }) => key === held[0]?.key);
    const keepsWork = work ? work.assigneeId === caller.userId && work.state !== 'FINISHED' : step?.work === undefined;
    return keepsWork ? accepted(step, false) : accepted(null, true);
  }
}

/** The result that this answer had when it was accepted, by the latest run or one shortly before. */
export async function recallUpdate(submission: Submission): Promise<Verdict | undefined> {
  const { namespace, workflowId, answerId } = submission;
  const recallIn = async (runId?: string): Promise<Verdict | undefined> => {
    for (let turn = 0; turn < MAX_TRIES; turn++) {
      const reply = await outcomeOf(
        findUpdate(namespace, { workflowId, runId, updateId: `${answerId}-${turn}` }, UPDATE_TIMEOUT_MS),
      );
      if (reply?.failureType === RUN_ENDED) return await afterRunEnded(submission, reply);
      if (!reply?.success) return undefined;
      const result = readResult(reply);
      if (result.accepted) return result;
    }
    return undefined;
  };
  let verdict = await recallIn();
  if (verdict) return verdict;
  let count = 0;
  for await (const runId of earlierRunIds(namespace, workflowId, Date.now() - RECALL_MS)) {
    verdict = await recallIn(runId);
    if (verdict || ++count === MAX_RECALLED_RUNS) break;
  }
  return verdict;
}

/** Shows a refusal with the step that it concerns, or STALE_STEP when that step is over. */
async function refusalOfOpenStep({ namespace, workflowId, answer, held }: Submission, errors: Verdict['errors']) {
  for (const key of held.length > 0 ? answer.work : [undefined]) {
    const step = await openStep(namespace, workflowId, key);
    if (step?.stepId === answer.stepId) return refused(step, errors);
  }
  throw staleStep(answer.stepId);
}

/**
 * Sends the answer as an update: one call, and no write to the database. The update's id comes from the answer, so
 * Temporal itself gives a repeat the first result. Undefined when the step is not open.
 */
export async function answerByUpdate(submission: Submission): Promise<Verdict | typeof NO_UPDATE_HANDLER | undefined> {
  const { namespace, workflowId, answerId, answer } = submission;
  for (let turn = 0; ; turn++) {
    const update = { workflowId, updateId: `${answerId}-${turn}`, name: 'userDataInput', args: [answer] };
    const reply = await outcomeOf(sendUpdate(namespace, update, UPDATE_TIMEOUT_MS));
    const type = reply?.failureType;
    if (!reply || type === STALE_STEP) return undefined;
    if (type === NOT_ASSIGNEE) throw notAssignee();
    if (type === RUN_ENDED) return await afterRunEnded(submission, reply);
    if (reply.failure) {
      const message = reply.failure.message ?? '';
      return NO_HANDLER.test(message) ? NO_UPDATE_HANDLER : await refusalOfOpenStep(submission, [message]);
    }
    const result = readResult(reply);
    if (result.accepted || result.submissionId === answer.submissionId) return result;
    // A remembered refusal. What was wrong then may be right now, so the answer goes again under the next id.
    if (result.submissionId == null || turn + 1 === MAX_TRIES)
      return await refusalOfOpenStep(submission, result.errors);
  }
}

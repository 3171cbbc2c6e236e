import { setTimeout as sleep } from 'node:timers/promises';
import type { temporal } from '@temporalio/proto';
import { z } from 'zod';
import { WaybillError } from '../database/index.js';
import {
  earlierRunIds,
  findRun,
  fromPayload,
  hasStatus,
  IDENTITY,
  Status,
  toPayloads,
  unlessNotFound,
} from '../temporal/index.js';
import { NOT_ASSIGNEE, STALE_STEP } from '../sdk/workflow/failure-types.js';
import { NOT_RUNNING, notAssignee, openStep, queryStep, readStep, staleStep, textSchema } from './steps.js';
import { accepted, refused, type Submission, type Verdict } from './submission.js';
import { workOf } from './work-rows.js';

type Reply = temporal.api.workflowservice.v1.IPollWorkflowExecutionUpdateResponse;

const UNTIL_COMPLETED = { lifecycleStage: 3 };
const UPDATE_TIMEOUT_MS = 20_000;
/** How often one and the same answer is judged anew. After that, its last refusal stands. */
const MAX_TRIES = 25;
const NEW_RUN_PATIENCE_MS = 5000;
const RECALL_MS = 86_400_000;
const MAX_RECALLED_RUNS = 5;
const RUN_ENDED = 'AcceptedUpdateCompletedWorkflow';
/** Each SDK has its own words for an update that has no handler. */
const NO_HANDLER =
  /no registered handler|expected but not found|unknown update|no update handler|not (found|registered).*known updates/i;

const resultSchema = z.object({
  accepted: z.boolean(),
  errors: z.array(textSchema).nullish(),
  next: z.unknown().optional(),
  finished: z.boolean().nullish(),
  submissionId: z.string().nullish(),
});

function readResult(reply: Reply): Verdict & { submissionId?: string | null } {
  const { data: result, error } = resultSchema.safeParse(fromPayload(reply.outcome?.success?.payloads?.[0]));
  if (!result) throw new WaybillError('CONFLICT', `The workflow's reply is malformed: ${z.prettifyError(error)}`);
  return { ...result, errors: result.errors ?? [], next: readStep(result.next), finished: result.finished ?? false };
}

function failureType(reply: Reply): string | undefined {
  return reply.outcome?.failure?.applicationFailureInfo?.type ?? undefined;
}

/** Temporal may reply early with no outcome, as when a workflow task has to be repeated. The call is then made again. */
async function withOutcome(call: (timeoutMs: number) => Promise<Reply>): Promise<Reply | undefined> {
  try {
    for (const deadlineMs = Date.now() + UPDATE_TIMEOUT_MS; Date.now() < deadlineMs; await sleep(10)) {
      const reply = await unlessNotFound(call(deadlineMs - Date.now()));
      if (!reply || reply.outcome) return reply;
    }
  } catch (error) {
    if (!hasStatus(error, Status.DEADLINE_EXCEEDED, Status.FAILED_PRECONDITION)) throw error;
    // Temporal refuses new updates for a run whose code is failing, or that has had too many.
    if (error.status === Status.FAILED_PRECONDITION) throw new WaybillError('UNAVAILABLE', error.reason);
  }
  throw new WaybillError('UNAVAILABLE', 'The workflow has not replied yet. Send the same answer again.');
}

/** The run took the answer and closed before it could reply. */
async function afterRunEnded(submission: Submission, reply: Reply): Promise<Verdict> {
  const { database, namespace, caller, workflowId, answer, held } = submission;
  const run = await findRun(namespace, workflowId, reply.updateRef?.workflowExecution?.runId ?? undefined);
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
      const updateRef = { workflowExecution: { workflowId, runId }, updateId: `${answerId}-${turn}` };
      const request = { updateRef, identity: IDENTITY, waitPolicy: UNTIL_COMPLETED };
      const reply = await withOutcome((timeoutMs) => namespace.call('pollWorkflowExecutionUpdate', request, timeoutMs));
      if (reply && failureType(reply) === RUN_ENDED) return await afterRunEnded(submission, reply);
      if (!reply?.outcome?.success) return undefined;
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
 * Temporal itself gives a repeat the first result.
 */
export async function answerByUpdate(submission: Submission): Promise<Verdict | 'no handler' | 'not open'> {
  const { namespace, workflowId, answerId, answer } = submission;
  for (let turn = 0; ; turn++) {
    const request = {
      workflowExecution: { workflowId },
      waitPolicy: UNTIL_COMPLETED,
      request: {
        meta: { updateId: `${answerId}-${turn}`, identity: IDENTITY },
        input: { name: 'userDataInput', args: toPayloads([answer]) },
      },
    };
    const reply = await withOutcome((timeoutMs) => namespace.call('updateWorkflowExecution', request, timeoutMs));
    const type = reply && failureType(reply);
    if (!reply || type === STALE_STEP) return 'not open';
    if (type === NOT_ASSIGNEE) throw notAssignee();
    if (type === RUN_ENDED) return await afterRunEnded(submission, reply);
    if (reply.outcome?.failure) {
      const message = reply.outcome.failure.message ?? '';
      return NO_HANDLER.test(message) ? 'no handler' : await refusalOfOpenStep(submission, [message]);
    }
    const result = readResult(reply);
    if (result.accepted || result.submissionId === answer.submissionId) return result;
    // A remembered refusal. What was wrong then may be right now, so the answer goes again under the next id.
    if (result.submissionId == null || turn + 1 === MAX_TRIES)
      return await refusalOfOpenStep(submission, result.errors);
  }
}

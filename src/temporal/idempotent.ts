// Signals, updates and cancellations that a caller may repeat under an Idempotency-Key. Each first records which run it
// is for, so that a repeat cannot reach a later workflow that has the same id.
import { setTimeout as sleep } from 'node:timers/promises';
import { type IdempotentRequest, newId, WaybillError } from '../database/index.js';
import { RENEWING } from '../sdk/workflow/patterns/request-protocol.js';
import { noSuchWorkflow, notRunning, unlessNotFound } from './errors.js';
import { successorOf } from './history.js';
import { IDENTITY, type Namespace } from './namespace.js';
import { firstValue, toFailureBody } from './payloads.js';
import { findRun, isOpen } from './runs.js';
import { signalOnce } from './signal.js';
import { sendUpdate } from './update.js';

export const UPDATE_WAIT_SECONDS = 30;
const RENEWAL_PAUSE_MS = 50;

/** The run that a signal or an update is for, and the id to send it under. */
function chooseRun(
  namespace: Namespace,
  request: IdempotentRequest,
  workflowId: string,
): Promise<{ runId: string; requestId: string }> {
  return request.decide('run', async () => {
    const run = await findRun(namespace, workflowId);
    if (!run || !(isOpen(run) || (await successorOf(namespace, run)))) throw notRunning(workflowId);
    return { runId: run.runId, requestId: newId() };
  });
}

export async function signalWorkflow(
  namespace: Namespace,
  request: IdempotentRequest,
  message: { workflowId: string; signal: string; args: readonly unknown[] },
): Promise<void> {
  const chosen = await chooseRun(namespace, request, message.workflowId);
  if (!(await signalOnce(namespace, { ...message, ...chosen }))) throw notRunning(message.workflowId);
}

/** Gives the update's result. It goes on to the next run if the one that it was for continues as new without taking it. */
export async function updateWorkflow(
  namespace: Namespace,
  request: IdempotentRequest,
  message: { workflowId: string; name: string; args: readonly unknown[] },
): Promise<unknown> {
  const { workflowId } = message;
  const deadlineMs = Date.now() + UPDATE_WAIT_SECONDS * 1000;
  const { runId: chosen, requestId: updateId } = await chooseRun(namespace, request, workflowId);
  for (let runId = chosen; ;) {
    const outcome = await sendUpdate(namespace, { ...message, updateId, runId }, deadlineMs - Date.now());
    if (outcome === 'pending') break;
    if (outcome && !outcome.failure) return firstValue(outcome.success);
    if (outcome && outcome.failureType !== RENEWING) {
      const failure = toFailureBody(outcome.failure);
      throw new WaybillError('BAD_USER_INPUT', failure.message, { failure });
    }
    const successor = await successorOf(namespace, { workflowId, runId });
    if (successor) runId = successor;
    else if (outcome) await sleep(RENEWAL_PAUSE_MS);
    else throw notRunning(workflowId);
  }
  throw new WaybillError(
    'UNAVAILABLE',
    `The update has no outcome after ${UPDATE_WAIT_SECONDS} s, and may still take effect. ` +
      'With an Idempotency-Key, sending it again waits for the same one.',
  );
}

/** Asks the workflow to stop. One that has ended is left as it is. */
export async function cancelWorkflow(
  namespace: Namespace,
  request: IdempotentRequest,
  workflowId: string,
  reason?: string,
): Promise<void> {
  const firstExecutionRunId = await request.decide('run', async () => {
    const run = await findRun(namespace, workflowId);
    if (!run) throw noSuchWorkflow(workflowId);
    return run.firstRunId || run.runId;
  });
  const cancellation = { workflowExecution: { workflowId }, firstExecutionRunId, identity: IDENTITY, reason };
  await unlessNotFound(namespace.call('requestCancelWorkflowExecution', cancellation));
}

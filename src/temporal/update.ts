import { setTimeout as sleep } from 'node:timers/promises';
import type { temporal } from '@temporalio/proto';
import { isDroppedWithTask } from '../sdk/workflow/patterns/request-protocol.js';
import { hasStatus, Status, unlessNotFound } from './errors.js';
import { IDENTITY, type Namespace } from './namespace.js';
import { toPayloads } from './payloads.js';
import type { RunAddress } from './runs.js';

const UNTIL_COMPLETED = { lifecycleStage: 3 };
const PAUSE_MS = 10;

/** The type of the failure that an update gets when its run accepts it, and closes before it can reply. */
export const RUN_ENDED = 'AcceptedUpdateCompletedWorkflow';

interface UpdateAddress extends RunAddress {
  updateId: string;
  identity?: string;
}

export interface UpdateOutcome extends temporal.api.update.v1.IOutcome {
  /** The run that had the update. */
  runId: string | undefined;
  failureType: string | undefined;
}

/** `pending` when there is no outcome in time. Undefined when the engine has no such update, nor an open run to take it. */
export type UpdateReply = UpdateOutcome | 'pending' | undefined;

type Reply = temporal.api.workflowservice.v1.IPollWorkflowExecutionUpdateResponse;

function emptyIfDropped(error: unknown): Reply {
  if (!isDroppedWithTask(error)) throw error;
  return {};
}

/** Temporal may reply early with no outcome, as when a workflow task has to be repeated. The call is then made again. */
async function untilOutcome(timeoutMs: number, call: (timeoutMs: number) => Promise<Reply>): Promise<UpdateReply> {
  try {
    for (const deadlineMs = Date.now() + timeoutMs; Date.now() < deadlineMs; await sleep(PAUSE_MS)) {
      const reply = await unlessNotFound(call(deadlineMs - Date.now()).catch(emptyIfDropped));
      if (!reply) return undefined;
      if (!reply.outcome) continue;
      const { success, failure } = reply.outcome;
      const runId = reply.updateRef?.workflowExecution?.runId ?? undefined;
      return { success, failure, runId, failureType: failure?.applicationFailureInfo?.type ?? undefined };
    }
  } catch (error) {
    if (!hasStatus(error, Status.DEADLINE_EXCEEDED)) throw error;
  }
  return 'pending';
}

/** Sends an update, or joins the one that has this id, and waits for its outcome. */
export function sendUpdate(
  namespace: Namespace,
  update: UpdateAddress & { name: string; args: readonly unknown[] },
  timeoutMs: number,
): Promise<UpdateReply> {
  const { workflowId, runId, updateId, identity = IDENTITY, name, args } = update;
  const request = {
    workflowExecution: { workflowId, runId },
    waitPolicy: UNTIL_COMPLETED,
    request: { meta: { updateId, identity }, input: { name, args: toPayloads(args) } },
  };
  return untilOutcome(timeoutMs, (remainingMs) => namespace.call('updateWorkflowExecution', request, remainingMs));
}

/** Waits for the outcome of an update that may have been sent before. It sends nothing. */
export function findUpdate(namespace: Namespace, update: UpdateAddress, timeoutMs: number): Promise<UpdateReply> {
  const { workflowId, runId, updateId, identity = IDENTITY } = update;
  const request = {
    updateRef: { workflowExecution: { workflowId, runId }, updateId },
    identity,
    waitPolicy: UNTIL_COMPLETED,
  };
  return untilOutcome(timeoutMs, (remainingMs) => namespace.call('pollWorkflowExecutionUpdate', request, remainingMs));
}

// Updates: admitted in memory, sent with a workflow task, then rejected without a trace or accepted into the history.
import { fromAny, sizeOf, toAny } from '../../protocol/codec.js';
import { ExhaustedCause, TaskFailedCause } from '../../protocol/enums.js';
import {
  failedPrecondition,
  notFound,
  resourceExhausted,
  workflowNotReady,
  type ServiceError,
} from '../../protocol/errors.js';
import { enums, type protocol, update } from '../../protocol/proto.js';
import { int, long } from '../../protocol/scalars.js';
import { addCallbacks } from '../nexus/callbacks.js';
import { BadCommand, finalFailure } from '../failures.js';
import { note, receive } from '../incoming.js';
import { requireNotClosing, requireOpen, workflowClosing } from './signals.js';
import type { Transition } from '../transition.js';

const MAX_TASK_ATTEMPTS = 3;

export const UNFINISHED_UPDATE: update.IOutcome = {
  failure: finalFailure(
    'AcceptedUpdateCompletedWorkflow',
    'Workflow Update failed because the Workflow completed before the Update completed.',
  ),
};
const UNPROCESSED_UPDATE: update.IOutcome = {
  failure: finalFailure(
    'UnprocessedUpdate',
    "Workflow Update is rejected because it wasn't processed by worker. Probably, Workflow Update is not supported by the worker.",
  ),
};

export function knowsUpdate(
  { parts, waitingUpdates }: Pick<Transition, 'parts' | 'waitingUpdates'>,
  id: string,
): boolean {
  return parts.updates.has(id) || waitingUpdates.has(id);
}

export function admitUpdate(t: Transition, id: string, request: update.IRequest): void {
  const { head, parts, waitingUpdates, settings } = t;
  requireOpen(head);
  if (head.pause) throw failedPrecondition('Workflow is paused. Cannot update the workflow.');
  if (head.taskAttempt >= MAX_TASK_ATTEMPTS) {
    throw workflowNotReady('Unable to perform workflow execution update due to Workflow Task in failed state.');
  }
  requireNotClosing(head);
  const bytes = sizeOf(update.Request, request);
  const waiting = [...waitingUpdates.values()];
  const inFlight = waiting.length + [...parts.updates.values()].filter(({ completedId }) => !completedId).length;
  if (settings.maxUpdatesInFlight > 0 && inFlight >= settings.maxUpdatesInFlight) {
    const message = `limit on number of concurrent in-flight updates has been reached (${settings.maxUpdatesInFlight})`;
    throw resourceExhausted(ExhaustedCause.CONCURRENT_LIMIT, message);
  }
  if (waiting.reduce((sum, each) => sum + each.bytes, bytes) >= settings.maxUpdateBytesInFlight) {
    const message = `limit on total payload size of in-flight updates has been reached (${settings.maxUpdateBytesInFlight} bytes)`;
    throw resourceExhausted(ExhaustedCause.CONCURRENT_LIMIT, message);
  }
  if (settings.maxUpdates > 0 && parts.updates.size + waiting.length >= settings.maxUpdates) {
    throw failedPrecondition(
      `The limit on the total number of distinct updates in this workflow has been reached (${settings.maxUpdates}). Make sure any duplicate updates share an Update ID so the server can deduplicate them, and consider rejecting updates that you aren't going to process. You can also Continue-as-New to avoid this; we recommend you check Continue-as-New Suggested in your Workflow.`,
    );
  }
  waitingUpdates.set(id, { id, request, bytes, isSent: false });
}

/** Adds the callbacks of a repeated request to an update that is under way. */
export function attachToUpdate(t: Transition, updateId: string, request: update.IRequest): void {
  const { requestId, completionCallbacks } = request;
  if (!requestId || t.parts.callbacks.find((callback) => callback.requestId === requestId)) return;
  if (t.waitingUpdates.get(updateId)?.request.requestId === requestId) return;
  addCallbacks(t, completionCallbacks, requestId, updateId);
  const attached = { updateId, attachedRequestId: requestId, attachedCompletionCallbacks: completionCallbacks };
  note(
    t,
    'WorkflowExecutionOptionsUpdated',
    { workflowUpdateOptions: [attached] },
    { workerMayIgnore: true, links: request.links },
  );
}

/** After a reset, an update that the old run had accepted comes to the worker as an event. */
export function reapplyUpdate(t: Transition, request: update.IRequest): void {
  const id = request.meta?.updateId ?? '';
  if (knowsUpdate(t, id)) return;
  const origin = enums.UpdateAdmittedEventOrigin.UPDATE_ADMITTED_EVENT_ORIGIN_REAPPLY;
  t.parts.updates.set(id, { admittedId: receive(t, 'WorkflowExecutionUpdateAdmitted', { request, origin }) });
}

/** The messages for a task that has just started. A heartbeat task's worker already has those that were sent. */
export function sendUpdates(t: Transition, startedId: number, { isHeartbeat = false } = {}): protocol.IMessage[] {
  const due = [...t.waitingUpdates.values()].filter(({ isSent }) => !(isSent && isHeartbeat));
  return due.map((waiting) => {
    const { id, request } = waiting;
    t.waitingUpdates.set(id, { ...waiting, isSent: true });
    return {
      id: `${id}/request`,
      protocolInstanceId: id,
      eventId: long(startedId - 1),
      body: toAny(update.Request, request),
    };
  });
}

export function isRejection(message: protocol.IMessage): boolean {
  return Boolean(message.body?.type_url?.endsWith('.Rejection'));
}

function badMessage(detail: string): BadCommand {
  return new BadCommand(TaskFailedCause.BAD_UPDATE_WORKFLOW_EXECUTION_MESSAGE, detail);
}

export function handleMessage(t: Transition, { protocolInstanceId, body }: protocol.IMessage): void {
  const id = protocolInstanceId ?? '';
  const [acceptance, response, rejection] = decodedBody(body);
  if (acceptance) accept(t, id, acceptance);
  else if (response) complete(t, id, response);
  else if (rejection) reject(t, id, { failure: rejection.failure });
  else throw badMessage(`Unsupported protocol message type ${body?.type_url}`);
}

function decodedBody(body: protocol.IMessage['body']): [update.IAcceptance?, update.IResponse?, update.IRejection?] {
  try {
    return [fromAny(update.Acceptance, body), fromAny(update.Response, body), fromAny(update.Rejection, body)];
  } catch (error) {
    throw badMessage(`The message cannot be decoded: ${(error as Error).message}`);
  }
}

function accept(t: Transition, id: string, acceptance: update.IAcceptance): void {
  const record = t.parts.updates.get(id);
  if (record?.acceptedId) throw badMessage(`update ${id} is already accepted`);
  // After a restart, the worker's copy of the request is the only one.
  const request = t.waitingUpdates.get(id)?.request ?? acceptance.acceptedRequest;
  if (!request && !record) {
    throw badMessage(
      `update ${id} wasn't found on the server. This is most likely a transient error which will be resolved automatically by retries`,
    );
  }
  const attributes = {
    protocolInstanceId: id,
    acceptedRequestMessageId: acceptance.acceptedRequestMessageId,
    acceptedRequestSequencingEventId: acceptance.acceptedRequestSequencingEventId,
    acceptedRequest: record ? undefined : request,
  };
  const event = t.append('WorkflowExecutionUpdateAccepted', attributes, { links: request?.links });
  t.parts.updates.set(id, { ...record, acceptedId: int(event.eventId) });
  t.waitingUpdates.delete(id);
  addCallbacks(t, request?.completionCallbacks, request?.requestId ?? '', id);
}

function complete(t: Transition, id: string, { meta, outcome }: update.IResponse): void {
  const record = t.parts.updates.get(id);
  if (!record?.acceptedId || record.completedId) throw badMessage(`update ${id} is not waiting for a response`);
  if (!outcome) throw badMessage('invalid *update.Response: outcome is not set');
  const event = t.append('WorkflowExecutionUpdateCompleted', {
    meta,
    outcome,
    acceptedEventId: long(record.acceptedId),
  });
  t.parts.updates.set(id, { ...record, completedId: int(event.eventId) });
  t.effects.push({ type: 'updateEnded', id, result: outcome });
}

function reject(t: Transition, id: string, result: update.IOutcome | ServiceError): void {
  if (t.parts.updates.get(id)?.acceptedId) throw badMessage(`update ${id} is already accepted`);
  if (t.parts.updates.has(id)) t.parts.updates.delete(id);
  t.waitingUpdates.delete(id);
  t.effects.push({ type: 'updateEnded', id, result });
}

/** Ends the updates that the worker was sent and did not answer. */
export function rejectSentUpdates(t: Transition, result: update.IOutcome | ServiceError = UNPROCESSED_UPDATE): void {
  for (const { id, isSent } of t.waitingUpdates.values()) if (isSent) reject(t, id, result);
}

export function abortUpdates(t: Transition): void {
  for (const { id } of t.waitingUpdates.values()) {
    reject(t, id, t.head.nextRunId ? workflowClosing() : notFound('workflow update was aborted by closing workflow'));
  }
  for (const [id, { completedId }] of t.parts.updates.entries()) {
    if (!completedId) t.effects.push({ type: 'updateEnded', id, result: UNFINISHED_UPDATE });
  }
}

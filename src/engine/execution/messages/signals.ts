// What others send to a run: signals, and the request to cancel.
import { ExhaustedCause } from '../../protocol/enums.js';
import { invalidArgument, notFound, resourceExhausted, type ServiceError } from '../../protocol/errors.js';
import type { Attributes, EventExtras } from '../events.js';
import { receive } from '../incoming.js';
import { isOpen, type RunHead } from '../state.js';
import type { Transition } from '../transition.js';

export function requireOpen(head: RunHead): void {
  if (!isOpen(head)) throw notFound('workflow execution already completed');
}

/** SDKs send the call again, and it then finds the run closed or its successor open. */
export function workflowClosing(): ServiceError {
  return resourceExhausted(
    ExhaustedCause.BUSY_WORKFLOW,
    'workflow operation can not be applied because workflow is closing',
  );
}

/** A steady stream of messages must not keep a workflow from ever ending. */
export function requireNotClosing(head: RunHead): void {
  if (head.triedToClose && head.task?.started) throw workflowClosing();
}

export function hasRoomForSignal({ head, settings }: Pick<Transition, 'head' | 'settings'>): boolean {
  return settings.maxSignals === 0 || head.signalCount < settings.maxSignals;
}

export function signal(t: Transition, attributes: Attributes<'WorkflowExecutionSignaled'>, extras?: EventExtras): void {
  if (attributes.requestId && t.parts.signalRequests.has(attributes.requestId)) return;
  requireOpen(t.head);
  if (!hasRoomForSignal(t)) throw invalidArgument('exceeded workflow execution limit for signal events');
  requireNotClosing(t.head);
  recordSignal(t, attributes, extras);
}

export function recordSignal(
  t: Transition,
  attributes: Attributes<'WorkflowExecutionSignaled'>,
  extras?: EventExtras,
): void {
  t.head.signalCount++;
  const eventId = receive(t, 'WorkflowExecutionSignaled', attributes, extras);
  if (attributes.requestId) t.parts.signalRequests.set(attributes.requestId, eventId);
}

export function requestCancel(
  t: Transition,
  attributes: Attributes<'WorkflowExecutionCancelRequested'>,
  extras?: EventExtras,
): void {
  if (!isOpen(t.head) || t.head.isCancelRequested) return;
  t.head.isCancelRequested = true;
  t.head.isDelayed = undefined;
  receive(t, 'WorkflowExecutionCancelRequested', attributes, extras);
}

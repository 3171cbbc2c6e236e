// A workflow's Nexus operations, and their events.
import { TaskFailedCause } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import type { command, common } from '../../protocol/proto.js';
import { duration, int, long } from '../../protocol/scalars.js';
import { checkCommandBlob, checkPending, type CommandScope } from '../workflow-tasks/command-scope.js';
import { eventMs, type HistoryEvent } from '../events.js';
import { bufferedEvents, receive } from '../incoming.js';
import {
  afterNews,
  afterTime,
  checkedHeader,
  isQueued,
  newCall,
  withCancel,
  type CallStep,
  type NexusCall,
  type NexusEnd,
  type NexusNews,
} from './calls.js';
import type { Transition } from '../transition.js';

export function scheduleOperation(scope: CommandScope, asked: command.IScheduleNexusOperationCommandAttributes): void {
  const { t } = scope;
  const endpointId = t.world.endpointId(asked.endpoint ?? '');
  if (!endpointId) throw invalidArgument(`endpoint "${asked.endpoint}" not found`);
  const ids = { scheduledId: t.head.nextEventId, endpointId, requestId: t.world.newId() };
  const call = newCall(asked, ids, t.nowMs, t.head.runTimeoutMs);
  checkCommandBlob(
    scope,
    { payloads: asked.input ? [asked.input] : [] },
    'ScheduleNexusOperationCommandAttributes.Input',
  );
  const cause = TaskFailedCause.PENDING_NEXUS_OPERATIONS_LIMIT_EXCEEDED;
  checkPending(t.parts.operations.size, t.settings.maxPendingNexusOperations, 'pending nexus operations', cause);
  const timeout = (ms: number, given: unknown): ReturnType<typeof duration> | undefined =>
    ms || given ? duration(ms) : undefined;
  const attributes = {
    endpoint: call.endpoint,
    endpointId,
    service: call.service,
    operation: call.operation,
    requestId: call.requestId,
    input: asked.input,
    nexusHeader: checkedHeader(asked.nexusHeader),
    scheduleToCloseTimeout: timeout(call.scheduleToCloseMs, asked.scheduleToCloseTimeout),
    scheduleToStartTimeout: timeout(call.scheduleToStartMs, asked.scheduleToStartTimeout),
    startToCloseTimeout: timeout(call.startToCloseMs, asked.startToCloseTimeout),
    workflowTaskCompletedEventId: scope.completedId,
  };
  t.append('NexusOperationScheduled', attributes, scope.extras);
  putOperation(t, call);
}

export function operationOf(event: HistoryEvent): NexusCall {
  const scheduled = event.nexusOperationScheduledEventAttributes!;
  const ids = { scheduledId: int(event.eventId), endpointId: scheduled.endpointId!, requestId: scheduled.requestId! };
  return newCall(scheduled, ids, eventMs(event));
}

export function putOperation(t: Transition, call: NexusCall): void {
  t.parts.operations.set(call.scheduledId, call);
  if (isQueued(call)) t.effects.push({ type: 'dispatch', kind: 'nexus', item: call.scheduledId });
}

/** The id of the scheduled event of the operation that `event` ends, or 0. */
export function endedOperationId(event: HistoryEvent): number {
  const attributes =
    event.nexusOperationCompletedEventAttributes ??
    event.nexusOperationFailedEventAttributes ??
    event.nexusOperationCanceledEventAttributes ??
    event.nexusOperationTimedOutEventAttributes;
  return int(attributes?.scheduledEventId);
}

export function requestOperationCancel(
  { t, completedId, extras }: CommandScope,
  { scheduledEventId }: command.IRequestCancelNexusOperationCommandAttributes,
): void {
  const scheduledId = int(scheduledEventId);
  const call = t.parts.operations.get(scheduledId);
  if (!call && !(scheduledId && bufferedEvents(t).some((event) => endedOperationId(event) === scheduledId))) {
    throw invalidArgument(
      `requested cancelation for a non-existing or already completed operation with scheduled event ID of ${scheduledId}`,
    );
  }
  if (call?.cancel)
    throw invalidArgument(`cancelation was already requested for an operation with scheduled event ID ${scheduledId}`);
  const event = t.append(
    'NexusOperationCancelRequested',
    { scheduledEventId, workflowTaskCompletedEventId: completedId },
    extras,
  );
  if (call) putOperation(t, withCancel(call, int(event.eventId), t.nowMs));
}

export function hearOfOperation(t: Transition, before: NexusCall, news: NexusNews): void {
  const step = afterNews(before, news, t.nowMs);
  const { requestId, cancel } = step.call;
  const scheduledEventId = long(before.scheduledId);
  if (news.type === 'started') {
    const attributes = { scheduledEventId, requestId, operationToken: news.token, operationId: news.token };
    receive(t, 'NexusOperationStarted', attributes, { links: news.links });
  } else if (cancel?.result && !before.cancel?.result) {
    const attributes = { scheduledEventId, requestedEventId: long(cancel.eventId) };
    const extras = { workerMayIgnore: true };
    if (news.type === 'requestFailed')
      receive(t, 'NexusOperationCancelRequestFailed', { ...attributes, failure: news.cause }, extras);
    else receive(t, 'NexusOperationCancelRequestCompleted', attributes, extras);
  }
  applyStep(t, step, news.type === 'ended' ? news.links : undefined);
}

export function advanceOperation(t: Transition, call: NexusCall): void {
  applyStep(t, afterTime(call, t.nowMs));
}

function applyStep(t: Transition, { call, end }: CallStep, links?: common.ILink[]): void {
  if (!end) return putOperation(t, call);
  recordEnd(t, call, end, links);
  t.parts.operations.delete(call.scheduledId);
  t.effects.push({ type: 'withdraw', kind: 'nexus', item: call.scheduledId });
}

const FAILURE_EVENTS = {
  failed: 'NexusOperationFailed',
  canceled: 'NexusOperationCanceled',
  timedOut: 'NexusOperationTimedOut',
} as const;

function recordEnd(t: Transition, call: NexusCall, end: NexusEnd, links?: common.ILink[]): void {
  const { requestId, endpoint, service, operation, started } = call;
  const scheduledEventId = long(call.scheduledId);
  if (end.type === 'completed') {
    receive(t, 'NexusOperationCompleted', { scheduledEventId, requestId, result: end.result }, { links });
    return;
  }
  const info = {
    scheduledEventId,
    endpoint,
    service,
    operation,
    operationToken: started?.token,
    operationId: started?.token,
  };
  const failure = {
    message: 'nexus operation completed unsuccessfully',
    nexusOperationExecutionFailureInfo: info,
    cause: end.cause,
  };
  receive(t, FAILURE_EVENTS[end.type], { scheduledEventId, requestId, failure });
}

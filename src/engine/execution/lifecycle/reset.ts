// A reset makes a new run by copying the beginning of another run's history, and rebuilding the state from those
// events.
import { EventType, QueueKind, TaskFailedCause } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import { durationMs, int, timestamp, timestampMs } from '../../protocol/scalars.js';
import { versionOf } from '../../versioning/version.js';
import { activityOf, putActivity } from '../activities/activities.js';
import { childOf } from './children.js';
import type { Effect } from '../effects.js';
import { eventMs, type HistoryEvent } from '../events.js';
import { upsertFields } from '../memo-and-search-attributes.js';
import { activityEnd, childEnd, note } from '../incoming.js';
import { afterNews, withCancel } from '../nexus/calls.js';
import { endedOperationId, operationOf, putOperation } from '../nexus/operations.js';
import { applyOptions } from './options.js';
import { setPause } from './pause.js';
import { noteBuild } from './reset-points.js';
import { recordSignal } from '../messages/signals.js';
import { loadStart } from './start.js';
import { applyJump } from '../time/time-skipping.js';
import { timerOf } from '../time/timers.js';
import type { Transition } from '../transition.js';
import { reapplyUpdate } from '../messages/updates.js';
import { assign } from '../versioning/versioning.js';
import { failTask, startTask } from '../workflow-tasks/workflow-tasks.js';

export interface Reapplied {
  readonly signals: boolean;
  readonly updates: boolean;
}

/** Makes `kept` the new run's history, and fails the workflow task that is open at its end. */
export function forkHistory(t: Transition, kept: HistoryEvent[], fork: { baseRunId: string; reason: string }): void {
  const { head, parts } = t;
  const unanswered = new Map<number, Effect>();
  for (const event of kept) {
    t.adopt(event);
    applyTaskEvent(t, event);
    applyWorkEvent(t, event);
    applyRunEvent(t, event);
    trackRequests(event, unanswered);
  }
  if (!head.task) {
    throw invalidArgument(
      `Can only reset workflow to event ID in range [WorkflowTaskScheduled +1, WorkflowTaskStarted + 1]: ${head.nextEventId}`,
    );
  }
  head.originalStartMs = eventMs(kept[0]!);
  head.executionMs = head.startMs;
  head.isDelayed = undefined;
  head.executionExpiryMs = head.executionTimeoutMs ? t.nowMs + head.executionTimeoutMs : undefined;
  head.runExpiryMs = head.runTimeoutMs ? t.nowMs + head.runTimeoutMs : undefined;
  if (!head.task.started) startTask(t, 'history-service', t.world.newId());
  failTask(t, {
    cause: TaskFailedCause.RESET_WORKFLOW,
    failure: { message: fork.reason, resetWorkflowFailureInfo: {} },
    identity: 'history-service',
    baseRunId: fork.baseRunId,
    newRunId: head.runId,
  });
  head.taskAttempt = 1;
  for (const activity of parts.activities.values()) {
    putActivity(t, { ...activity, firstScheduledMs: t.nowMs, scheduledMs: t.nowMs });
  }
  for (const operation of parts.operations.values()) putOperation(t, operation);
  t.effects.push(...unanswered.values());
}

function applyTaskEvent(t: Transition, event: HistoryEvent): void {
  const { head } = t;
  const id = int(event.eventId);
  const ms = eventMs(event);
  if (event.eventType === EventType.WORKFLOW_TASK_SCHEDULED) {
    const timeoutMs = durationMs(event.workflowTaskScheduledEventAttributes!.startToCloseTimeout);
    const queue = { name: head.taskQueue, kind: QueueKind.NORMAL };
    head.task = {
      scheduledId: id,
      scheduledMs: ms,
      firstScheduledMs: ms,
      queue,
      attempt: 1,
      timeoutMs,
      form: 'recorded',
    };
  } else if (event.eventType === EventType.WORKFLOW_TASK_STARTED) {
    const stamp = event.workflowTaskStartedEventAttributes!.workerVersion;
    if (stamp?.useVersioning) assign(t, versionOf('', stamp.buildId!));
    head.task = {
      ...head.task!,
      started: { id, ms, identity: '', requestId: '', historyBytes: 0, continueReasons: [] },
    };
  } else if (event.workflowTaskCompletedEventAttributes) {
    noteBuild(t, event.workflowTaskCompletedEventAttributes, id);
    head.lastStartedId = head.task!.started!.id;
    head.task = undefined;
  } else if (event.workflowTaskFailedEventAttributes || event.workflowTaskTimedOutEventAttributes) {
    head.task = undefined;
  }
}

/** Activities, timers, children and Nexus operations. */
function applyWorkEvent(t: Transition, event: HistoryEvent): void {
  const { activities, timers, children, operations } = t.parts;
  const id = int(event.eventId);
  const ms = eventMs(event);

  if (event.activityTaskScheduledEventAttributes) activities.set(id, activityOf(event));
  const cancelled = activities.get(int(event.activityTaskCancelRequestedEventAttributes?.scheduledEventId));
  if (cancelled)
    activities.set(cancelled.scheduledId, { ...cancelled, isCancelRequested: true, cancelRequestedId: id });
  if (activityEnd(event)) activities.delete(int(activityEnd(event)!.scheduledEventId));

  if (event.timerStartedEventAttributes) timers.set(event.timerStartedEventAttributes.timerId!, timerOf(event));
  const timerEnd = event.timerFiredEventAttributes ?? event.timerCanceledEventAttributes;
  if (timerEnd) timers.delete(timerEnd.timerId!);

  if (event.startChildWorkflowExecutionInitiatedEventAttributes) children.set(id, childOf(event));
  const childStart = event.childWorkflowExecutionStartedEventAttributes;
  const child = children.get(int(childStart?.initiatedEventId));
  if (child) children.set(child.initiatedId, { ...child, runId: childStart!.workflowExecution!.runId!, startedId: id });
  const ended = childEnd(event) ?? event.startChildWorkflowExecutionFailedEventAttributes;
  if (ended) children.delete(int(ended.initiatedEventId));

  if (event.nexusOperationScheduledEventAttributes) operations.set(id, operationOf(event));
  const start = event.nexusOperationStartedEventAttributes;
  const cancel = event.nexusOperationCancelRequestedEventAttributes;
  const answer =
    event.nexusOperationCancelRequestCompletedEventAttributes ?? event.nexusOperationCancelRequestFailedEventAttributes;
  const call = operations.get(int((start ?? cancel ?? answer)?.scheduledEventId));
  if (call) {
    const news = start
      ? ({ type: 'started', token: start.operationToken! } as const)
      : ({ type: 'cancelAccepted' } as const);
    operations.set(call.scheduledId, cancel ? withCancel(call, id, ms) : afterNews(call, news, ms).call);
  }
  if (endedOperationId(event)) operations.delete(endedOperationId(event));
}

function applyRunEvent(t: Transition, event: HistoryEvent): void {
  const { head, parts } = t;
  const id = int(event.eventId);
  if (event.workflowExecutionStartedEventAttributes) loadStart(t, event.workflowExecutionStartedEventAttributes);
  if (event.workflowExecutionCancelRequestedEventAttributes) head.isCancelRequested = true;
  if (event.workflowExecutionPausedEventAttributes) setPause(t, event.workflowExecutionPausedEventAttributes);
  if (event.workflowExecutionUnpausedEventAttributes) setPause(t, undefined);
  if (event.workflowExecutionOptionsUpdatedEventAttributes)
    applyOptions(t, event.workflowExecutionOptionsUpdatedEventAttributes, id);
  upsertFields(t, 'memo', event.workflowPropertiesModifiedEventAttributes?.upsertedMemo?.fields);
  upsertFields(
    t,
    'searchAttributes',
    event.upsertWorkflowSearchAttributesEventAttributes?.searchAttributes?.indexedFields,
  );

  const signal = event.workflowExecutionSignaledEventAttributes;
  if (signal) head.signalCount++;
  if (signal?.requestId) parts.signalRequests.set(signal.requestId, id);

  const jump = event.workflowExecutionTimeSkippingTransitionedEventAttributes;
  if (jump) {
    const byMs = jump.targetTime ? timestampMs(jump.targetTime) - eventMs(event) : 0;
    applyJump(t, byMs, Boolean(jump.disabledAfterFastForward));
  }

  for (const [updateId, field] of [
    [event.workflowExecutionUpdateAdmittedEventAttributes?.request?.meta?.updateId, 'admittedId'],
    [event.workflowExecutionUpdateAcceptedEventAttributes?.protocolInstanceId, 'acceptedId'],
    [event.workflowExecutionUpdateCompletedEventAttributes?.meta?.updateId, 'completedId'],
  ] as const) {
    if (updateId) parts.updates.set(updateId, { ...parts.updates.get(updateId), [field]: id });
  }
}

/** Keeps the requests to other workflows whose answers come after the kept events, so that they are sent again. */
function trackRequests(event: HistoryEvent, unanswered: Map<number, Effect>): void {
  const eventId = int(event.eventId);
  const child = event.startChildWorkflowExecutionInitiatedEventAttributes;
  const signal = event.signalExternalWorkflowExecutionInitiatedEventAttributes;
  const cancel = event.requestCancelExternalWorkflowExecutionInitiatedEventAttributes;
  if (child)
    unanswered.set(eventId, {
      type: 'startChild',
      eventId,
      attributes: child,
      extras: { userMetadata: event.userMetadata },
    });
  if (signal) unanswered.set(eventId, { type: 'signalExternal', eventId, attributes: signal });
  if (cancel) unanswered.set(eventId, { type: 'cancelExternal', eventId, attributes: cancel });
  const answer =
    event.childWorkflowExecutionStartedEventAttributes ??
    event.startChildWorkflowExecutionFailedEventAttributes ??
    event.externalWorkflowExecutionSignaledEventAttributes ??
    event.signalExternalWorkflowExecutionFailedEventAttributes ??
    event.externalWorkflowExecutionCancelRequestedEventAttributes ??
    event.requestCancelExternalWorkflowExecutionFailedEventAttributes;
  unanswered.delete(int(answer?.initiatedEventId));
}

/** Repeats the end of a child or an operation that began before the reset point, since it will not end twice. */
export function reapplyEnd(t: Transition, event: HistoryEvent): void {
  const { children, operations } = t.parts;
  const childId = int(childEnd(event)?.initiatedEventId);
  const operationId = endedOperationId(event);
  if (children.get(childId)?.startedId) children.delete(childId);
  else if (operations.has(operationId)) operations.delete(operationId);
  else return;
  t.adopt({ ...event, eventId: null, eventTime: timestamp(t.nowMs) });
}

/** Gives the new run a message that the old one got after the reset point. */
export function reapply(t: Transition, event: HistoryEvent, wanted: Reapplied): void {
  const signal = event.workflowExecutionSignaledEventAttributes;
  const request =
    event.workflowExecutionUpdateAdmittedEventAttributes?.request ??
    event.workflowExecutionUpdateAcceptedEventAttributes?.acceptedRequest;
  const options = event.workflowExecutionOptionsUpdatedEventAttributes;
  if (signal && wanted.signals) recordSignal(t, signal, { links: event.links });
  if (request && wanted.updates) reapplyUpdate(t, request);
  if (options && !t.parts.attachedRequests.has(options.attachedRequestId ?? '')) {
    applyOptions(
      t,
      options,
      note(t, 'WorkflowExecutionOptionsUpdated', options, { workerMayIgnore: true, links: event.links }),
    );
  }
}

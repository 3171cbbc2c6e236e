// Events that come from outside the workflow. While a worker runs a task they wait in a buffer, without ids.
import { unpack } from '../protocol/codec.js';
import { EventType } from '../protocol/enums.js';
import { history } from '../protocol/proto.js';
import { int, long } from '../protocol/scalars.js';
import { makeEvent, type Attributes, type EventExtras, type EventName, type HistoryEvent } from './events.js';
import { recordSpeculativeTask } from './workflow-tasks/task-events.js';
import type { Transition } from './transition.js';

const CLOSING_TYPES = new Set<number | null | undefined>([
  EventType.ACTIVITY_TASK_COMPLETED,
  EventType.ACTIVITY_TASK_FAILED,
  EventType.ACTIVITY_TASK_TIMED_OUT,
  EventType.ACTIVITY_TASK_CANCELED,
  EventType.CHILD_WORKFLOW_EXECUTION_COMPLETED,
  EventType.CHILD_WORKFLOW_EXECUTION_FAILED,
  EventType.CHILD_WORKFLOW_EXECUTION_TIMED_OUT,
  EventType.CHILD_WORKFLOW_EXECUTION_CANCELED,
  EventType.CHILD_WORKFLOW_EXECUTION_TERMINATED,
  EventType.NEXUS_OPERATION_COMPLETED,
  EventType.NEXUS_OPERATION_FAILED,
  EventType.NEXUS_OPERATION_CANCELED,
  EventType.NEXUS_OPERATION_TIMED_OUT,
]);

/** Records an event that the workflow need not react to. Returns its id, or 0 if it is buffered. */
export function note<Name extends EventName>(
  t: Transition,
  name: Name,
  attributes: Attributes<Name>,
  extras?: EventExtras,
  timeMs = t.nowMs,
): number {
  recordSpeculativeTask(t);
  const event = makeEvent(0, timeMs, name, attributes, extras);
  if (!t.head.task?.started) return t.adopt(event);
  t.buffer(event);
  return 0;
}

/** Records an event, and makes sure that a workflow task will deliver it. Returns its id, or 0 if it is buffered. */
export const receive: typeof note = (t, name, attributes, extras, timeMs) => {
  t.needsTask = true;
  return note(t, name, attributes, extras, timeMs);
};

export function bufferedEvents({ parts }: Pick<Transition, 'parts'>): HistoryEvent[] {
  return Array.from({ length: parts.buffered.size }, (_, at) => unpack(history.HistoryEvent, parts.buffered.get(at)!));
}

export function takeBuffer(t: Transition): HistoryEvent[] {
  const events = bufferedEvents(t);
  events.forEach((_, at) => t.parts.buffered.delete(at));
  return events;
}

export function isBufferFull(t: Transition): boolean {
  let characters = 0;
  for (const packed of t.parts.buffered.values()) characters += packed.length;
  return t.parts.buffered.size > t.settings.maxBufferedEvents || characters * 0.75 > t.settings.maxBufferedBytes;
}

/** Moves the buffer into the history, and fills in the references between its events. */
export function flushBuffer(t: Transition): void {
  if (t.parts.buffered.size === 0) return;
  const events = takeBuffer(t);
  const closes = (event: HistoryEvent): boolean => CLOSING_TYPES.has(event.eventType);
  const startedIds = new Map<number, number>();
  for (const event of events.filter((each) => !closes(each))) noteId(t, event, t.adopt(event), startedIds);
  for (const event of events.filter(closes)) {
    t.adopt(event);
    const activity = activityEnd(event);
    const child = childEnd(event);
    const startedId = startedIds.get(int(activity?.scheduledEventId ?? child?.initiatedEventId));
    if (startedId) (activity ?? child)!.startedEventId = long(startedId);
  }
}

function noteId(t: Transition, event: HistoryEvent, id: number, startedIds: Map<number, number>): void {
  const { children, signalRequests, attachedRequests } = t.parts;
  const activityStart = event.activityTaskStartedEventAttributes;
  const childStart = event.childWorkflowExecutionStartedEventAttributes;
  if (activityStart || childStart) {
    const firstId = int(activityStart?.scheduledEventId ?? childStart?.initiatedEventId);
    startedIds.set(firstId, id);
    const child = children.get(firstId);
    if (child) children.set(firstId, { ...child, startedId: id });
  }
  const signalId = event.workflowExecutionSignaledEventAttributes?.requestId;
  if (signalId) signalRequests.set(signalId, id);
  const attachedId = event.workflowExecutionOptionsUpdatedEventAttributes?.attachedRequestId;
  if (attachedId) attachedRequests.set(attachedId, id);
}

type Link<Field extends string> = { [Name in Field | 'startedEventId']?: HistoryEvent['eventId'] };

/** The attributes of an event that ends an activity. */
export function activityEnd(event: HistoryEvent): Link<'scheduledEventId'> | null | undefined {
  return (
    event.activityTaskCompletedEventAttributes ??
    event.activityTaskFailedEventAttributes ??
    event.activityTaskTimedOutEventAttributes ??
    event.activityTaskCanceledEventAttributes
  );
}

/** The attributes of an event that ends a child that had started. */
export function childEnd(event: HistoryEvent): Link<'initiatedEventId'> | null | undefined {
  return (
    event.childWorkflowExecutionCompletedEventAttributes ??
    event.childWorkflowExecutionFailedEventAttributes ??
    event.childWorkflowExecutionTimedOutEventAttributes ??
    event.childWorkflowExecutionCanceledEventAttributes ??
    event.childWorkflowExecutionTerminatedEventAttributes
  );
}

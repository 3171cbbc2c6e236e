import { enums, type history } from '../../../engine/protocol/proto.js';
import { CALLBACK_SIGNAL, type CallbackMessage, readCallbackMessage } from '../callbacks/protocol.js';
import { cancelChild, cancelLease, cancelTimer, type Command } from './commands.js';
import { CancelledError, type StoredError, storeError } from '../errors.js';
import { type Label, parseLabel } from './label.js';
import { fromFailure, fromPayloads } from './payloads.js';

/** How one attempt of an operation ended. This is the stored format. */
export interface Outcome {
  value?: unknown;
  error?: StoredError;
  /** Another attempt or check follows after this long. */
  againInMs?: number;
  /** A child context's result was too large to store, so a replay runs its body again. */
  rerun?: true;
}

export interface Entry {
  readonly label: Label;
  /** It has been started, here or by the server, and must not be started again. */
  isUnderway: boolean;
  outcome?: Outcome;
  /** The command that withdraws it, while the server has it open. */
  stop?: Command;
  /** The function has reached it. */
  isClaimed?: boolean;
  /** The outcome's turn has come. */
  isDelivered?: boolean;
}

export type Delivery = { eventId: number } & (
  | { type: 'outcome'; entry: Entry }
  | { type: 'callback'; message: CallbackMessage }
  | { type: 'cancel' }
);

type EventId = history.IHistoryEvent['eventId'];
const { EventType } = enums;

/** A run's history, read as operations. */
export class Journal {
  readonly entries = new Map<string, Entry>();
  /** What the function is to be told, in the order of history. That order makes races come out the same on replay. */
  readonly deliveries: Delivery[] = [];
  start: history.IWorkflowExecutionStartedEventAttributes = {};
  lastEventId = 0;
  /** Why the latest workflow task failed, unless one has completed since. */
  lastTaskFailure: string | undefined;
  readonly #byEventId = new Map<number, Entry>();

  read(events: history.IHistoryEvent[]): void {
    for (const event of events) {
      const eventId = Number(event.eventId);
      if (eventId <= this.lastEventId) continue;
      this.lastEventId = eventId;
      this.#read(event, eventId);
    }
  }

  entryFor(label: Label): Entry {
    let entry = this.entries.get(label.key);
    if (!entry) this.entries.set(label.key, (entry = { label, isUnderway: false }));
    return entry;
  }

  #read(event: history.IHistoryEvent, eventId: number): void {
    switch (event.eventType) {
      case EventType.EVENT_TYPE_WORKFLOW_EXECUTION_STARTED:
        this.start = event.workflowExecutionStartedEventAttributes ?? {};
        return;
      case EventType.EVENT_TYPE_WORKFLOW_TASK_COMPLETED:
        this.lastTaskFailure = undefined;
        return;
      case EventType.EVENT_TYPE_WORKFLOW_TASK_FAILED:
        this.lastTaskFailure = event.workflowTaskFailedEventAttributes?.failure?.message ?? '';
        return;
      case EventType.EVENT_TYPE_MARKER_RECORDED: {
        const { markerName, details } = event.markerRecordedEventAttributes ?? {};
        const label = parseLabel(markerName);
        // A marker without an outcome is a note, such as that a child context began.
        const entry = label && this.entryFor(label);
        if (details?.outcome) this.#end(entry, eventId, fromPayloads(details.outcome) as Outcome);
        return;
      }
      case EventType.EVENT_TYPE_WORKFLOW_EXECUTION_SIGNALED: {
        const { signalName, input } = event.workflowExecutionSignaledEventAttributes ?? {};
        const message = signalName === CALLBACK_SIGNAL ? readCallbackMessage(input) : undefined;
        if (message) this.deliveries.push({ type: 'callback', eventId, message });
        return;
      }
      case EventType.EVENT_TYPE_WORKFLOW_EXECUTION_CANCEL_REQUESTED:
        this.deliveries.push({ type: 'cancel', eventId });
        return;
      case EventType.EVENT_TYPE_WORKFLOW_TASK_SCHEDULED:
      case EventType.EVENT_TYPE_WORKFLOW_TASK_STARTED:
        return;
      default:
        this.#readTimer(event, eventId);
        this.#readLease(event, eventId);
        this.#readChild(event, eventId);
    }
  }

  #readTimer(event: history.IHistoryEvent, eventId: number): void {
    const { timerStartedEventAttributes: started, timerFiredEventAttributes: fired } = event;
    const entry = started && this.#begin(started.timerId, eventId);
    if (entry) entry.stop = cancelTimer(started.timerId ?? '');
    if (fired) this.#end(this.#begunAt(fired.startedEventId), eventId, {});
    this.#stopped(this.#begunAt(event.timerCanceledEventAttributes?.startedEventId));
  }

  #readLease(event: history.IHistoryEvent, eventId: number): void {
    const scheduled = event.activityTaskScheduledEventAttributes;
    const entry = scheduled && this.#begin(scheduled.activityId, eventId);
    if (entry) entry.stop = cancelLease(event.eventId);
    this.#stopped(this.#begunAt(event.activityTaskCancelRequestedEventAttributes?.scheduledEventId));

    const { activityTaskCompletedEventAttributes: completed, activityTaskCanceledEventAttributes: cancelled } = event;
    if (completed) {
      this.#end(this.#begunAt(completed.scheduledEventId), eventId, fromPayloads(completed.result) as Outcome);
    }
    if (cancelled) {
      this.#end(this.#begunAt(cancelled.scheduledEventId), eventId, { error: storeError(new CancelledError()) });
    }
    // A step's own failure is an outcome. An activity that fails or times out means that its runner has gone.
    const loss = event.activityTaskTimedOutEventAttributes ?? event.activityTaskFailedEventAttributes;
    const lost = this.#begunAt(loss?.scheduledEventId);
    this.#stopped(lost);
    if (lost) lost.isUnderway = false;
  }

  #readChild(event: history.IHistoryEvent, eventId: number): void {
    this.#begin(event.startChildWorkflowExecutionInitiatedEventAttributes?.control, eventId);
    const started = event.childWorkflowExecutionStartedEventAttributes;
    const entry = this.#begunAt(started?.initiatedEventId);
    if (entry) entry.stop = cancelChild(entry.label, started?.workflowExecution?.workflowId ?? '');
    const cancelling = parseLabel(event.requestCancelExternalWorkflowExecutionInitiatedEventAttributes?.control);
    this.#stopped(cancelling && this.entries.get(cancelling.key));

    const completed = event.childWorkflowExecutionCompletedEventAttributes;
    if (completed) {
      this.#end(this.#begunAt(completed.initiatedEventId), eventId, { value: fromPayloads(completed.result) });
    }
    const failed = event.childWorkflowExecutionFailedEventAttributes;
    if (failed) this.#end(this.#begunAt(failed.initiatedEventId), eventId, { error: fromFailure(failed.failure) });
    for (const [ended, words] of [
      [event.startChildWorkflowExecutionFailedEventAttributes, 'could not be started'],
      [event.childWorkflowExecutionCanceledEventAttributes, 'was cancelled'],
      [event.childWorkflowExecutionTerminatedEventAttributes, 'was terminated'],
      [event.childWorkflowExecutionTimedOutEventAttributes, 'timed out'],
    ] as const) {
      if (!ended) continue;
      const error = { name: 'Error', message: `The invoked run ${words}.` };
      this.#end(this.#begunAt(ended.initiatedEventId), eventId, { error });
    }
  }

  #begin(labelText: string | null | undefined, eventId: number): Entry | undefined {
    const label = parseLabel(labelText);
    if (!label) return undefined;
    const entry = this.entryFor(label);
    entry.isUnderway = true;
    this.#byEventId.set(eventId, entry);
    return entry;
  }

  #begunAt(eventId: EventId): Entry | undefined {
    return eventId ? this.#byEventId.get(Number(eventId)) : undefined;
  }

  #stopped(entry: Entry | undefined): void {
    if (entry) entry.stop = undefined;
  }

  #end(entry: Entry | undefined, eventId: number, outcome: Outcome): void {
    if (!entry || entry.outcome) return;
    entry.outcome = outcome;
    entry.stop = undefined;
    this.deliveries.push({ type: 'outcome', eventId, entry });
  }
}

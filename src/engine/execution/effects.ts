import type { ServiceError } from '../protocol/errors.js';
import type { update } from '../protocol/proto.js';
import type { Attributes, EventExtras, HistoryEvent } from './events.js';

export type TaskKind = 'workflow' | 'activity' | 'nexus';

/** What a transition needs done outside its own run. Effects are applied in order, in the transition's transaction. */
export type Effect =
  | { type: 'dispatch'; kind: TaskKind; item: number }
  | { type: 'withdraw'; kind: TaskKind; item: number }
  | {
      type: 'startChild';
      eventId: number;
      attributes: Attributes<'StartChildWorkflowExecutionInitiated'>;
      extras: EventExtras;
    }
  | { type: 'signalExternal'; eventId: number; attributes: Attributes<'SignalExternalWorkflowExecutionInitiated'> }
  | {
      type: 'cancelExternal';
      eventId: number;
      attributes: Attributes<'RequestCancelExternalWorkflowExecutionInitiated'>;
    }
  /** `changes` holds what differs from this run's own started event. */
  | { type: 'startNextRun'; changes: Attributes<'WorkflowExecutionStarted'>; extras?: EventExtras }
  | { type: 'updateEnded'; id: string; result: update.IOutcome | ServiceError }
  | { type: 'closed'; event: HistoryEvent };

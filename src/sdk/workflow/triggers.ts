import type { Workflow } from '@temporalio/workflow';

/** The one argument of a workflow that an event starts, and of a signal that an event sends. */
export interface WaybillEvent<Entity = unknown> {
  id: string;
  type: string;
  entityId: string;
  before: Entity | null;
  after: Entity | null;
  /** The id of the user who made the change. */
  actor: string | null;
  /** ISO 8601. */
  time: string;
}

export interface Trigger {
  event: string;
  kind: 'START' | 'INTERMEDIATE';
  /** The signal to send, for INTERMEDIATE. Default: the event's type. */
  signal?: string;
  /** FEEL over `before` and `after`. */
  filter?: string;
  /** FEEL giving the run's data id. Default: the event's entity id. */
  correlation?: string;
}

/**
 * Declares the events that start and signal a workflow; its worker registers them. Without this, a workflow whose
 * name ends in `_<Event>` starts on that event.
 */
export function setTriggers(workflow: Workflow, triggers: Trigger[]): void {
  Object.assign(workflow, { triggers });
}

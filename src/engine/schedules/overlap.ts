import { unprefixed } from '../protocol/enums.js';
import { enums } from '../protocol/proto.js';

export const Overlap = unprefixed(enums.ScheduleOverlapPolicy, 'SCHEDULE_OVERLAP_POLICY');

/** An action whose time has come, and which has not been taken yet. */
export interface DueAction {
  readonly nominalMs: number;
  readonly dueMs: number;
  /** Unspecified means the schedule's policy at the moment of deciding. */
  readonly overlap: enums.ScheduleOverlapPolicy;
  /** From a trigger or a backfill: taken even while paused, and not counted against a limit. */
  readonly isManual: boolean;
}

export interface Decision {
  /** To start regardless of what runs. */
  readonly unwatched: DueAction[];
  /** To start as the schedule's one running workflow. */
  next?: DueAction;
  /** To decide again when the running workflow has closed. */
  readonly waiting: DueAction[];
  skipped: number;
  stop?: 'cancel' | 'terminate';
}

/** Applies the overlap policies to the due actions, oldest first. */
export function decideOverlaps(
  actions: readonly DueAction[],
  isRunning: boolean,
  defaultPolicy: enums.ScheduleOverlapPolicy,
): Decision {
  const decision: Decision = { unwatched: [], waiting: [], skipped: 0 };
  for (const action of actions) {
    const policy = action.overlap || defaultPolicy;
    const replaces = policy === Overlap.CANCEL_OTHER || policy === Overlap.TERMINATE_OTHER;
    if (policy === Overlap.ALLOW_ALL) decision.unwatched.push(action);
    // An action that would be stopped as soon as it started is not started at all.
    else if (!isRunning && (!decision.next || replaces)) decision.next = action;
    else if (policy === Overlap.SKIP || (policy === Overlap.BUFFER_ONE && decision.waiting.length > 0)) {
      decision.skipped++;
    } else {
      decision.waiting.push(action);
      if (policy === Overlap.TERMINATE_OTHER) decision.stop = 'terminate';
      if (policy === Overlap.CANCEL_OTHER) decision.stop ??= 'cancel';
    }
  }
  return decision;
}

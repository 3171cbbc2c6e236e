// What workers and time do to a standalone activity. Each function is pure, and returns the next state.
import {
  afterFailure,
  afterTimeout,
  nextTimeout,
  withHeartbeat,
  type AfterFailure,
} from '../execution/activity-attempts.js';
import { pack } from '../protocol/codec.js';
import { invalidArgument } from '../protocol/errors.js';
import { activity, failure, type common, type enums } from '../protocol/proto.js';
import { ActivityStatus } from '../visibility/kinds.js';
import type { Standalone } from './state.js';

type Payloads = common.IPayloads | null | undefined;

export function closed(
  state: Standalone,
  status: enums.ActivityExecutionStatus,
  outcome: activity.IActivityExecutionOutcome,
  nowMs: number,
): Standalone {
  const ending = { ms: nowMs, status, outcome: pack(activity.ActivityExecutionOutcome, outcome) };
  return { ...state, started: undefined, closed: ending };
}

export function started(state: Standalone, identity: string, requestId: string, nowMs: number): Standalone {
  const start = { ms: nowMs, identity };
  return { ...state, started: { ...start, requestId, attempt: state.attempt }, lastStart: start, reset: undefined };
}

export function heartbeaten(state: Standalone, details: Payloads, nowMs: number): Standalone {
  return { ...withHeartbeat(state, details, nowMs), heartbeats: state.heartbeats + 1 };
}

export function completed(state: Standalone, result: Payloads, identity: string, nowMs: number): Standalone {
  // One that is completed by its id may never have reached a worker.
  const lastStart = { ms: state.started?.ms ?? nowMs, identity };
  const last = { ...state.last, endMs: nowMs, identity };
  return closed({ ...state, lastStart, last }, ActivityStatus.COMPLETED, { result: result ?? {} }, nowMs);
}

export function failed(state: Standalone, cause: failure.IFailure, nowMs: number): Standalone {
  return nextOrClosed(state, afterFailure(unpausedView(state), cause, nowMs), ActivityStatus.FAILED, nowMs);
}

export function canceled(state: Standalone, details: Payloads, nowMs: number): Standalone {
  if (!state.cancel)
    throw invalidArgument('unable to mark activity as canceled without activity being request canceled first');
  const cause = { message: 'Activity canceled', canceledFailureInfo: { details, identity: state.cancel.identity } };
  return closed(state, ActivityStatus.CANCELED, { failure: cause }, nowMs);
}

/** Applies whatever has come due. */
export function advanced(state: Standalone, nowMs: number): Standalone {
  const { type, atMs } = nextTimeout(state);
  if (atMs <= nowMs) {
    return nextOrClosed(state, afterTimeout(unpausedView(state), type, nowMs), ActivityStatus.TIMED_OUT, nowMs);
  }
  return state.isBackingOff && state.scheduledMs <= nowMs ? { ...state, isBackingOff: undefined } : state;
}

/** Unlike a workflow's activity, a paused one uses up its attempts and keeps its backoff. */
function unpausedView(state: Standalone): Standalone {
  return { ...state, pause: undefined };
}

function nextOrClosed(
  state: Standalone,
  after: AfterFailure<Standalone>,
  status: enums.ActivityExecutionStatus,
  nowMs: number,
): Standalone {
  if (after.next) return { ...after.next, pause: state.pause, ...(state.reset && { scheduledMs: nowMs }) };
  const last = state.started
    ? { endMs: nowMs, identity: state.started.identity, failure: pack(failure.Failure, after.failure) }
    : state.last;
  return closed({ ...state, last }, status, after, nowMs);
}

// What workers and time do to a standalone activity. Each function is pure, and returns the next state.
import {
  afterFailure,
  heartbeatDetails,
  lastFailure,
  NO_TIME_TO_RETRY,
  nextTimeout,
  withHeartbeat,
  type AfterFailure,
} from '../execution/activities/attempts.js';
import { pack } from '../protocol/codec.js';
import { pascalName, RetryState, TimeoutType } from '../protocol/enums.js';
import { invalidArgument } from '../protocol/errors.js';
import { activity, failure, type common, type enums } from '../protocol/proto.js';
import { ActivityStatus } from '../visibility/kinds.js';
import type { Standalone, Worker } from './state.js';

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

export function started(state: Standalone, worker: Worker, requestId: string, ms: number): Standalone {
  const attempt = { ms, identity: worker.identity, requestId, attempt: state.attempt };
  return { ...state, started: attempt, lastStart: { ...worker, ms }, reset: undefined };
}

export function heartbeaten(state: Standalone, details: Payloads, nowMs: number): Standalone {
  return { ...withHeartbeat(state, details, nowMs), heartbeats: state.heartbeats + 1 };
}

export function completed(state: Standalone, result: Payloads, identity: string, nowMs: number): Standalone {
  // One that is completed by its id may never have reached a worker.
  const lastStart = { ...state.lastStart, ms: state.started?.ms ?? nowMs, identity };
  const last = { ...state.last, endMs: nowMs, identity };
  return closed({ ...state, lastStart, last }, ActivityStatus.COMPLETED, { result: result ?? {} }, nowMs);
}

export function failed(state: Standalone, cause: failure.IFailure, nowMs: number): Standalone {
  const after = afterAttempt(state, cause, nowMs);
  return after.next ?? closed(lastFailedWith(state, cause, nowMs), ActivityStatus.FAILED, after, nowMs);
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
  if (atMs > nowMs)
    return state.isBackingOff && state.scheduledMs <= nowMs ? { ...state, isBackingOff: undefined } : state;
  const cause = {
    message: `activity ${pascalName(TimeoutType, type)} timeout`,
    timeoutFailureInfo: { timeoutType: type },
  };
  const withHistory = (timeoutType: enums.TimeoutType, message: string): failure.IFailure => ({
    message,
    timeoutFailureInfo: { timeoutType, lastHeartbeatDetails: heartbeatDetails(state) },
    cause: lastFailure(state),
  });
  const final = withHistory(type, cause.message);
  if (type === TimeoutType.SCHEDULE_TO_START || type === TimeoutType.SCHEDULE_TO_CLOSE) {
    const retryState = state.cancel ? RetryState.CANCEL_REQUESTED : RetryState.TIMEOUT;
    return closed(state, ActivityStatus.TIMED_OUT, { failure: final, retryState }, nowMs);
  }
  const after = afterAttempt(state, cause, nowMs);
  if (after.next) return after.next;
  const { retryState } = after;
  const told = retryState === RetryState.TIMEOUT ? withHistory(TimeoutType.SCHEDULE_TO_CLOSE, NO_TIME_TO_RETRY) : final;
  return closed(lastFailedWith(state, final, nowMs), ActivityStatus.TIMED_OUT, { failure: told, retryState }, nowMs);
}

/**
 * Unlike for a workflow's activity, an attempt that fails during a pause still counts and is followed by its backoff. A
 * pending reset applies even after a final failure.
 */
function afterAttempt(state: Standalone, cause: failure.IFailure, nowMs: number): AfterFailure<Standalone> {
  const after = afterFailure({ ...state, pause: undefined }, cause, nowMs);
  if (!state.reset) return after.next ? { next: { ...after.next, pause: state.pause } } : after;
  const heartbeat = state.reset.clearsHeartbeat ? undefined : state.heartbeat;
  const options = state.restoresOnReset ? state.original.options : state.options;
  const waiting = { started: undefined, reset: undefined, scheduledMs: nowMs, heartbeat, options };
  return { next: { ...lastFailedWith(state, cause, nowMs), ...waiting } };
}

function lastFailedWith(state: Standalone, cause: failure.IFailure, endMs: number): Standalone {
  return { ...state, last: { endMs, identity: state.started?.identity ?? '', failure: pack(failure.Failure, cause) } };
}

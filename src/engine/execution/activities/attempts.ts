// An activity's attempts, timeouts and retries, whether a workflow owns it or it stands alone.
import { pack, unpack, type Packed } from '../../protocol/codec.js';
import { pascalName, RetryState, TimeoutType } from '../../protocol/enums.js';
import { type api, common, type enums, failure } from '../../protocol/proto.js';
import { duration, timestamp } from '../../protocol/scalars.js';
import type { ActivityOptions } from './options.js';
import { boundedFailure, timeoutFailure } from '../failures.js';
import { decideRetry, isRetryable, retryPolicy } from '../retry.js';

/** Who paused an activity or a workflow, when and why. */
export interface Pause {
  readonly ms: number;
  readonly identity: string;
  readonly reason: string;
  readonly requestId: string;
}

const MAX_KEPT_FAILURE_BYTES = 4096;
export const NO_TIME_TO_RETRY =
  'Not enough time to schedule next retry before activity ScheduleToClose timeout, giving up retrying';

export interface Attempts {
  readonly options: ActivityOptions;
  readonly attempt: number;
  readonly firstScheduledMs: number;
  /** When this attempt became due, or will. */
  readonly scheduledMs: number;
  /** This attempt waits for `scheduledMs`, and is in no task queue. */
  readonly isBackingOff?: boolean;
  /** `attempt` is the number in the worker's token, which a reset does not change. */
  readonly started?: {
    readonly ms: number;
    readonly identity: string;
    readonly requestId: string;
    readonly attempt: number;
  };
  readonly heartbeat?: { readonly ms: number; readonly details?: Packed<common.IPayloads> };
  readonly last?: { readonly endMs: number; readonly identity: string; readonly failure?: Packed<failure.IFailure> };
  readonly isCancelRequested?: boolean;
  readonly pause?: Pause;
  /** An operator asked for the running attempt to be given up, and for the count to begin again. */
  readonly reset?: { readonly clearsHeartbeat: boolean };
}

type Payloads = common.IPayloads | null | undefined;

/** What a worker can report of the attempt that it holds. */
export interface ActivityReport {
  heartbeat(details: Payloads): api.IRecordActivityTaskHeartbeatResponse;
  complete(result: Payloads): void;
  fail(failure: failure.IFailure, lastDetails?: Payloads, cause?: enums.ActivityTaskFailedCause | null): void;
  cancel(details: Payloads): void;
}

/** What follows a failed attempt: the next one, or the activity's end. */
export type AfterFailure<Record> =
  | { next: Record }
  | { next?: undefined; failure: failure.IFailure; retryState: enums.RetryState };

export function firstAttempt(options: ActivityOptions, nowMs: number): Attempts {
  return { options, attempt: 1, firstScheduledMs: nowMs, scheduledMs: nowMs };
}

/** Whether it belongs in its task queue. */
export function awaitsWorker(attempts: Attempts): boolean {
  return !attempts.started && !attempts.isBackingOff && !attempts.pause;
}

export function expiryMs({ options, firstScheduledMs }: Attempts): number {
  return options.scheduleToCloseMs ? firstScheduledMs + options.scheduleToCloseMs : Infinity;
}

/** The timeout that would come first. `atMs` is Infinity if there is none. */
export function nextTimeout(attempts: Attempts): { type: enums.TimeoutType; atMs: number } {
  const { options, started, heartbeat } = attempts;
  let type: enums.TimeoutType = TimeoutType.SCHEDULE_TO_CLOSE;
  let atMs = expiryMs(attempts);
  const consider = (other: enums.TimeoutType, fromMs: number, afterMs: number): void => {
    // Where a timeout only repeats schedule-to-close, Temporal reports the more specific one.
    if (afterMs > 0 && fromMs + afterMs <= atMs) [type, atMs] = [other, fromMs + afterMs];
  };
  if (started) {
    consider(TimeoutType.HEARTBEAT, Math.max(started.ms, heartbeat?.ms ?? 0), options.heartbeatMs);
    consider(TimeoutType.START_TO_CLOSE, started.ms, options.startToCloseMs);
  } else if (!attempts.pause) {
    consider(TimeoutType.SCHEDULE_TO_START, attempts.scheduledMs, options.scheduleToStartMs);
  }
  return { type, atMs };
}

/** When something next happens to it without a call. */
export function attemptDeadlineMs(attempts: Attempts): number {
  const dueMs = attempts.isBackingOff && !attempts.pause ? attempts.scheduledMs : Infinity;
  return Math.min(nextTimeout(attempts).atMs, dueMs);
}

export function afterFailure<Record extends Attempts>(
  attempts: Record,
  cause: failure.IFailure,
  nowMs: number,
): AfterFailure<Record> {
  const { options, attempt, started, reset, pause } = attempts;
  const end = (retryState: enums.RetryState): AfterFailure<Record> => ({ failure: cause, retryState });
  const timeout = cause.timeoutFailureInfo?.timeoutType;
  if (attempts.isCancelRequested) return end(RetryState.CANCEL_REQUESTED);
  if (timeout === TimeoutType.SCHEDULE_TO_START || timeout === TimeoutType.SCHEDULE_TO_CLOSE) {
    return end(RetryState.TIMEOUT);
  }
  const { state, delayMs } = decideRetry(options.retry, attempt, cause, expiryMs(attempts) - nowMs);
  const isInterrupted = pause && isRetryable(options.retry, cause);
  if (state !== RetryState.IN_PROGRESS && !isInterrupted) return end(state);
  const kept = pack(failure.Failure, boundedFailure(cause, MAX_KEPT_FAILURE_BYTES));
  return {
    next: {
      ...attempts,
      attempt: attempt + 1,
      scheduledMs: pause ? nowMs : nowMs + delayMs,
      isBackingOff: true,
      started: undefined,
      reset: undefined,
      heartbeat: reset?.clearsHeartbeat ? undefined : attempts.heartbeat,
      last: { endMs: nowMs, identity: started?.identity ?? '', failure: kept },
    },
  };
}

export function afterTimeout<Record extends Attempts>(
  attempts: Record,
  type: enums.TimeoutType,
  nowMs: number,
): AfterFailure<Record> {
  const cause = timeoutFailure(`activity ${pascalName(TimeoutType, type)} timeout`, type);
  const after = afterFailure(attempts, cause, nowMs);
  if (!('retryState' in after)) return after;
  const isOutOfTime = after.retryState === RetryState.TIMEOUT && type !== TimeoutType.SCHEDULE_TO_START;
  const final = isOutOfTime ? timeoutFailure(NO_TIME_TO_RETRY, TimeoutType.SCHEDULE_TO_CLOSE) : cause;
  final.timeoutFailureInfo!.lastHeartbeatDetails = heartbeatDetails(attempts);
  final.cause = lastFailure(attempts);
  return { failure: final, retryState: after.retryState };
}

export function withHeartbeat<Record extends Attempts>(
  attempts: Record,
  details: common.IPayloads | null | undefined,
  nowMs: number,
): Record {
  return { ...attempts, heartbeat: { ms: nowMs, details: pack(common.Payloads, details) } };
}

export function heartbeatDetails(attempts: Attempts): common.IPayloads | undefined {
  return unpack(common.Payloads, attempts.heartbeat?.details);
}

export function lastFailure(attempts: Attempts): failure.IFailure | undefined {
  return unpack(failure.Failure, attempts.last?.failure);
}

export function heartbeatReply(attempts: Attempts): api.IRecordActivityTaskHeartbeatResponse {
  return {
    cancelRequested: attempts.isCancelRequested,
    activityPaused: Boolean(attempts.pause),
    activityReset: Boolean(attempts.reset),
  };
}

/** The part of a worker's task that describes the attempt. */
export function attemptTaskFields(attempts: Attempts): api.IPollActivityTaskQueueResponse {
  const { options } = attempts;
  return {
    attempt: attempts.attempt,
    scheduledTime: timestamp(attempts.firstScheduledMs),
    currentAttemptScheduledTime: timestamp(attempts.scheduledMs),
    startedTime: timestamp(attempts.started?.ms),
    heartbeatDetails: heartbeatDetails(attempts),
    scheduleToCloseTimeout: duration(options.scheduleToCloseMs),
    startToCloseTimeout: duration(options.startToCloseMs),
    heartbeatTimeout: duration(options.heartbeatMs),
    retryPolicy: retryPolicy(options.retry),
    priority: options.priority,
  };
}

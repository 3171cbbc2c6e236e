import { pascalName, RetryState, TimeoutType } from '../protocol/enums.js';
import { invalidArgument } from '../protocol/errors.js';
import type { common, enums, failure } from '../protocol/proto.js';
import { duration, durationMs } from '../protocol/scalars.js';

const TIMEOUT_PREFIX = 'TemporalTimeout:';

/** A retry policy with its defaults filled in. */
export interface RetryRule {
  readonly initialMs: number;
  readonly factor: number;
  readonly maxMs: number;
  /** 0 is no limit. */
  readonly maxAttempts: number;
  readonly finalTypes?: string[];
}

export function retryRule(policy: common.IRetryPolicy | null | undefined): RetryRule {
  const initialMs = durationMs(policy?.initialInterval) || 1000;
  const rule = {
    initialMs,
    factor: policy?.backoffCoefficient || 2,
    maxMs: durationMs(policy?.maximumInterval) || initialMs * 100,
    maxAttempts: policy?.maximumAttempts ?? 0,
    finalTypes: policy?.nonRetryableErrorTypes?.length ? policy.nonRetryableErrorTypes : undefined,
  };
  const problem = rule.maxAttempts === 1 ? undefined : problemOf(rule);
  if (problem) throw invalidArgument(problem);
  return rule;
}

function problemOf(rule: RetryRule): string | undefined {
  if (rule.initialMs < 0) return 'invalid InitialInterval set on retry policy: negative duration';
  if (!(rule.factor >= 1 && rule.factor < Infinity)) return 'BackoffCoefficient cannot be less than 1 on retry policy.';
  if (rule.maxMs < 0) return 'invalid MaximumInterval set on retry policy: negative duration';
  if (rule.maxMs < rule.initialMs) return 'MaximumInterval cannot be less than InitialInterval on retry policy.';
  if (rule.maxAttempts < 0) return 'MaximumAttempts cannot be negative on retry policy.';
  const known = Object.values(TimeoutType).map((type) => type && timeoutErrorType(type));
  const unknown = rule.finalTypes?.find((type) => type.startsWith(TIMEOUT_PREFIX) && !known.includes(type));
  return unknown && `Invalid timeout type value: ${unknown.slice(TIMEOUT_PREFIX.length)}.`;
}

export function retryPolicy(rule: RetryRule): common.IRetryPolicy {
  return {
    initialInterval: duration(rule.initialMs),
    backoffCoefficient: rule.factor,
    maximumInterval: duration(rule.maxMs),
    maximumAttempts: rule.maxAttempts,
    nonRetryableErrorTypes: rule.finalTypes,
  };
}

function timeoutErrorType(type: enums.TimeoutType): string {
  return TIMEOUT_PREFIX + pascalName(TimeoutType, type);
}

export function isRetryable({ finalTypes = [] }: RetryRule, cause: failure.IFailure | null | undefined): boolean {
  if (cause?.terminatedFailureInfo || cause?.canceledFailureInfo || cause?.serverFailureInfo?.nonRetryable)
    return false;
  if (cause?.timeoutFailureInfo) {
    const type = cause.timeoutFailureInfo.timeoutType;
    const isOfAttempt = type === TimeoutType.START_TO_CLOSE || type === TimeoutType.HEARTBEAT;
    return isOfAttempt && !finalTypes.includes(timeoutErrorType(type));
  }
  const application = cause?.applicationFailureInfo;
  return !application || !(application.nonRetryable || finalTypes.includes(application.type ?? ''));
}

export function backoffMs(rule: RetryRule, attempt: number): number {
  return Math.min(rule.initialMs * rule.factor ** (attempt - 1), rule.maxMs);
}

/** Whether `attempt` is followed by another within `remainingMs`. If so the state is IN_PROGRESS. */
export function decideRetry(
  rule: RetryRule,
  attempt: number,
  cause: failure.IFailure | null | undefined,
  remainingMs: number,
): { state: enums.RetryState; delayMs: number } {
  const delayMs = Math.max(durationMs(cause?.applicationFailureInfo?.nextRetryDelay), 0) || backoffMs(rule, attempt);
  if (!isRetryable(rule, cause)) return { state: RetryState.NON_RETRYABLE_FAILURE, delayMs };
  if (rule.maxAttempts > 0 && attempt >= rule.maxAttempts) {
    return { state: RetryState.MAXIMUM_ATTEMPTS_REACHED, delayMs };
  }
  return { state: delayMs > remainingMs ? RetryState.TIMEOUT : RetryState.IN_PROGRESS, delayMs };
}

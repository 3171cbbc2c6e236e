import { type Duration, durationMs } from './duration.js';

export interface RetryDecision {
  shouldRetry: boolean;
  /** One second unless given. */
  delay?: Duration;
}
export type RetryStrategy = (error: Error, attemptsMade: number) => RetryDecision;

export type WaitForConditionDecision = { shouldContinue: true; delay: Duration } | { shouldContinue: false };
export type WaitStrategy<State> = (state: State, attemptsMade: number) => WaitForConditionDecision;

/** How much of a delay is left to chance: none of it, its second half, or all of it. */
export const JitterStrategy = { NONE: 'NONE', HALF: 'HALF', FULL: 'FULL' } as const;
export type JitterStrategy = keyof typeof JitterStrategy;

interface Backoff {
  maxAttempts?: number;
  initialDelay?: Duration;
  maxDelay?: Duration;
  backoffRate?: number;
  jitter?: JitterStrategy;
}

export interface RetryStrategyConfig extends Backoff {
  /** Parts of the messages to retry. With neither this nor `retryableErrorTypes`, every error is retried. */
  retryableErrors?: (string | RegExp)[];
  retryableErrorTypes?: (new (...args: never[]) => Error)[];
}

export interface WaitStrategyConfig<State> extends Backoff {
  shouldContinuePolling: (state: State) => boolean;
}

function backoff(config: Backoff, defaultRate: number): (attemptsMade: number) => Duration {
  const initialMs = durationMs(config.initialDelay ?? { seconds: 5 });
  const maxMs = durationMs(config.maxDelay ?? { minutes: 5 });
  const certainShare = { NONE: 1, HALF: 0.5, FULL: 0 }[config.jitter ?? 'FULL'];
  return (attemptsMade) => {
    // After enough attempts the factor is Infinity, and zero times that is NaN.
    const fullMs = Math.min(initialMs * (config.backoffRate ?? defaultRate) ** (attemptsMade - 1) || 0, maxMs);
    return { milliseconds: fullMs * (certainShare + (1 - certainShare) * Math.random()) };
  };
}

/** Exponential backoff: unless told otherwise 3 attempts, from 5 seconds, doubling, up to 5 minutes, with full jitter. */
export function createRetryStrategy(config: RetryStrategyConfig = {}): RetryStrategy {
  const { maxAttempts = 3, retryableErrors: texts, retryableErrorTypes: types } = config;
  const delayAfter = backoff(config, 2);
  const isRetryable = (error: Error): boolean =>
    (!texts && !types) ||
    (texts ?? []).some((text) =>
      typeof text === 'string' ? error.message.includes(text) : error.message.search(text) >= 0,
    ) ||
    (types ?? []).some((type) => error instanceof type);
  return (error, attemptsMade) =>
    attemptsMade < maxAttempts && isRetryable(error)
      ? { shouldRetry: true, delay: delayAfter(attemptsMade) }
      : { shouldRetry: false };
}

/** Polls with backoff: unless told otherwise 60 checks, from 5 seconds, half as long again each time, up to 5 minutes. */
export function createWaitStrategy<State>(config: WaitStrategyConfig<State>): WaitStrategy<State> {
  const { maxAttempts = 60 } = config;
  const delayAfter = backoff(config, 1.5);
  return (state, attemptsMade) => {
    if (!config.shouldContinuePolling(state)) return { shouldContinue: false };
    if (attemptsMade >= maxAttempts) throw new Error(`The condition was not met in ${maxAttempts} checks.`);
    return { shouldContinue: true, delay: delayAfter(attemptsMade) };
  };
}

export const retryPresets: Readonly<Record<'default' | 'noRetry', RetryStrategy>> = {
  default: createRetryStrategy({ maxAttempts: 6, maxDelay: { seconds: 60 } }),
  noRetry: () => ({ shouldRetry: false }),
};

import { checkedDurationMs, checkedPriority, taskQueueName, type Priority } from '../../protocol/checks.js';
import { QueueKind } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import type { activity } from '../../protocol/proto.js';
import { duration } from '../../protocol/scalars.js';
import { retryPolicy, retryRule, type RetryRule } from '../retry.js';

/** A timeout of 0 is none. */
export interface ActivityOptions {
  readonly queue: string;
  readonly scheduleToCloseMs: number;
  readonly scheduleToStartMs: number;
  readonly startToCloseMs: number;
  readonly heartbeatMs: number;
  readonly retry: RetryRule;
  readonly priority?: Priority;
}

/** The smaller of `ms` and `limitMs`, where 0 means no limit. */
export function within(ms: number, limitMs: number): number {
  return limitMs > 0 && (ms === 0 || ms > limitMs) ? limitMs : ms;
}

/** Checks the options, and derives the timeouts that are missing from the others and from `runTimeoutMs`. */
export function activityOptions(
  given: activity.IActivityOptions,
  defaultQueue = '',
  runTimeoutMs = 0,
): ActivityOptions {
  const askedTotalMs = checkedDurationMs(given.scheduleToCloseTimeout, 'ScheduleToCloseTimeout');
  const askedAttemptMs = checkedDurationMs(given.startToCloseTimeout, 'StartToCloseTimeout');
  if (!askedTotalMs && !askedAttemptMs) {
    throw invalidArgument('a valid StartToCloseTimeout or ScheduleToCloseTimeout must be set on the activity.');
  }
  const scheduleToCloseMs = within(askedTotalMs, runTimeoutMs);
  const startToCloseMs = within(askedAttemptMs, scheduleToCloseMs);
  const waitMs = checkedDurationMs(given.scheduleToStartTimeout, 'ScheduleToStartTimeout');
  return {
    queue: taskQueueName(given.taskQueue?.name || defaultQueue),
    scheduleToCloseMs,
    scheduleToStartMs: within(waitMs, scheduleToCloseMs),
    startToCloseMs,
    heartbeatMs: Math.min(checkedDurationMs(given.heartbeatTimeout, 'HeartbeatTimeout'), startToCloseMs),
    retry: retryRule(given.retryPolicy),
    priority: checkedPriority(given.priority),
  };
}

export function activityOptionsMessage(options: ActivityOptions): Omit<activity.IActivityOptions, 'startDelay'> {
  return {
    taskQueue: { name: options.queue, kind: QueueKind.NORMAL },
    scheduleToCloseTimeout: duration(options.scheduleToCloseMs),
    scheduleToStartTimeout: duration(options.scheduleToStartMs),
    startToCloseTimeout: duration(options.startToCloseMs),
    heartbeatTimeout: duration(options.heartbeatMs),
    retryPolicy: retryPolicy(options.retry),
    priority: options.priority,
  };
}

// What an operator can do to a pending activity. None of it is in the history.
import { applyMask } from '../../protocol/masks.js';
import type { activity, protobuf } from '../../protocol/proto.js';
import type { Attempts } from './attempts.js';
import { activityOptions, activityOptionsMessage, type ActivityOptions } from './options.js';
import { backoffMs } from '../retry.js';

const RETRY_FIELDS = ['initialInterval', 'backoffCoefficient', 'maximumInterval', 'maximumAttempts'];
const PRIORITY_FIELDS = ['priorityKey', 'fairnessKey', 'fairnessWeight'];
const OPTION_PATHS = [
  'taskQueue',
  'taskQueue.name',
  'scheduleToCloseTimeout',
  'scheduleToStartTimeout',
  'startToCloseTimeout',
  'heartbeatTimeout',
  'retryPolicy',
  ...RETRY_FIELDS.map((field) => `retryPolicy.${field}`),
  'priority',
  ...PRIORITY_FIELDS.map((field) => `priority.${field}`),
];

export function maskedOptions(
  current: ActivityOptions,
  changes: activity.IActivityOptions,
  mask: protobuf.IFieldMask,
): ActivityOptions {
  return activityOptions(applyMask(activityOptionsMessage(current), changes, mask, OPTION_PATHS), current.queue);
}

/** A retry that is being waited for takes its time from the new policy. */
export function withOptions<Record extends Attempts>(attempts: Record, options: ActivityOptions): Record {
  const { isBackingOff, last, attempt } = attempts;
  const isRetrying = isBackingOff && last && attempt > 1;
  const scheduledMs = isRetrying ? last.endMs + backoffMs(options.retry, attempt - 1) : attempts.scheduledMs;
  return { ...attempts, options, scheduledMs };
}

function dueAt<Record extends Attempts>(attempts: Record, dueMs: number): Record {
  return attempts.started || attempts.pause ? attempts : { ...attempts, scheduledMs: dueMs, isBackingOff: true };
}

export function unpaused<Record extends Attempts>(
  attempts: Record,
  { resetAttempts, resetHeartbeat }: { resetAttempts?: boolean | null; resetHeartbeat?: boolean | null },
  dueMs: number,
): Record {
  if (!attempts.pause) return attempts;
  const attempt = resetAttempts ? 1 : attempts.attempt;
  const heartbeat = resetHeartbeat ? undefined : attempts.heartbeat;
  return dueAt({ ...attempts, pause: undefined, attempt, heartbeat }, dueMs);
}

/** Begins the count of attempts again. A running attempt hears of it in its next heartbeat. */
export function restarted<Record extends Attempts>(
  attempts: Record,
  { keepPaused, resetHeartbeat }: { keepPaused?: boolean | null; resetHeartbeat?: boolean | null },
  dueMs: number,
): Record {
  const common = { ...attempts, attempt: 1, pause: keepPaused ? attempts.pause : undefined };
  if (attempts.started) return { ...common, reset: { clearsHeartbeat: Boolean(resetHeartbeat) } };
  return dueAt({ ...common, heartbeat: resetHeartbeat ? undefined : attempts.heartbeat }, dueMs);
}

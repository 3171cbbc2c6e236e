// A run's own clock, which jumps to the next timer whenever nothing of the run is in flight.
import { checkedDurationMs, optionalId } from '../../protocol/checks.js';
import { invalidArgument } from '../../protocol/errors.js';
import type { common } from '../../protocol/proto.js';
import { duration, durationMs, timestamp, timestampMs } from '../../protocol/scalars.js';
import { note } from '../incoming.js';
import { isOpen, type RunHead, type Skipping } from '../state.js';
import type { Transition } from '../transition.js';

/** Ends the skipping of a workflow that would otherwise spin for ever. */
const MAX_SKIPS = 200;

export interface SkippingMessages {
  timeSkippingConfig?: common.ITimeSkippingConfig | null;
  timeSkippingStatePropagation?: common.ITimeSkippingStatePropagation | null;
}

export function skippingConfig(message: common.ITimeSkippingConfig | null | undefined): Skipping['config'] {
  if (!message) return undefined;
  const { enabled, disablePropagation, maxSessionSkipCount, fastForwardConfig: fastForward } = message;
  if (fastForward && !fastForward.id)
    throw invalidArgument('Time skipping config invalid: fast_forward_id must be set');
  if (fastForward && !enabled)
    throw invalidArgument('Time skipping config invalid: a fast-forward needs skipping to be enabled');
  if ((maxSessionSkipCount ?? 0) < 0)
    throw invalidArgument('Time skipping config invalid: max_session_skip_count is negative');
  return {
    enabled: Boolean(enabled),
    disablePropagation: Boolean(disablePropagation),
    maxSkips: maxSessionSkipCount || MAX_SKIPS,
    fastForward: fastForward
      ? {
          id: optionalId(fastForward.id, 'FastForwardId'),
          durationMs: checkedDurationMs(fastForward.duration, 'fast-forward duration'),
        }
      : undefined,
  };
}

export function skippingConfigMessage(config: Skipping['config']): common.ITimeSkippingConfig | undefined {
  if (!config) return undefined;
  const { enabled, disablePropagation, maxSkips, fastForward } = config;
  const fastForwardConfig = fastForward && { id: fastForward.id, duration: duration(fastForward.durationMs) };
  return { enabled, disablePropagation, maxSessionSkipCount: maxSkips, fastForwardConfig };
}

export function inheritedSkipping(messages: SkippingMessages, wallMs: number): Skipping | undefined {
  const config = skippingConfig(messages.timeSkippingConfig);
  const state = messages.timeSkippingStatePropagation;
  if (!config && !state) return undefined;
  const skippedMs = durationMs(state?.initialSkippedDuration);
  const base = { config, skippedMs, skips: state?.initialSkipCount ?? 0 };
  if (!config?.fastForward) return base;
  const inheritedMs = timestampMs(state?.fastForwardTargetTime);
  const skipping = { ...base, targetMs: inheritedMs || wallMs + skippedMs + config.fastForward.durationMs };
  return inheritedMs && inheritedMs <= wallMs + skippedMs ? atTarget(skipping) : skipping;
}

export function configureSkipping(t: Transition, message: common.ITimeSkippingConfig | null | undefined): void {
  const timeSkippingStatePropagation = { initialSkippedDuration: duration(t.head.skipping?.skippedMs ?? 0) };
  t.head.skipping = inheritedSkipping({ timeSkippingConfig: message, timeSkippingStatePropagation }, t.wallMs);
}

export function skippingForNextRun({ skipping }: RunHead): SkippingMessages {
  return {
    timeSkippingConfig: skippingConfigMessage(skipping?.config),
    timeSkippingStatePropagation: skipping && {
      initialSkippedDuration: duration(skipping.skippedMs),
      initialSkipCount: skipping.skips,
      fastForwardTargetTime: timestamp(skipping.targetMs),
    },
  };
}

/** A child always starts on its parent's clock, and never shares a fast-forward. */
export function skippingForChild({ skipping }: RunHead): SkippingMessages {
  if (!skipping) return {};
  const { config, skippedMs } = skipping;
  return {
    timeSkippingConfig: skippingConfigMessage(
      config && !config.disablePropagation ? { ...config, fastForward: undefined } : undefined,
    ),
    timeSkippingStatePropagation: skippedMs > 0 ? { initialSkippedDuration: duration(skippedMs) } : undefined,
  };
}

export function fastForwardInfo(skipping: Skipping | undefined): common.ITimeSkippingFastForwardInfo | undefined {
  const fastForward = skipping?.config?.fastForward;
  if (!skipping || !fastForward) return undefined;
  return {
    fastForwardId: fastForward.id,
    fastForwardDuration: duration(fastForward.durationMs),
    targetTime: timestamp(skipping.targetMs),
    hasCompleted: skipping.hasReachedTarget,
  };
}

/** The target of a fast-forward that is under way. */
export function fastForwardMs({ skipping }: RunHead): number {
  return skipping?.config?.enabled ? (skipping.targetMs ?? Infinity) : Infinity;
}

function disabled(skipping: Skipping): Skipping {
  return { ...skipping, config: skipping.config && { ...skipping.config, enabled: false } };
}

function atTarget(skipping: Skipping): Skipping {
  return { ...disabled(skipping), hasReachedTarget: true };
}

/** The workflow tasks, activities and Nexus requests that wait for a worker or are with one. */
export function workInFlight({ head, parts }: Pick<Transition, 'head' | 'parts'>): number {
  if (!isOpen(head)) return 0;
  let count = head.task ? 1 : 0;
  for (const activity of parts.activities.values())
    if (activity.started || !(activity.isBackingOff || activity.pause || head.pause)) count++;
  for (const operation of parts.operations.values()) if (operation.request && !operation.request.retryMs) count++;
  return count;
}

export function skipIdleTime(t: Transition): void {
  const { head, parts, nowMs } = t;
  if (!head.skipping?.config?.enabled || !isOpen(head)) return;
  const activities = [...parts.activities.values()];
  const isCalling = t.effects.some(({ type }) => type === 'signalExternal' || type === 'cancelExternal');
  const isWaiting =
    head.pause || parts.children.size > 0 || parts.operations.size > 0 || activities.some(({ pause }) => pause);
  if (workInFlight(t) > 0 || isCalling || isWaiting) return;
  const times = [
    ...[...parts.timers.values()].map(({ dueMs }) => dueMs),
    ...activities.map(({ scheduledMs }) => scheduledMs),
    head.isDelayed ? head.executionMs : (head.runExpiryMs ?? Infinity),
    head.executionExpiryMs ?? Infinity,
    fastForwardMs(head),
  ];
  const targetMs = times.reduce((earliest, ms) => Math.min(earliest, ms));
  if (targetMs > nowMs && targetMs < Infinity) moveClock(t, targetMs);
}

/** Jumps to `targetMs`. Without it, only notes that time has reached the fast-forward's target by itself. */
export function moveClock(t: Transition, targetMs?: number): void {
  const disabledAfterFastForward = (targetMs ?? t.nowMs) >= fastForwardMs(t.head);
  const attributes = { targetTime: timestamp(targetMs), disabledAfterFastForward, wallClockTime: timestamp(t.wallMs) };
  note(t, 'WorkflowExecutionTimeSkippingTransitioned', attributes, { workerMayIgnore: true });
  applyJump(t, targetMs === undefined ? 0 : targetMs - t.nowMs, disabledAfterFastForward);
}

export function applyJump({ head }: Transition, byMs: number, reachesTarget: boolean): void {
  const before = head.skipping!;
  const after = { ...before, skippedMs: before.skippedMs + byMs, skips: before.skips + 1 };
  head.skipping = reachesTarget
    ? atTarget(after)
    : after.skips >= (after.config?.maxSkips ?? 0)
      ? disabled(after)
      : after;
}

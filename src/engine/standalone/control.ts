// What clients and operators do to a standalone activity. Each function is pure, and returns the next state.
import { maskedOptions, restarted, withOptions } from '../execution/activities/control.js';
import { checkedDurationMs } from '../protocol/checks.js';
import { pascalName } from '../protocol/enums.js';
import { failedPrecondition, invalidArgument } from '../protocol/errors.js';
import { maskPaths } from '../protocol/masks.js';
import { jsonPayload } from '../protocol/payloads.js';
import type { api } from '../protocol/proto.js';
import { ActivityStatus } from '../visibility/kinds.js';
import { canceled, closed } from './lifecycle.js';
import type { ControlName, Standalone } from './state.js';

/** Who asked for something, when and why. */
export interface Order {
  readonly ms: number;
  readonly identity: string;
  readonly reason: string;
  readonly requestId: string;
}

/** Applies `edit` to an open activity, unless this request has been applied already. */
export function controlled(
  state: Standalone,
  name: ControlName,
  requestId: string,
  edit: (state: Standalone) => Standalone,
): Standalone {
  if (requestId && state.controlRequestIds[name] === requestId) return state;
  if (state.closed) {
    throw failedPrecondition(`activity is in terminal state ${pascalName(ActivityStatus, state.closed.status)}`);
  }
  if (state.cancel && name !== 'terminate') {
    throw failedPrecondition(`cancellation already requested with request ID ${state.controlRequestIds.cancel}`);
  }
  return { ...edit(state), controlRequestIds: { ...state.controlRequestIds, [name]: requestId } };
}

/** A running attempt hears of it in its next heartbeat. Without one, the activity ends at once. */
export function cancelRequested(state: Standalone, { reason, identity, ms: nowMs }: Order): Standalone {
  const asked = { ...state, cancel: { reason, identity }, isCancelRequested: true, pause: undefined, reset: undefined };
  return state.started ? asked : canceled(asked, { payloads: [jsonPayload(reason)] }, nowMs);
}

export function terminated(state: Standalone, { reason, identity, ms: nowMs }: Order): Standalone {
  const cause = { message: reason, terminatedFailureInfo: { identity } };
  return closed(state, ActivityStatus.TERMINATED, { failure: cause }, nowMs);
}

export function paused(state: Standalone, pause: Order): Standalone {
  if (state.pause) throw failedPrecondition('activity is already paused');
  return { ...state, pause };
}

/** It still waits out its start delay or its backoff. */
export function resumed(state: Standalone, dueMs: number): Standalone {
  if (!state.pause) throw failedPrecondition('activity is not paused');
  const running = { ...state, pause: undefined };
  return state.started ? running : { ...running, scheduledMs: Math.max(state.scheduledMs, dueMs), isBackingOff: true };
}

export function reset(state: Standalone, request: api.IResetActivityExecutionRequest, dueMs: number): Standalone {
  if (state.reset) throw failedPrecondition('cannot reset an activity with a pending reset');
  if (state.started)
    return { ...restarted(state, request, dueMs), restoresOnReset: Boolean(request.restoreOriginalOptions) };
  const base = request.restoreOriginalOptions ? restored(state) : state;
  const startMs = Math.max(dueMs, base.firstScheduledMs);
  return restarted({ ...base, scheduledMs: startMs }, request, startMs);
}

export function updated(
  state: Standalone,
  request: api.IUpdateActivityExecutionOptionsRequest,
  nowMs: number,
): Standalone {
  if (state.reset) throw failedPrecondition('cannot update options of an activity with a pending reset');
  const paths = maskPaths(request.updateMask);
  if (request.restoreOriginal) {
    if (paths.length > 0) throw invalidArgument('Both UpdateMask and RestoreOriginal are provided');
    return restored(state);
  }
  if (!request.activityOptions) throw invalidArgument('ActivityOptions are not provided');
  if (paths.length === 0) throw invalidArgument('UpdateMask must specify at least one path');
  const mask = { paths: paths.filter((path) => path !== 'startDelay') };
  const next = withOptions(state, maskedOptions(state.options, request.activityOptions, mask));
  if (!paths.includes('startDelay')) return next;
  const delayMs = checkedDurationMs(request.activityOptions.startDelay, 'StartDelay');
  if (state.lastStart || (state.firstScheduledMs <= nowMs && !state.pause)) {
    throw failedPrecondition('cannot update start_delay: the first activity attempt has already been dispatched');
  }
  return delayed(next, delayMs);
}

function restored(state: Standalone): Standalone {
  const { options, delayMs } = state.original;
  return withOptions(state.lastStart ? state : delayed(state, delayMs), options);
}

function delayed(state: Standalone, delayMs: number): Standalone {
  const dueMs = state.createdMs + delayMs;
  return { ...state, firstScheduledMs: dueMs, scheduledMs: dueMs, isBackingOff: true };
}

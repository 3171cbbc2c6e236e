import { attemptTaskFields, expiryMs, heartbeatDetails, lastFailure } from '../execution/activities/attempts.js';
import { activityOptionsMessage } from '../execution/activities/options.js';
import { unpack } from '../protocol/codec.js';
import { unprefixed } from '../protocol/enums.js';
import { activity, common, enums, type api } from '../protocol/proto.js';
import { duration, long, timestamp } from '../protocol/scalars.js';
import { tokenFormat } from '../protocol/tokens.js';
import type { Namespace } from '../storage/namespaces.js';
import { definedAttributes } from '../visibility/search-attributes.js';
import { statusOf, type Standalone } from './state.js';

const RunState = unprefixed(enums.PendingActivityState, 'PENDING_ACTIVITY_STATE');

/** The activity's key, and the request id of the attempt's start. */
export const STANDALONE_TOKEN = tokenFormat('standalone', ['number', 'string']);

export function taskOf(
  state: Standalone,
  namespace: Namespace,
  request: api.IStartActivityExecutionRequest,
): api.IPollActivityTaskQueueResponse {
  return {
    ...attemptTaskFields(state),
    taskToken: STANDALONE_TOKEN.write(state.key, state.started?.requestId ?? ''),
    workflowNamespace: namespace.name,
    workflowExecution: {},
    activityId: state.id,
    activityRunId: state.runId,
    activityType: { name: state.type },
    scheduledTime: timestamp(state.createdMs),
    header: request.header,
    input: request.input,
    propagatedNexusSerializationContext: request.propagatedNexusSerializationContext,
  };
}

export function outcomeOf(state: Standalone): activity.IActivityExecutionOutcome | undefined {
  return unpack(activity.ActivityExecutionOutcome, state.closed?.outcome);
}

export function optionsOf(state: Standalone): activity.IActivityOptions {
  const delayMs = state.firstScheduledMs - state.createdMs;
  return { ...activityOptionsMessage(state.options), startDelay: delayMs > 0 ? duration(delayMs) : undefined };
}

export function listInfo(state: Standalone): activity.IActivityExecutionListInfo {
  const { closed, createdMs } = state;
  return {
    activityId: state.id,
    runId: state.runId,
    activityType: { name: state.type },
    taskQueue: state.options.queue,
    status: statusOf(state),
    scheduleTime: timestamp(createdMs),
    executionTime: timestamp(state.firstScheduledMs),
    ...(closed && {
      closeTime: timestamp(closed.ms),
      executionDuration: duration(closed.ms - createdMs),
      stateTransitionCount: long(state.transitions),
    }),
  };
}

export function infoOf(
  state: Standalone,
  namespace: Namespace,
  start: api.IStartActivityExecutionRequest,
  { includeHeartbeatDetails, includeLastFailure }: api.IDescribeActivityExecutionRequest,
): activity.IActivityExecutionInfo {
  const { last, lastStart, scheduledMs } = state;
  const isWaiting = state.isBackingOff && !state.pause && !state.closed;
  return {
    ...optionsOf(state),
    ...listInfo(state),
    taskQueue: state.options.queue,
    runState: runStateOf(state),
    attempt: state.started?.attempt ?? state.attempt,
    expirationTime: expiryMs(state) < Infinity ? timestamp(expiryMs(state)) : undefined,
    lastStartedTime: timestamp(lastStart?.ms),
    lastWorkerIdentity: lastStart?.identity,
    lastDeploymentVersion: lastStart?.deployment,
    sdkName: lastStart?.sdk?.name,
    sdkVersion: lastStart?.sdk?.version,
    lastAttemptCompleteTime: timestamp(last?.endMs),
    lastFailure: includeLastFailure ? lastFailure(state) : undefined,
    nextAttemptScheduleTime: isWaiting ? timestamp(scheduledMs) : undefined,
    currentRetryInterval: isWaiting && last ? duration(scheduledMs - last.endMs) : undefined,
    lastHeartbeatTime: timestamp(state.heartbeat?.ms),
    heartbeatDetails: includeHeartbeatDetails ? heartbeatDetails(state) : undefined,
    totalHeartbeatCount: long(state.heartbeats),
    stateTransitionCount: long(state.transitions),
    stateSizeBytes: long(JSON.stringify(state).length),
    canceledReason: state.cancel?.reason,
    searchAttributes: definedAttributes(unpack(common.SearchAttributes, state.searchAttributes), namespace) ?? {},
    links: state.links.map((link) => unpack(common.Link, link)),
    header: start.header,
    userMetadata: start.userMetadata,
    propagatedNexusSerializationContext: start.propagatedNexusSerializationContext,
  };
}

/** Callbacks are delivered in the transaction that closes the activity. */
export function callbacksOf({ callbacks, closed }: Standalone): activity.ICallbackInfo[] {
  const { CALLBACK_STATE_STANDBY, CALLBACK_STATE_SUCCEEDED } = enums.CallbackState;
  const state = closed ? CALLBACK_STATE_SUCCEEDED : CALLBACK_STATE_STANDBY;
  return callbacks.map((packed) => ({
    trigger: { activityClosed: {} },
    info: { callback: unpack(common.Callback, packed), state },
  }));
}

function runStateOf({ closed, cancel, pause, started }: Standalone): enums.PendingActivityState {
  if (closed) return RunState.UNSPECIFIED;
  if (cancel) return RunState.CANCEL_REQUESTED;
  if (pause) return started ? RunState.PAUSE_REQUESTED : RunState.PAUSED;
  return started ? RunState.STARTED : RunState.SCHEDULED;
}

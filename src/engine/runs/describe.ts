import type { Context } from '../context.js';
import { expiryMs, heartbeatDetails, lastFailure } from '../execution/activities/attempts.js';
import { activityOptionsMessage } from '../execution/activities/options.js';
import { readFields } from '../execution/memo-and-search-attributes.js';
import { resetPointsMessage } from '../execution/lifecycle/reset-points.js';
import { ownTimeMs, addressOf, type Activity, type Callback, type WorkflowTask } from '../execution/state.js';
import { fastForwardInfo, skippingConfigMessage } from '../execution/time/time-skipping.js';
import { versioningInfo } from '../execution/versioning/versioning.js';
import { callProgress } from '../nexus/describe.js';
import { unpack } from '../protocol/codec.js';
import { EventType, QueueKind, unprefixed } from '../protocol/enums.js';
import { type api, common, enums, type workflow } from '../protocol/proto.js';
import { duration, long, timestamp } from '../protocol/scalars.js';
import type { Run } from '../storage/run-rows.js';
import { ruleStamp, versionMessage } from '../versioning/version.js';
import { definedAttributes } from '../visibility/search-attributes.js';

const ActivityState = unprefixed(enums.PendingActivityState, 'PENDING_ACTIVITY_STATE');
const TaskState = unprefixed(enums.PendingWorkflowTaskState, 'PENDING_WORKFLOW_TASK_STATE');
const CallbackState = unprefixed(enums.CallbackState, 'CALLBACK_STATE');

export function executionInfo({ head, parts }: Run): workflow.IWorkflowExecutionInfo {
  const { parent, closeMs } = head;
  return {
    execution: addressOf(head),
    type: { name: head.type },
    taskQueue: head.taskQueue,
    status: head.status,
    startTime: timestamp(head.startMs),
    executionTime: timestamp(head.executionMs),
    closeTime: timestamp(closeMs),
    executionDuration: closeMs === undefined ? undefined : duration(Math.max(closeMs - head.executionMs, 0)),
    historyLength: long(head.nextEventId - 1),
    historySizeBytes: long(head.historyBytes),
    stateTransitionCount: long(head.transitions),
    parentNamespaceId: parent?.namespaceId,
    parentExecution: parent && addressOf(parent),
    rootExecution: head.root ?? addressOf(head),
    firstRunId: head.firstRunId,
    memo: { fields: readFields(parts, 'memo') },
    searchAttributes: { indexedFields: readFields(parts, 'searchAttributes') },
    priority: head.priority,
    ...versioningInfo(head),
  };
}

export function describeRun(context: Context, run: Run): api.IDescribeWorkflowExecutionResponse {
  const { head, parts } = run;
  const info = executionInfo(run);
  const nowMs = ownTimeMs(head, context.clock.nowMs());
  const { userMetadata, workflowExecutionStartedEventAttributes: started } = context.runs.histories.event(run.key, 1);
  const lastBuildId = head.resetPoints?.at(-1)?.buildId;
  return {
    executionConfig: {
      taskQueue: { name: head.taskQueue, kind: QueueKind.NORMAL },
      workflowExecutionTimeout: started?.workflowExecutionTimeout,
      workflowRunTimeout: started?.workflowRunTimeout,
      defaultWorkflowTaskTimeout: duration(head.taskTimeoutMs),
      userMetadata,
    },
    workflowExecutionInfo: {
      ...info,
      searchAttributes: definedAttributes(info.searchAttributes, context.namespaces.byKey(head.namespace)!) ?? {},
      autoResetPoints: resetPointsMessage(head.resetPoints) ?? {},
      mostRecentWorkerVersionStamp:
        ruleStamp(head.versioning?.assigned) ??
        (lastBuildId && !head.versioning ? { buildId: lastBuildId } : undefined),
    },
    workflowExtendedInfo: extendedInfo(context, run, nowMs),
    pendingWorkflowTask: head.task && pendingTask(head.task),
    pendingActivities: inOrder(parts.activities.entries()).map((activity) => pendingActivity(activity, nowMs)),
    pendingChildren: inOrder(parts.children.entries()).map((child) => ({
      workflowId: child.workflowId,
      runId: child.runId,
      workflowTypeName: child.type,
      initiatedId: long(child.initiatedId),
      parentClosePolicy: child.closePolicy,
    })),
    pendingNexusOperations: inOrder(parts.operations.entries()).map((call) => ({
      ...callProgress(call),
      scheduledEventId: long(call.scheduledId),
      scheduledTime: timestamp(call.scheduledMs),
      operationId: call.started?.token,
    })),
    callbacks: inOrder(parts.callbacks.entries()).map(callbackInfo),
  };
}

function inOrder<Value>(entries: Iterable<[number, Value]>): Value[] {
  return [...entries].sort(([a], [b]) => a - b).map(([, value]) => value);
}

function extendedInfo(
  { settings }: Context,
  { head, parts }: Run,
  nowMs: number,
): workflow.IWorkflowExecutionExtendedInfo {
  const { pause, skipping } = head;
  const requests = (
    entries: Iterable<[string, number]>,
    eventType: enums.EventType,
  ): [string, workflow.IRequestIdInfo][] =>
    [...entries].map(([requestId, id]) => [requestId, { eventType, eventId: long(id), buffered: id === 0 }]);
  return {
    executionExpirationTime: timestamp(head.executionExpiryMs),
    runExpirationTime: timestamp(head.runExpiryMs),
    cancelRequested: head.isCancelRequested,
    originalStartTime: timestamp(head.originalStartMs ?? head.startMs),
    lastResetTime: head.originalStartMs ? timestamp(head.startMs) : undefined,
    resetRunId: head.resetRunId,
    requestIdInfos: Object.fromEntries([
      ...requests(settings.signalLinks ? parts.signalRequests.entries() : [], EventType.WORKFLOW_EXECUTION_SIGNALED),
      ...requests(parts.attachedRequests.entries(), EventType.WORKFLOW_EXECUTION_OPTIONS_UPDATED),
      ...requests([[head.startRequestId, 1]], EventType.WORKFLOW_EXECUTION_STARTED),
    ]),
    pauseInfo: pause && { identity: pause.identity, reason: pause.reason, pausedTime: timestamp(pause.ms) },
    timeSkippingInfo: skipping && {
      currentTime: timestamp(nowMs),
      effectiveConfig: skippingConfigMessage(skipping.config),
      fastForwardInfo: fastForwardInfo(skipping),
      currentSessionSkipCount: skipping.skips,
    },
  };
}

function pendingTask(task: WorkflowTask): workflow.IPendingWorkflowTaskInfo {
  return {
    state: task.started ? TaskState.STARTED : TaskState.SCHEDULED,
    scheduledTime: timestamp(task.scheduledMs),
    originalScheduledTime: timestamp(task.firstScheduledMs),
    startedTime: timestamp(task.started?.ms),
    attempt: task.attempt,
  };
}

function activityState({ isCancelRequested, started, pause }: Activity): enums.PendingActivityState {
  if (isCancelRequested) return ActivityState.CANCEL_REQUESTED;
  if (pause) return started ? ActivityState.PAUSE_REQUESTED : ActivityState.PAUSED;
  return started ? ActivityState.STARTED : ActivityState.SCHEDULED;
}

function pendingActivity(activity: Activity, nowMs: number): workflow.IPendingActivityInfo {
  const { started, last, pause, options, scheduledMs } = activity;
  const isWaiting = !started && !pause && scheduledMs > nowMs;
  return {
    activityId: activity.id,
    activityType: { name: activity.type },
    state: activityState(activity),
    attempt: activity.attempt,
    maximumAttempts: options.retry.maxAttempts,
    scheduledTime: timestamp(scheduledMs),
    lastStartedTime: timestamp(started?.ms),
    expirationTime: options.scheduleToCloseMs ? timestamp(expiryMs(activity)) : undefined,
    heartbeatDetails: heartbeatDetails(activity),
    lastHeartbeatTime: timestamp(activity.heartbeat?.ms),
    lastFailure: lastFailure(activity),
    lastWorkerIdentity: started?.identity ?? last?.identity,
    lastAttemptCompleteTime: timestamp(last?.endMs),
    nextAttemptScheduleTime: isWaiting ? timestamp(scheduledMs) : undefined,
    currentRetryInterval: isWaiting && last ? duration(scheduledMs - last.endMs) : undefined,
    paused: Boolean(pause),
    pauseInfo: pause && { pauseTime: timestamp(pause.ms), manual: { identity: pause.identity, reason: pause.reason } },
    lastDeploymentVersion: versionMessage(activity.version),
    lastIndependentlyAssignedBuildId: activity.usesRunBuild ? undefined : ruleStamp(activity.version)?.buildId,
    priority: options.priority,
    activityOptions: {
      ...activityOptionsMessage(options),
      taskQueue: { name: options.queue, normalName: options.queue },
    },
  };
}

function callbackInfo({ callback, updateId, ms, isDelivered }: Callback): workflow.ICallbackInfo {
  return {
    callback: unpack(common.Callback, callback),
    trigger: updateId ? { updateWorkflowExecutionCompleted: { updateId } } : { workflowClosed: {} },
    registrationTime: timestamp(ms),
    state: isDelivered ? CallbackState.SUCCEEDED : CallbackState.STANDBY,
    attempt: isDelivered ? 1 : 0,
  };
}

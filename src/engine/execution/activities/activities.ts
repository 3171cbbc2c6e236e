// A workflow's activities. Retries leave no events: the Started event is written with the end, for the last attempt.
import { TaskFailedCause } from '../../protocol/enums.js';
import { invalidArgument, notFound } from '../../protocol/errors.js';
import { jsonPayload } from '../../protocol/payloads.js';
import type { api, command, common, enums, failure } from '../../protocol/proto.js';
import { int, long } from '../../protocol/scalars.js';
import { ruleStamp } from '../../versioning/version.js';
import {
  afterFailure,
  afterTimeout,
  awaitsWorker,
  firstAttempt,
  heartbeatReply,
  lastFailure,
  nextTimeout,
  withHeartbeat,
} from './attempts.js';
import { activityOptions, activityOptionsMessage } from './options.js';
import { checkCommandBlob, checkPending, commandId, type CommandScope } from '../workflow-tasks/command-scope.js';
import { eventMs, type Attributes, type HistoryEvent } from '../events.js';
import { BadCommand } from '../failures.js';
import { activityEnd, bufferedEvents, note, receive } from '../incoming.js';
import { listPauses } from '../lifecycle/pause.js';
import { isOpen, type Activity } from '../state.js';
import type { Transition } from '../transition.js';

type EndName = 'ActivityTaskCompleted' | 'ActivityTaskFailed' | 'ActivityTaskTimedOut' | 'ActivityTaskCanceled';

/** How a worker names an activity: by its token, or by its id alone. */
export type ActivityClaim = { scheduledId: number; attempt: number; startedMs: number } | { id: string };

export function scheduleActivity(scope: CommandScope, asked: command.IScheduleActivityTaskCommandAttributes): number {
  const { t } = scope;
  const { activities } = t.parts;
  const id = commandId(asked.activityId, 'ActivityId', 'ScheduleActivityTask');
  commandId(asked.activityType?.name, 'ActivityType', 'ScheduleActivityTask');
  const options = activityOptions(asked, t.head.taskQueue, t.head.runTimeoutMs);
  checkCommandBlob(scope, asked.input, 'ScheduleActivityTaskCommandAttributes.Input');
  const limit = t.settings.maxPendingActivities;
  checkPending(activities.size, limit, 'pending activities', TaskFailedCause.PENDING_ACTIVITIES_LIMIT_EXCEEDED);
  if (activities.find((activity) => activity.id === id)) {
    throw new BadCommand(TaskFailedCause.SCHEDULE_ACTIVITY_DUPLICATE_ID, `ActivityId ${id} is already in use.`);
  }
  const { activityType, header, input, useWorkflowBuildId } = asked;
  const attributes = {
    activityId: id,
    activityType,
    header,
    input,
    useWorkflowBuildId,
    ...activityOptionsMessage(options),
  };
  const event = t.append(
    'ActivityTaskScheduled',
    { ...attributes, workflowTaskCompletedEventId: scope.completedId },
    scope.extras,
  );
  const activity = activityOf(event);
  putActivity(t, activity);
  return activity.scheduledId;
}

export function activityOf(event: HistoryEvent): Activity {
  const attributes = event.activityTaskScheduledEventAttributes!;
  return {
    scheduledId: int(event.eventId),
    id: attributes.activityId!,
    type: attributes.activityType!.name!,
    usesRunBuild: attributes.useWorkflowBuildId || undefined,
    ...firstAttempt(activityOptions(attributes), eventMs(event)),
  };
}

/** Stores an activity's record, and puts it into its task queue or takes it out as the record says. */
export function putActivity(t: Transition, activity: Activity): void {
  const item = activity.scheduledId;
  const before = t.parts.activities.get(item);
  t.parts.activities.set(item, activity);
  if (awaitsWorker(activity)) t.effects.push({ type: 'dispatch', kind: 'activity', item });
  else if (before && awaitsWorker(before)) t.effects.push({ type: 'withdraw', kind: 'activity', item });
}

export function canStartActivity({ head, parts }: Pick<Transition, 'head' | 'parts'>, scheduledId: number): boolean {
  const activity = parts.activities.get(scheduledId);
  return isOpen(head) && !head.pause && activity !== undefined && awaitsWorker(activity);
}

export function startActivity(t: Transition, scheduledId: number, identity: string, version: string): Activity {
  const waiting = t.parts.activities.get(scheduledId)!;
  const started = { ms: t.nowMs, identity, requestId: t.world.newId(), attempt: waiting.attempt };
  const activity = { ...waiting, started, reset: undefined, version: version || undefined };
  t.parts.activities.set(scheduledId, activity);
  return activity;
}

export function claimedActivity(t: Transition, claim: ActivityClaim, { needsStart = true } = {}): Activity {
  if (!isOpen(t.head)) throw notFound('workflow execution already completed');
  const { activities } = t.parts;
  const activity = 'id' in claim ? activities.find(({ id }) => id === claim.id) : activities.get(claim.scheduledId);
  if (!activity && 'id' in claim)
    throw notFound(
      `cannot find pending activity with ActivityID ${claim.id}, check workflow execution history for more details`,
    );
  const started = activity?.started;
  const isHeld =
    'id' in claim ? started || !needsStart : started?.attempt === claim.attempt && started.ms === claim.startedMs;
  if (!activity || !isHeld) {
    throw notFound('invalid activityID or activity already timed out or invoking workflow is completed');
  }
  return activity;
}

export function recordHeartbeat(
  t: Transition,
  activity: Activity,
  details: common.IPayloads | null | undefined,
): api.IRecordActivityTaskHeartbeatResponse {
  t.parts.activities.set(activity.scheduledId, withHeartbeat(activity, details, t.nowMs));
  return heartbeatReply(activity);
}

export function completeActivity(
  t: Transition,
  activity: Activity,
  attributes: Attributes<'ActivityTaskCompleted'>,
): void {
  // One that is completed by its id may never have reached a worker.
  const identity = attributes.identity ?? '';
  const started = activity.started ?? { ms: t.nowMs, identity, requestId: '', attempt: activity.attempt };
  endActivity(t, { ...activity, started }, 'ActivityTaskCompleted', attributes);
}

export function failActivity(
  t: Transition,
  activity: Activity,
  reply: { failure: failure.IFailure; identity: string; cause?: enums.ActivityTaskFailedCause | null },
  lastDetails?: common.IPayloads | null,
): void {
  const after = afterFailure(
    lastDetails ? withHeartbeat(activity, lastDetails, t.nowMs) : activity,
    reply.failure,
    t.nowMs,
  );
  if (after.next) putActivity(t, after.next);
  else endActivity(t, activity, 'ActivityTaskFailed', { ...reply, retryState: after.retryState });
}

export function confirmCancel(t: Transition, activity: Activity, attributes: Attributes<'ActivityTaskCanceled'>): void {
  if (!activity.cancelRequestedId) {
    throw invalidArgument('unable to mark activity as canceled without activity being request canceled first');
  }
  const latestCancelRequestedEventId = long(activity.cancelRequestedId);
  endActivity(t, activity, 'ActivityTaskCanceled', { ...attributes, latestCancelRequestedEventId });
}

export function requestActivityCancel(
  { t, completedId, identity, extras }: CommandScope,
  { scheduledEventId }: command.IRequestCancelActivityTaskCommandAttributes,
): void {
  const scheduledId = int(scheduledEventId);
  const pending = t.parts.activities.get(scheduledId);
  if (!pending && !bufferedEvents(t).some((event) => int(activityEnd(event)?.scheduledEventId ?? -1) === scheduledId)) {
    throw invalidArgument(`There is no pending activity to cancel. ScheduledEventId=${scheduledId}`);
  }
  const event = t.append(
    'ActivityTaskCancelRequested',
    { scheduledEventId, workflowTaskCompletedEventId: completedId },
    extras,
  );
  if (!pending) return;
  const activity = { ...pending, isCancelRequested: true, cancelRequestedId: int(event.eventId) };
  if (activity.started) t.parts.activities.set(scheduledId, activity);
  else confirmCancel(t, activity, { identity, details: { payloads: [jsonPayload('ACTIVITY_ID_NOT_STARTED')] } });
}

/** Applies whatever has come due for the activity. */
export function advanceActivity(t: Transition, activity: Activity): void {
  const timeout = nextTimeout(activity);
  if (timeout.atMs <= t.nowMs) {
    const after = afterTimeout(activity, timeout.type, t.nowMs);
    if (after.next) putActivity(t, after.next);
    else endActivity(t, activity, 'ActivityTaskTimedOut', { failure: after.failure, retryState: after.retryState });
  } else if (activity.isBackingOff && activity.scheduledMs <= t.nowMs) {
    putActivity(t, { ...activity, isBackingOff: undefined });
  }
}

function endActivity<Name extends EndName>(
  t: Transition,
  activity: Activity,
  name: Name,
  attributes: Attributes<Name>,
): void {
  const { scheduledId, started, attempt } = activity;
  const scheduledEventId = long(scheduledId);
  let startedId = 0;
  if (started) {
    const { identity, requestId } = started;
    const workerVersion = ruleStamp(activity.version);
    const before = attempt > 1 ? lastFailure(activity) : undefined;
    const start = { scheduledEventId, identity, requestId, attempt, lastFailure: before, workerVersion };
    startedId = note(t, 'ActivityTaskStarted', start, undefined, started.ms);
  }
  receive<EndName>(t, name, {
    ...(attributes as Attributes<EndName>),
    scheduledEventId,
    startedEventId: long(startedId),
  });
  if (canStartActivity(t, scheduledId)) t.effects.push({ type: 'withdraw', kind: 'activity', item: scheduledId });
  t.parts.activities.delete(scheduledId);
  if (activity.pause) listPauses(t);
}

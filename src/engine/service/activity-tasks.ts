// A worker's reports on a workflow's activity, by its token or by its id.
import type { Context } from '../context.js';
import {
  claimedActivity,
  completeActivity,
  confirmCancel,
  failActivity,
  recordHeartbeat,
  type ActivityClaim,
} from '../execution/activities.js';
import { boundedFailure, serverFailure } from '../execution/failures.js';
import { exceeds } from '../execution/sizes.js';
import type { Activity } from '../execution/state.js';
import type { Transition } from '../execution/transition.js';
import { optionalId, requiredId } from '../protocol/checks.js';
import { invalidArgument } from '../protocol/errors.js';
import type { api, common, failure } from '../protocol/proto.js';
import { requireRun } from '../runs/lookup.js';
import { ACTIVITY_TOKEN } from '../runs/task-replies.js';

type Target = Pick<api.IRecordActivityTaskHeartbeatRequest, 'namespace' | 'identity' | 'taskToken'> &
  Pick<api.IRecordActivityTaskHeartbeatByIdRequest, 'workflowId' | 'runId' | 'activityId'>;

function locate(request: Target): { execution: common.IWorkflowExecution; claim: ActivityClaim } {
  if (!request.taskToken) return { execution: request, claim: { id: requiredId(request.activityId, 'ActivityId') } };
  const [workflowId, runId, scheduledId, attempt, startedMs] = ACTIVITY_TOKEN.read(request.taskToken);
  return { execution: { workflowId, runId }, claim: { scheduledId, attempt, startedMs } };
}

function report<Result>(
  context: Context,
  request: Target,
  decide: (t: Transition, activity: Activity, identity: string) => Result,
  options?: { needsStart: boolean },
): Result {
  const identity = optionalId(request.identity, 'Identity');
  const { execution, claim } = locate(request);
  const run = requireRun(context, request.namespace, execution);
  return context.runs.change(run, (t) => decide(t, claimedActivity(t, claim, options), identity));
}

/** Fails the activity for good if `payloads` is too large, since a retry would make the same. */
function failsBySize(
  t: Transition,
  activity: Activity,
  payloads: common.IPayloads | null | undefined,
  message: string,
): boolean {
  if (!exceeds(payloads, t.settings.maxBlobBytes)) return false;
  failActivity(t, activity, { failure: serverFailure(message, true), identity: activity.started?.identity ?? '' });
  return true;
}

export function recordActivityTaskHeartbeat(
  context: Context,
  request: api.IRecordActivityTaskHeartbeatRequest,
): api.IRecordActivityTaskHeartbeatResponse {
  return report(context, request, (t, activity) =>
    failsBySize(t, activity, request.details, 'Heartbeat details exceed size limit.')
      ? { cancelRequested: true }
      : recordHeartbeat(t, activity, request.details),
  );
}

export function respondActivityTaskCompleted(
  context: Context,
  request: api.IRespondActivityTaskCompletedRequest,
): api.IRespondActivityTaskCompletedResponse {
  const { result } = request;
  const complete = (t: Transition, activity: Activity, identity: string): void => {
    if (!failsBySize(t, activity, result, 'Complete result exceeds size limit.'))
      completeActivity(t, activity, { result, identity });
  };
  report(context, request, complete, { needsStart: false });
  return {};
}

export function respondActivityTaskFailed(
  context: Context,
  request: api.IRespondActivityTaskFailedRequest,
): api.IRespondActivityTaskFailedResponse {
  const { maxBlobBytes } = context.settings;
  if (request.failure && !request.failure.applicationFailureInfo)
    throw invalidArgument('Failure must have ApplicationFailureInfo.');
  const given = request.failure ?? {};
  const failure = boundedFailure(given, maxBlobBytes, true);
  const failures: failure.IFailure[] = failure === given ? [] : [failure];
  const hasLargeDetails = exceeds(request.lastHeartbeatDetails, maxBlobBytes);
  if (hasLargeDetails) failures.push(serverFailure('Heartbeat details exceed size limit.', true));
  const details = hasLargeDetails ? undefined : request.lastHeartbeatDetails;
  report(context, request, (t, activity, identity) =>
    failActivity(t, activity, { failure, identity, cause: request.cause }, details),
  );
  return { failures };
}

export function respondActivityTaskCanceled(
  context: Context,
  request: api.IRespondActivityTaskCanceledRequest,
): api.IRespondActivityTaskCanceledResponse {
  const { details } = request;
  report(context, request, (t, activity, identity) => {
    if (!failsBySize(t, activity, details, 'Cancel details exceed size limit.'))
      confirmCancel(t, activity, { details, identity });
  });
  return {};
}

export {
  recordActivityTaskHeartbeat as recordActivityTaskHeartbeatById,
  respondActivityTaskCanceled as respondActivityTaskCanceledById,
  respondActivityTaskCompleted as respondActivityTaskCompletedById,
  respondActivityTaskFailed as respondActivityTaskFailedById,
};

// A worker's reports on an activity, by its token or by its id.
import type { Context } from '../../context.js';
import {
  claimedActivity,
  completeActivity,
  confirmCancel,
  failActivity,
  recordHeartbeat,
  type ActivityClaim,
} from '../../execution/activities/activities.js';
import type { ActivityReport } from '../../execution/activities/attempts.js';
import { boundedFailure, serverFailure } from '../../execution/failures.js';
import { exceeds } from '../../execution/sizes.js';
import type { Activity } from '../../execution/state.js';
import type { Transition } from '../../execution/transition.js';
import { optionalId, requiredId } from '../../protocol/checks.js';
import { invalidArgument, notFound } from '../../protocol/errors.js';
import type { api, common, failure } from '../../protocol/proto.js';
import { isTemporalsToken } from '../../protocol/tokens.js';
import { requireRun } from '../../runs/lookup.js';
import { ACTIVITY_TOKEN } from '../../runs/task-replies.js';
import { STANDALONE_TOKEN } from '../../standalone/describe.js';
import { standaloneReport } from '../../standalone/reports.js';

type Target = Pick<api.IRecordActivityTaskHeartbeatRequest, 'namespace' | 'identity' | 'taskToken'> &
  Pick<api.IRecordActivityTaskHeartbeatByIdRequest, 'workflowId' | 'runId' | 'activityId'>;

function locate(request: Target): { execution: common.IWorkflowExecution; claim: ActivityClaim } {
  if (!request.taskToken) return { execution: request, claim: { id: requiredId(request.activityId, 'ActivityId') } };
  if (isTemporalsToken(request.taskToken)) throw notFound('The task token is from another server.');
  const [workflowId, runId, scheduledId, attempt, startedMs] = ACTIVITY_TOKEN.read(request.taskToken);
  return { execution: { workflowId, runId }, claim: { scheduledId, attempt, startedMs } };
}

/** With `needsStart` false, an activity named by its id need not have reached a worker. */
function reportOn(context: Context, request: Target, options = { needsStart: true }): ActivityReport {
  const identity = optionalId(request.identity, 'Identity');
  context.namespaces.require(request.namespace);
  if (request.taskToken ? STANDALONE_TOKEN.matches(request.taskToken) : !request.workflowId) {
    return standaloneReport(context, request, options);
  }
  const { execution, claim } = locate(request);
  const run = requireRun(context, request.namespace, execution);
  const change = <Result>(decide: (t: Transition, activity: Activity) => Result): Result =>
    context.runs.change(run, (t) => decide(t, claimedActivity(t, claim, options)));
  return {
    heartbeat: (details) => change((t, activity) => recordHeartbeat(t, activity, details)),
    complete: (result) => change((t, activity) => completeActivity(t, activity, { result, identity })),
    fail: (failure, details, cause) =>
      change((t, activity) => failActivity(t, activity, { failure, identity, cause }, details)),
    cancel: (details) => change((t, activity) => confirmCancel(t, activity, { details, identity })),
  };
}

/** Fails the activity for good if `payloads` is too large, since a retry would make the same. */
function failsBySize(
  { settings }: Context,
  report: ActivityReport,
  payloads: common.IPayloads | null | undefined,
  message: string,
): boolean {
  if (!exceeds(payloads, settings.maxBlobBytes)) return false;
  report.fail(serverFailure(message, true));
  return true;
}

export function recordActivityTaskHeartbeat(
  context: Context,
  request: api.IRecordActivityTaskHeartbeatRequest,
): api.IRecordActivityTaskHeartbeatResponse {
  const report = reportOn(context, request);
  return failsBySize(context, report, request.details, 'Heartbeat details exceed size limit.')
    ? { cancelRequested: true }
    : report.heartbeat(request.details);
}

export function respondActivityTaskCompleted(
  context: Context,
  request: api.IRespondActivityTaskCompletedRequest,
): api.IRespondActivityTaskCompletedResponse {
  const { result } = request;
  const report = reportOn(context, request, { needsStart: false });
  if (!failsBySize(context, report, result, 'Complete result exceeds size limit.')) report.complete(result);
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
  reportOn(context, request).fail(failure, details, request.cause);
  return { failures };
}

export function respondActivityTaskCanceled(
  context: Context,
  request: api.IRespondActivityTaskCanceledRequest,
): api.IRespondActivityTaskCanceledResponse {
  const { details } = request;
  const report = reportOn(context, request);
  if (!failsBySize(context, report, details, 'Cancel details exceed size limit.')) report.cancel(details);
  return {};
}

export {
  recordActivityTaskHeartbeat as recordActivityTaskHeartbeatById,
  respondActivityTaskCanceled as respondActivityTaskCanceledById,
  respondActivityTaskCompleted as respondActivityTaskCompletedById,
  respondActivityTaskFailed as respondActivityTaskFailedById,
};

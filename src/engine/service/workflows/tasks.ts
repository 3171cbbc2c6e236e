// A worker's answers to workflow tasks.
import type { Context } from '../../context.js';
import { ownTimeMs } from '../../execution/state.js';
import { canStartActivity, startActivity } from '../../execution/activities/activities.js';
import { terminate } from '../../execution/lifecycle/close.js';
import { completeTask, isHeartbeat, refuseReply } from '../../execution/workflow-tasks/complete-task.js';
import { BadCommand, boundedFailure } from '../../execution/failures.js';
import { requireOpen } from '../../execution/messages/signals.js';
import type { Transition } from '../../execution/transition.js';
import { sendUpdates } from '../../execution/messages/updates.js';
import { mayTakeTask } from '../../execution/versioning/state.js';
import {
  claimedTask,
  failTask,
  startTask,
  timeOutTask,
  type StartedTask,
} from '../../execution/workflow-tasks/workflow-tasks.js';
import { optionalId } from '../../protocol/checks.js';
import { TaskFailedCause } from '../../protocol/enums.js';
import { failedPrecondition, invalidArgument, notFound } from '../../protocol/errors.js';
import type { api } from '../../protocol/proto.js';
import { long } from '../../protocol/scalars.js';
import { activityQueueTask } from '../../runs/dispatch.js';
import { requireRun } from '../../runs/lookup.js';
import {
  activityTaskReply,
  WORKFLOW_TOKEN,
  workflowTaskReply,
  type StartedWithMessages,
} from '../../runs/task-replies.js';
import type { Run } from '../../storage/run-rows.js';

type Completed = api.IRespondWorkflowTaskCompletedRequest;

function claim(
  context: Context,
  request: Pick<Completed, 'namespace' | 'taskToken' | 'identity'>,
): { run: Run; task: StartedTask } {
  optionalId(request.identity, 'Identity');
  const [workflowId, runId, scheduledId, startedId, attempt, startedMs] = WORKFLOW_TOKEN.read(
    request.taskToken ?? Buffer.alloc(0),
  );
  const run = requireRun(context, request.namespace, { workflowId, runId });
  return { run, task: claimedTask(run.head, { scheduledId, startedId, attempt, startedMs }) };
}

export function respondWorkflowTaskCompleted(
  context: Context,
  request: Completed,
): api.IRespondWorkflowTaskCompletedResponse {
  const { runs, settings, clock, matching } = context;
  const { run, task } = claim(context, request);
  if (run.head.pause && request.forceCreateNewWorkflowTask) {
    throw failedPrecondition('Workflow is paused and force create new workflow task is not allowed.');
  }
  const nowMs = ownTimeMs(run.head, clock.nowMs());
  if (isHeartbeat(request) && nowMs > task.firstScheduledMs + settings.taskHeartbeatLimitMs) {
    runs.change(run, timeOutTask);
    throw notFound('workflow task heartbeat timeout');
  }
  const { lastStartedId } = run.head;
  const mayBeEager = (t: Transition, id: number, version: string): boolean =>
    settings.eagerActivities &&
    canStartActivity(t, id) &&
    t.head.versioning?.movingTo === undefined &&
    matching.mayBypass(activityQueueTask({ ...run, head: t.head }, id), version);
  try {
    const { isDiscarded, activities, next } = runs.change(run, (t) => {
      const completion = completeTask(t, task, request);
      const eagerIds = completion.eagerIds.filter((id) => mayBeEager(t, id, completion.version));
      // Before the transition ends, since a query that is left unanswered is then sent on its own.
      for (const [id, result] of Object.entries(request.queryResults ?? {}))
        context.queries.answer(run.key, Number(id), result);
      return {
        isDiscarded: completion.isDiscarded,
        activities: eagerIds.map((id) => startActivity(t, id, request.identity ?? '', completion.version)),
        next: startInline(t, request, completion.version),
      };
    });
    return {
      workflowTask: next && workflowTaskReply(context, run, next, { isPartial: true }),
      activityTasks: activities.map((activity) => activityTaskReply(context, run, activity)),
      resetHistoryEventId: long(isDiscarded ? lastStartedId : 0),
    };
  } catch (error) {
    if (!(error instanceof BadCommand)) throw error;
    runs.change(run, (t) => refuseReply(t, task, request, error));
    throw invalidArgument(error.message);
  }
}

function startInline(t: Transition, request: Completed, version: string): StartedWithMessages | undefined {
  if (!request.returnNewWorkflowTask || !t.head.task) return undefined;
  // A worker that only asks for more time keeps its task, since it is in the middle of local activities.
  if (!request.forceCreateNewWorkflowTask && !mayTakeTask(t.world.routing, t.head, version)) return undefined;
  const task = startTask(t, request.identity ?? '', 'request-from-RespondWorkflowTaskCompleted', version);
  return {
    task,
    messages: sendUpdates(t, task.started.id, { isHeartbeat: Boolean(request.forceCreateNewWorkflowTask) }),
  };
}

export function respondWorkflowTaskFailed(
  context: Context,
  request: api.IRespondWorkflowTaskFailedRequest,
): api.IRespondWorkflowTaskFailedResponse {
  const { run } = claim(context, request);
  const { cause, identity, binaryChecksum, workerVersion } = request;
  const failure = request.failure && boundedFailure(request.failure, context.settings.maxBlobBytes);
  context.runs.change(run, (t) => {
    // The worker's reply did not fit into a call, and never will.
    if (cause === TaskFailedCause.GRPC_MESSAGE_TOO_LARGE)
      terminate(t, { reason: 'GrpcMessageTooLarge', identity: 'history-service' });
    else failTask(t, { cause, failure, identity, binaryChecksum, workerVersion });
  });
  return {};
}

export function resetStickyTaskQueue(
  context: Context,
  request: api.IResetStickyTaskQueueRequest,
): api.IResetStickyTaskQueueResponse {
  const run = requireRun(context, request.namespace, request.execution);
  requireOpen(run.head);
  context.runs.change(run, (t) => void (t.head.sticky = undefined));
  return {};
}

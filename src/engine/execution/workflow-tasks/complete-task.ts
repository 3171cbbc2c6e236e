import { TaskFailedCause } from '../../protocol/enums.js';
import { invalidArgument, workflowNotReady } from '../../protocol/errors.js';
import type { api } from '../../protocol/proto.js';
import { durationMs, int } from '../../protocol/scalars.js';
import { terminate } from '../lifecycle/close.js';
import { runCommands } from './commands.js';
import { type BadCommand, serverFailure } from '../failures.js';
import { flushBuffer } from '../incoming.js';
import { noteBuild } from '../lifecycle/reset-points.js';
import { recordTask } from './task-events.js';
import type { Transition } from '../transition.js';
import { handleMessage, isRejection, rejectSentUpdates } from '../messages/updates.js';
import { completedBy } from '../versioning/versioning.js';
import { canScheduleTask, eventIds, failTask, finishTask, scheduleTask, type StartedTask } from './workflow-tasks.js';

type Reply = api.IRespondWorkflowTaskCompletedRequest;

/**
 * A discarded task's events are sent again with the next task, so a task with more events than this is stored instead.
 */
const MAX_EVENTS_TO_RESEND = 10;

export interface Completion {
  /** The task left no trace, and the worker must forget that it saw it. */
  readonly isDiscarded: boolean;
  /** The activities that the worker asked to run itself. */
  readonly eagerIds: readonly number[];
  /** The version of the worker that completed the task. */
  readonly version: string;
}

/** The worker is still busy with local activities, and only asks for more time. */
export function isHeartbeat(reply: Reply): boolean {
  return Boolean(reply.forceCreateNewWorkflowTask) && !reply.commands?.length && !reply.messages?.length;
}

export function completeTask(t: Transition, task: StartedTask, reply: Reply): Completion {
  const { head } = t;
  const isDiscarded = leavesNoTrace(t, task, reply);
  const { version, fields } = completedBy(reply, task.started.version);
  let eagerIds: number[] = [];
  if (isDiscarded) {
    for (const message of reply.messages ?? []) handleMessage(t, message);
    head.task = undefined;
  } else {
    recordTask(t);
    const { identity, binaryChecksum, sdkMetadata, meteringMetadata } = reply;
    const completed = { identity, binaryChecksum, sdkMetadata, meteringMetadata, ...eventIds(task), ...fields };
    const completedId = t.append('WorkflowTaskCompleted', completed).eventId!;
    noteBuild(t, completed, int(completedId));
    eagerIds = runCommands(t, reply, completedId);
    finishTask(t, task);
  }
  const queue = reply.stickyAttributes?.workerTaskQueue?.name;
  const timeoutMs = durationMs(reply.stickyAttributes?.scheduleToStartTimeout);
  head.sticky = queue ? { queue, timeoutMs, version: version || undefined } : undefined;
  if (!reply.forceCreateNewWorkflowTask) rejectSentUpdates(t);
  const isNeeded = t.parts.buffered.size > 0 || Boolean(reply.forceCreateNewWorkflowTask);
  flushBuffer(t);
  if (canScheduleTask(head) && (isNeeded || t.waitingUpdates.size > 0)) {
    scheduleTask(t, {
      isSpeculative: !isNeeded && Boolean(reply.returnNewWorkflowTask),
      firstScheduledMs: isHeartbeat(reply) ? task.firstScheduledMs : t.nowMs,
    });
  }
  return { isDiscarded, eagerIds, version };
}

function leavesNoTrace({ head }: Transition, task: StartedTask, reply: Reply): boolean {
  if (task.form !== 'speculative' || reply.commands?.length || reply.forceCreateNewWorkflowTask) return false;
  // Activities wait for a move between versions, which only a recorded task ends.
  if (head.versioning?.movingTo !== undefined) return false;
  const resent = reply.capabilities?.discardSpeculativeWorkflowTaskWithEvents ? MAX_EVENTS_TO_RESEND : 0;
  return head.nextEventId <= head.lastStartedId + 2 + resent && (reply.messages ?? []).every(isRejection);
}

/** Records that the worker's reply was refused. */
export function refuseReply(t: Transition, task: StartedTask, reply: Reply, refusal: BadCommand): void {
  const { reason: cause, message, endsWorkflow } = refusal;
  const isUnhandled = cause === TaskFailedCause.UNHANDLED_COMMAND;
  // A worker that repeats its mistake is slowed down by the task's timeout.
  if (task.attempt > 1 && !isUnhandled && !endsWorkflow) throw invalidArgument(message);
  const { identity, binaryChecksum, workerVersionStamp: workerVersion } = reply;
  failTask(t, { cause, failure: serverFailure(message, false), identity, binaryChecksum, workerVersion });
  if (isUnhandled) t.head.triedToClose = true;
  else
    rejectSentUpdates(
      t,
      workflowNotReady('Unable to perform workflow execution update due to unexpected workflow task failure.'),
    );
  if (endsWorkflow) terminate(t, { reason: message, identity: 'history-service' });
}

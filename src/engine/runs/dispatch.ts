// Puts a run's tasks into their queues, and starts them when a worker takes one.
import type { Context } from '../context.js';
import { canStartActivity, startActivity } from '../execution/activities/activities.js';
import type { TaskKind } from '../execution/effects.js';
import { sendUpdates } from '../execution/messages/updates.js';
import { mayTakeTask, routeOf, workflowQueue } from '../execution/versioning/state.js';
import { admitActivity } from '../execution/versioning/versioning.js';
import { startTask } from '../execution/workflow-tasks/workflow-tasks.js';
import type { Task } from '../matching/task.js';
import { dispatchCall } from '../nexus/dispatch-call.js';
import { workflowCallSite } from '../nexus/workflow-calls.js';
import { checkedPriority } from '../protocol/checks.js';
import { QueueKind, QueueType } from '../protocol/enums.js';
import type { Run } from '../storage/run-rows.js';
import { claimedVersion } from '../versioning/version.js';
import { liveSticky } from './routing.js';
import { activityTaskReply, workflowTaskReply } from './task-replies.js';

export function workflowQueueTask({ key, head }: Run, name = head.taskQueue): Task {
  const id = { kind: 'workflow', owner: key, item: 0 };
  return { id, queue: workflowQueue(head, name), priority: head.priority, route: routeOf(head) };
}

export function activityQueueTask({ key, head, parts }: Run, scheduledId: number): Task {
  const activity = parts.activities.get(scheduledId)!;
  const { options } = activity;
  return {
    id: { kind: 'activity', owner: key, item: scheduledId },
    queue: { namespace: head.namespace, name: options.queue, type: QueueType.ACTIVITY },
    priority: checkedPriority(options.priority, head.priority),
    route: routeOf(head, activity),
  };
}

/** Does nothing if the task has stopped waiting since its effect was decided. */
export function dispatch(context: Context, run: Run, kind: TaskKind, item: number): void {
  const { matching } = context;
  const { task } = run.head;
  if (kind === 'nexus') {
    dispatchCall(context, workflowCallSite(context, { kind, owner: run.key, item }));
  } else if (kind === 'activity') {
    if (canStartActivity(run, item)) matching.add(activityQueueTask(run, item));
  } else if (task && !task.started) {
    const sticky = task.queue.kind === QueueKind.STICKY ? liveSticky(context, run.head) : undefined;
    if (sticky) matching.offer(workflowQueueTask(run, sticky.queue), { sticky: true });
    else matching.add(workflowQueueTask(run));
  }
}

export function withdraw({ matching }: Context, run: Run, kind: TaskKind, item: number): void {
  matching.remove({ kind, owner: run.key, item });
}

export function startRunTasks(context: Context): void {
  const { matching, runs, newId, versioning } = context;
  matching.onStart('workflow', ({ owner }, poller) => {
    const { identity, isSticky } = poller;
    const run = runs.byKey(owner);
    if (!run?.head.task || run.head.task.started) return undefined;
    const version = claimedVersion(poller);
    // Routing may have changed while the task waited for a sticky worker.
    if (!mayTakeTask(versioning, run.head, version)) {
      matching.add(workflowQueueTask(run));
      return undefined;
    }
    const started = runs.change(run, (t) => {
      if (!isSticky) t.head.sticky = undefined;
      const task = startTask(t, identity, newId(), version);
      return { task, messages: sendUpdates(t, task.started.id) };
    });
    return workflowTaskReply(context, run, started, { isPartial: isSticky });
  });
  matching.onStart('activity', ({ owner, item }, poller) => {
    const run = runs.byKey(owner);
    if (!run || !canStartActivity(run, item)) return undefined;
    const version = claimedVersion(poller);
    const activity = runs.change(run, (t) =>
      admitActivity(t, t.parts.activities.get(item)!, version)
        ? startActivity(t, item, poller.identity, version)
        : undefined,
    );
    return activity && activityTaskReply(context, run, activity);
  });
}

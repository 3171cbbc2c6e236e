// Puts a run's tasks into their queues, and starts them when a worker takes one.
import type { Context } from '../context.js';
import { canStartActivity, startActivity } from '../execution/activities.js';
import type { TaskKind } from '../execution/effects.js';
import type { RunHead } from '../execution/state.js';
import { sendUpdates } from '../execution/updates.js';
import { startTask } from '../execution/workflow-tasks.js';
import type { Task } from '../matching/task.js';
import { dispatchCall } from '../nexus/tasks.js';
import { checkedPriority } from '../protocol/checks.js';
import { QueueKind, QueueType } from '../protocol/enums.js';
import type { Run } from '../storage/run-rows.js';
import { activityTaskReply, workflowTaskReply } from './task-replies.js';

export function workflowQueueTask(
  { key, head }: { key: number; head: Pick<RunHead, 'namespace' | 'taskQueue' | 'priority'> },
  name = head.taskQueue,
): Task {
  const queue = { namespace: head.namespace, name, type: QueueType.WORKFLOW };
  return { id: { kind: 'workflow', owner: key, item: 0 }, queue, priority: head.priority };
}

export function activityQueueTask({ key, head, parts }: Run, scheduledId: number): Task {
  const { options } = parts.activities.get(scheduledId)!;
  return {
    id: { kind: 'activity', owner: key, item: scheduledId },
    queue: { namespace: head.namespace, name: options.queue, type: QueueType.ACTIVITY },
    priority: checkedPriority(options.priority, head.priority),
  };
}

/** Does nothing if the task has stopped waiting since its effect was decided. */
export function dispatch(context: Context, run: Run, kind: TaskKind, item: number): void {
  const { matching } = context;
  const { task, namespace } = run.head;
  if (kind === 'nexus') {
    dispatchCall(context, { kind, owner: run.key, item });
  } else if (kind === 'activity') {
    if (canStartActivity(run, item)) matching.add(activityQueueTask(run, item));
  } else if (task && !task.started) {
    const sticky = task.queue.kind === QueueKind.STICKY ? task.queue.name : undefined;
    if (sticky && matching.isStickyAlive(namespace, sticky))
      matching.offer(workflowQueueTask(run, sticky), { sticky: true });
    else matching.add(workflowQueueTask(run));
  }
}

export function withdraw({ matching }: Context, run: Run, kind: TaskKind, item: number): void {
  matching.remove({ kind, owner: run.key, item });
}

export function startRunTasks(context: Context): void {
  const { matching, runs, newId } = context;
  matching.onStart('workflow', ({ owner }, { identity, isSticky }) => {
    const run = runs.byKey(owner);
    if (!run?.head.task || run.head.task.started) return undefined;
    const started = runs.change(run, (t) => {
      if (!isSticky) t.head.sticky = undefined;
      const task = startTask(t, identity, newId());
      return { task, messages: sendUpdates(t, task.started.id) };
    });
    return workflowTaskReply(context, run, started, { isPartial: isSticky });
  });
  matching.onStart('activity', ({ owner, item }, { identity }) => {
    const run = runs.byKey(owner);
    if (!run || !canStartActivity(run, item)) return undefined;
    const activity = runs.change(run, (t) => startActivity(t, item, identity));
    return activityTaskReply(context, run, activity);
  });
}

import { z } from 'zod';
import { ifAvailable } from './errors.js';
import { enums, toMs, toNumber, toTime } from './plain-values.js';
import { name, route, type ConsoleCaller } from './route.js';
import type { QueueSideView, TaskQueueView } from './views.js';

const MAX_QUEUES = 50;
const SAMPLED_RUNS = 200;

const QUEUE_TYPES = {
  workflow: enums.TaskQueueType.TASK_QUEUE_TYPE_WORKFLOW,
  activity: enums.TaskQueueType.TASK_QUEUE_TYPE_ACTIVITY,
};

export const taskQueueRoutes = [
  route('GET', 'task-queues', z.object({ name: name.optional() }), async (caller, input) => {
    const names = input.name ? [input.name] : await findQueueNames(caller);
    return await Promise.all(names.map((queue) => describeQueue(caller, queue)));
  }),
];

/** Temporal cannot list task queues, so they are gathered from the workers that report in and the newest runs. */
async function findQueueNames({ namespace }: ConsoleCaller): Promise<string[]> {
  const [workers, runs] = await Promise.all([
    ifAvailable(namespace.call('listWorkers', { pageSize: 200 })),
    namespace.call('listWorkflowExecutions', { pageSize: SAMPLED_RUNS }),
  ]);
  const names = [
    ...runs.executions.map((run) => run.taskQueue),
    ...(workers?.workers ?? []).map((worker) => worker.taskQueue),
    ...(workers?.workersInfo ?? []).map((worker) => worker.workerHeartbeat?.taskQueue),
  ];
  return [...new Set(names.filter((queue): queue is string => Boolean(queue)))].slice(0, MAX_QUEUES).sort();
}

async function describeQueue(caller: ConsoleCaller, queue: string): Promise<TaskQueueView> {
  const [workflow, activity] = await Promise.all([
    describeQueueSide(caller, queue, 'workflow'),
    describeQueueSide(caller, queue, 'activity'),
  ]);
  return { name: queue, workflow, activity };
}

export async function describeQueueSide(
  { namespace }: ConsoleCaller,
  queue: string,
  side: keyof typeof QUEUE_TYPES,
): Promise<QueueSideView> {
  const { stats, pollers } = await namespace.call('describeTaskQueue', {
    taskQueue: { name: queue, kind: enums.TaskQueueKind.TASK_QUEUE_KIND_NORMAL },
    taskQueueType: QUEUE_TYPES[side],
    reportStats: true,
  });
  return {
    backlog: stats ? toNumber(stats.approximateBacklogCount) : null,
    backlogAgeMs: toMs(stats?.approximateBacklogAge),
    addedPerSecond: stats?.tasksAddRate ?? 0,
    dispatchedPerSecond: stats?.tasksDispatchRate ?? 0,
    pollers: pollers.map((poller) => ({
      identity: poller.identity ?? '',
      lastSeenTime: toTime(poller.lastAccessTime),
      buildId: poller.deploymentOptions?.buildId || null,
    })),
  };
}

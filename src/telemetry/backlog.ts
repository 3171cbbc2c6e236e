import { optionalTsToMs } from '@temporalio/common';
import type { temporal } from '@temporalio/proto';
import { Gauge, Registry } from 'prom-client';

/** A task queue, and the way to Temporal's DescribeTaskQueue in its namespace. */
export interface Queue {
  namespace: string;
  name: string;
  describe(
    request: temporal.api.workflowservice.v1.IDescribeTaskQueueRequest,
    timeoutMs: number,
  ): Promise<temporal.api.workflowservice.v1.IDescribeTaskQueueResponse>;
}

export interface Backlog {
  labels: { namespace: string; task_queue: string; task_type: string };
  tasks: number;
  ageMs: number;
}

const TASK_TYPES = { Workflow: 1, Activity: 2 };
const NORMAL_QUEUE = 1;
/** Well within the time that Prometheus gives a scrape. */
const CALL_TIMEOUT_MS = 3000;

/** What waits in the queues, on any engine. A queue that the engine does not describe in time is left out. */
export async function readBacklogs(queues: Queue[]): Promise<Backlog[]> {
  const reads = queues.flatMap((queue) =>
    Object.entries(TASK_TYPES).map(async ([type, taskQueueType]) => {
      const request = { taskQueue: { name: queue.name, kind: NORMAL_QUEUE }, taskQueueType, reportStats: true };
      const { stats } = await queue.describe(request, CALL_TIMEOUT_MS);
      const tasks = Number(stats?.approximateBacklogCount ?? 0);
      return {
        labels: { namespace: queue.namespace, task_queue: queue.name, task_type: type },
        tasks,
        ageMs: tasks > 0 ? (optionalTsToMs(stats?.approximateBacklogAge) ?? 0) : 0,
      };
    }),
  );
  return (await Promise.allSettled(reads)).flatMap((read) => (read.status === 'fulfilled' ? read.value : []));
}

export async function backlogMetrics(queues: Queue[]): Promise<string> {
  const registry = new Registry();
  const gauge = (name: string, help: string): Gauge =>
    new Gauge({ name, help, labelNames: ['namespace', 'task_queue', 'task_type'], registers: [registry] });
  const waiting = gauge('waybill_backlog_tasks', 'Tasks waiting for a worker.');
  const age = gauge('waybill_backlog_age_seconds', 'How long the oldest of them has waited.');
  for (const { labels, tasks, ageMs } of await readBacklogs(queues)) {
    waiting.set(labels, tasks);
    age.set(labels, ageMs / 1000);
  }
  return await registry.metrics();
}

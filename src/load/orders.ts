// A run's orders, as the engine has them.
import { AlreadyRunningError, countRuns, type Namespace, pagesOfRuns, quoted, startOnce } from '../temporal/index.js';
import { LOAD_TASK_QUEUE, ORDER_WORKFLOW, workflowIdPrefix } from './model.js';
import type { Order } from './project/protocol.js';

const WORKFLOW_AND_ACTIVITY_QUEUES = [1, 2];

/** Starting an order again does nothing, even after it has finished. */
export async function startOrder(namespace: Namespace, order: Order): Promise<void> {
  const workflowId = workflowIdPrefix(order.runId) + order.orderNumber;
  try {
    await startOnce(namespace, {
      workflowId,
      requestId: workflowId,
      name: ORDER_WORKFLOW,
      taskQueue: LOAD_TASK_QUEUE,
      args: [order],
      // This long after its worker was killed, a workflow task goes to another.
      workflowTaskTimeout: '5s',
      isIdSingleUse: true,
    });
  } catch (error) {
    if (!(error instanceof AlreadyRunningError)) throw error;
  }
}

function openOrdersQuery(runId: string): string {
  const ofRun = `WorkflowId STARTS_WITH ${quoted(workflowIdPrefix(runId))}`;
  return `WorkflowType = ${quoted(ORDER_WORKFLOW)} AND ExecutionStatus = 'Running' AND ${ofRun}`;
}

export function countOpenOrders(namespace: Namespace, runId: string): Promise<number> {
  return countRuns(namespace, openOrdersQuery(runId));
}

export async function openOrderIds(namespace: Namespace, runId: string): Promise<Set<string>> {
  const ids = new Set<string>();
  for await (const page of pagesOfRuns(namespace, openOrdersQuery(runId))) {
    for (const { workflowId } of page) ids.add(workflowId);
  }
  return ids;
}

export async function countBacklog(namespace: Namespace): Promise<number> {
  const queues = await Promise.all(
    WORKFLOW_AND_ACTIVITY_QUEUES.map((taskQueueType) =>
      namespace.call('describeTaskQueue', { taskQueue: { name: LOAD_TASK_QUEUE }, taskQueueType, reportStats: true }),
    ),
  );
  return queues.reduce((sum, { stats }) => sum + Number(stats?.approximateBacklogCount ?? 0), 0);
}

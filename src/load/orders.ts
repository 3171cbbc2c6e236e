// A run's orders, as the engine has them.
import { msToTs } from '@temporalio/common';
import {
  countRuns,
  hasStatus,
  IDENTITY,
  type Namespace,
  pagesOfRuns,
  quoted,
  Status,
  toPayloads,
} from '../temporal/index.js';
import { LOAD_TASK_QUEUE, ORDER_WORKFLOW, workflowIdPrefix } from './model.js';
import type { Order } from './project/protocol.js';

const REJECT_DUPLICATE = 3;
const WORKFLOW_AND_ACTIVITY_QUEUES = [1, 2];
/** This long after its worker was killed, a workflow task goes to another. */
const TASK_TIMEOUT = msToTs('5s');

/** Starting an order again does nothing, even after it has finished. */
export async function startOrder(namespace: Namespace, order: Order): Promise<void> {
  const workflowId = workflowIdPrefix(order.runId) + order.orderNumber;
  try {
    await namespace.call('startWorkflowExecution', {
      workflowId,
      requestId: workflowId,
      identity: IDENTITY,
      workflowType: { name: ORDER_WORKFLOW },
      taskQueue: { name: LOAD_TASK_QUEUE },
      input: toPayloads([order]),
      workflowTaskTimeout: TASK_TIMEOUT,
      workflowIdReusePolicy: REJECT_DUPLICATE,
    });
  } catch (error) {
    if (!hasStatus(error, Status.ALREADY_EXISTS)) throw error;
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

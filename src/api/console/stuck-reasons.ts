import type { temporal } from '@temporalio/proto';
import { enums, toFailure, toMs } from './plain-values.js';
import type { ConsoleCaller } from './route.js';
import { describeQueueSide } from './task-queues.js';
import type { FailureView, StuckReason, RunView } from './views.js';

type Description = temporal.api.workflowservice.v1.DescribeWorkflowExecutionResponse;
type Run = Omit<RunView, 'stuckReasons'>;

/** A server lists a poller for minutes after it died, but a live one polls again at least once a minute. */
const POLLER_SILENCE_MS = 75_000;
/** An idle worker takes a task at once, so a poller that is silent while a task waits this long has gone. */
const TASK_WAIT_MS = 10_000;

/** What keeps an open run from moving. Waiting for a timer, a child or a person is not being stuck. */
export async function findStuckReasons(
  caller: ConsoleCaller,
  run: Run,
  description: Description,
): Promise<StuckReason[]> {
  const operations = description.pendingNexusOperations
    .filter((operation) => operation.lastAttemptFailure)
    .map((operation): StuckReason => ({
      kind: 'failing-operation',
      operation: `${operation.service}/${operation.operation}`,
      attempt: operation.attempt ?? 1,
      failure: toFailure(operation.lastAttemptFailure),
    }));
  return [
    ...(await workflowTaskStuckReasons(caller, run, description.pendingWorkflowTask)),
    ...(await activityStuckReasons(caller, run)),
    ...operations,
  ];
}

async function workflowTaskStuckReasons(
  caller: ConsoleCaller,
  run: Run,
  task: Description['pendingWorkflowTask'],
): Promise<StuckReason[]> {
  if (!task) return [];
  const found: StuckReason[] = [];
  const attempt = task.attempt ?? 1;
  if (attempt > 1) found.push({ kind: 'failing-workflow-task', attempt, failure: await lastTaskFailure(caller, run) });
  const isWaiting = task.state === enums.PendingWorkflowTaskState.PENDING_WORKFLOW_TASK_STATE_SCHEDULED;
  if (isWaiting && !(await hasWorker(caller, run.taskQueue, 'workflow', Date.now() - toMs(task.scheduledTime)))) {
    found.push({ kind: 'no-worker', taskQueue: run.taskQueue, activityType: null });
  }
  return found;
}

async function activityStuckReasons(caller: ConsoleCaller, run: Run): Promise<StuckReason[]> {
  const found: StuckReason[] = [];
  const waitingTypeByQueue = new Map<string, string>();
  for (const activity of run.pendingActivities) {
    if (activity.state === 'Paused') found.push({ kind: 'paused-activity', activity });
    else if (activity.lastFailure) found.push({ kind: 'failing-activity', activity });
    if (activity.state === 'Scheduled') waitingTypeByQueue.set(activity.taskQueue, activity.type);
  }
  for (const [taskQueue, activityType] of waitingTypeByQueue) {
    if (!(await hasWorker(caller, taskQueue, 'activity'))) found.push({ kind: 'no-worker', taskQueue, activityType });
  }
  return found;
}

async function hasWorker(
  caller: ConsoleCaller,
  queue: string,
  side: 'workflow' | 'activity',
  waitedMs = 0,
): Promise<boolean> {
  const { pollers, backlogAgeMs } = await describeQueueSide(caller, queue, side);
  const waitMs = Math.max(waitedMs, backlogAgeMs);
  const silenceMs = waitMs > TASK_WAIT_MS ? Math.min(waitMs, POLLER_SILENCE_MS) : POLLER_SILENCE_MS;
  return pollers.some((poller) => Date.now() - Date.parse(poller.lastSeenTime ?? '') < silenceMs);
}

async function lastTaskFailure({ namespace }: ConsoleCaller, run: Run): Promise<FailureView | null> {
  const { history } = await namespace.call('getWorkflowExecutionHistoryReverse', {
    execution: { workflowId: run.workflowId, runId: run.runId },
    maximumPageSize: 50,
  });
  for (const event of history?.events ?? []) {
    if (event.workflowTaskFailedEventAttributes) return toFailure(event.workflowTaskFailedEventAttributes.failure);
    if (event.workflowTaskTimedOutEventAttributes) return { message: 'The workflow task timed out.' };
  }
  return null;
}

// What a worker is sent, and the tokens by which it answers.
import type { Context } from '../context.js';
import { attemptTaskFields } from '../execution/activities/attempts.js';
import { addressOf, type Activity } from '../execution/state.js';
import { unrecordedEvents } from '../execution/workflow-tasks/task-events.js';
import type { StartedTask } from '../execution/workflow-tasks/workflow-tasks.js';
import { checkedPriority } from '../protocol/checks.js';
import { QueueKind } from '../protocol/enums.js';
import type { api, protocol } from '../protocol/proto.js';
import { long, timestamp } from '../protocol/scalars.js';
import { tokenFormat } from '../protocol/tokens.js';
import { encodeEvents, rawHistory } from '../storage/histories.js';
import type { Run } from '../storage/run-rows.js';
import { namespaceName } from './lookup.js';

/** Workflow id, run id, scheduled id, started id, attempt, start time. */
export const WORKFLOW_TOKEN = tokenFormat('workflow', ['string', 'string', 'number', 'number', 'number', 'number']);
/** Workflow id, run id, scheduled id, attempt, start time. */
export const ACTIVITY_TOKEN = tokenFormat('activity', ['string', 'string', 'number', 'number', 'number']);
/** Run id, next event id. */
export const HISTORY_TOKEN = tokenFormat('history', ['string', 'number'], 'Invalid NextPageToken.');

/** A page of the history. The last page ends with the current task's unrecorded events, if they are wanted. */
export function historyPage(
  { runs, settings }: Context,
  { key, head }: Run,
  fromId: number,
  { maxEvents = settings.historyPageEvents, withUnrecorded = true } = {},
): Pick<api.IPollWorkflowTaskQueueResponse, 'history' | 'nextPageToken'> {
  const { bytes, nextId } = runs.histories.page(key, fromId, Math.min(head.nextEventId, fromId + maxEvents));
  if (nextId < head.nextEventId)
    return { history: rawHistory(bytes), nextPageToken: HISTORY_TOKEN.write(head.runId, nextId) };
  const unrecorded = withUnrecorded ? unrecordedEvents(head) : [];
  return { history: unrecorded.length > 0 ? rawHistory(bytes, encodeEvents(unrecorded)) : rawHistory(bytes) };
}

export function runTaskFields({ head }: Run): api.IPollWorkflowTaskQueueResponse {
  return {
    workflowExecution: addressOf(head),
    workflowType: { name: head.type },
    previousStartedEventId: long(head.lastStartedId),
    workflowExecutionTaskQueue: { name: head.taskQueue, kind: QueueKind.NORMAL },
  };
}

export interface StartedWithMessages {
  readonly task: StartedTask;
  readonly messages: protocol.IMessage[];
}

/** A partial history begins after the last task that the worker completed. */
export function workflowTaskReply(
  context: Context,
  run: Run,
  { task, messages }: StartedWithMessages,
  { isPartial }: { isPartial: boolean },
): api.IPollWorkflowTaskQueueResponse {
  const { workflowId, runId, lastStartedId } = run.head;
  const { scheduledId, attempt, started } = task;
  return {
    taskToken: WORKFLOW_TOKEN.write(workflowId, runId, scheduledId, started.id, attempt, started.ms),
    startedEventId: long(started.id),
    attempt,
    scheduledTime: timestamp(task.scheduledMs),
    startedTime: timestamp(started.ms),
    queries: context.queries.riding(run.key),
    messages,
    // Spreads come last on this path: after a leading one, Node 20 spends a microsecond on each property that it adds.
    ...runTaskFields(run),
    ...historyPage(context, run, isPartial ? lastStartedId + 1 : 1),
  };
}

export function activityTaskReply(context: Context, run: Run, activity: Activity): api.IPollActivityTaskQueueResponse {
  const { head } = run;
  const { scheduledId, started, options } = activity;
  const { input, header } = context.runs.histories.event(run.key, scheduledId).activityTaskScheduledEventAttributes!;
  return {
    ...attemptTaskFields(activity),
    taskToken: ACTIVITY_TOKEN.write(head.workflowId, head.runId, scheduledId, started!.attempt, started!.ms),
    workflowNamespace: namespaceName(context, run),
    workflowType: { name: head.type },
    workflowExecution: addressOf(head),
    activityType: { name: activity.type },
    activityId: activity.id,
    priority: checkedPriority(options.priority, head.priority),
    input,
    header,
  };
}

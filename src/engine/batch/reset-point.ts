import type { Context } from '../context.js';
import { EventType } from '../protocol/enums.js';
import { failedPrecondition } from '../protocol/errors.js';
import { enums, type api, type batch, type common } from '../protocol/proto.js';
import { int, long } from '../protocol/scalars.js';
import { requireRun } from '../runs/lookup.js';
import type { Run } from '../storage/run-rows.js';

type Point = Pick<api.IResetWorkflowExecutionRequest, 'workflowExecution' | 'workflowTaskFinishEventId'>;

/** The run and the event that a batch's reset means for this workflow. */
export function resetPoint(
  context: Context,
  namespace: string | null | undefined,
  workflowExecution: common.IWorkflowExecution,
  { options, resetType }: batch.IBatchOperationReset,
): Point {
  if (int(options?.workflowTaskId)) return { workflowExecution, workflowTaskFinishEventId: options?.workflowTaskId };
  const run = requireRun(context, namespace, workflowExecution);
  if (options?.buildId)
    return pointOfBuild(run, options.buildId, Boolean(options.currentRunOnly), context.clock.nowMs());
  const wantsFirst = options ? options.firstWorkflowTask : resetType === enums.ResetType.RESET_TYPE_FIRST_WORKFLOW_TASK;
  let finishId = 0;
  for (const { eventId, eventType } of context.runs.histories.events(run.key, 1, run.head.nextEventId)) {
    // A task that has not finished is named by the id that follows it.
    if (eventType === EventType.WORKFLOW_TASK_SCHEDULED && !finishId) finishId = int(eventId) + 1;
    if (eventType !== EventType.WORKFLOW_TASK_COMPLETED) continue;
    finishId = int(eventId);
    if (wantsFirst) break;
  }
  if (!finishId) throw failedPrecondition('unable to find any scheduled or completed task');
  return { workflowExecution, workflowTaskFinishEventId: long(finishId) };
}

function pointOfBuild({ head }: Run, buildId: string, isCurrentRunOnly: boolean, nowMs: number): Point {
  const point = head.resetPoints?.find((each) => each.buildId === buildId && (each.expiresMs ?? Infinity) > nowMs);
  if (!point) throw failedPrecondition(`Can't find reset point for ${buildId}`);
  if (isCurrentRunOnly && point.runId !== head.runId) {
    throw failedPrecondition(`Reset point for ${buildId} points to previous run and CurrentRunOnly is set`);
  }
  return {
    workflowExecution: { workflowId: head.workflowId, runId: point.runId },
    workflowTaskFinishEventId: long(point.eventId),
  };
}

// The two ends of a run's history, which say where it came from and how it ended.
import { optionalTsToDate } from '@temporalio/common';
import type { temporal } from '@temporalio/proto';
import { hasStatus, noSuchWorkflow, Status, unlessNotFound } from './errors.js';
import type { Namespace } from './namespace.js';
import { type FailureBody, firstValue, toFailureBody } from './payloads.js';
import { findRun, isOpen, type RunAddress, type RunStatus } from './runs.js';

type HistoryEvent = temporal.api.history.v1.IHistoryEvent;

const CLOSE_EVENT_ONLY = 2;
/** A server ends a long poll this long before its deadline. */
const POLL_MARGIN_MS = 1000;

async function firstEvent(namespace: Namespace, { workflowId, runId }: RunAddress): Promise<HistoryEvent | undefined> {
  const request = { execution: { workflowId, runId }, maximumPageSize: 1 };
  return (await unlessNotFound(namespace.call('getWorkflowExecutionHistory', request)))?.history?.events?.[0];
}

/** The event that closed the run. Given `waitMs`, it waits that long for a run that is still open. */
export async function closeEvent(
  namespace: Namespace,
  { workflowId, runId }: RunAddress,
  waitMs?: number,
): Promise<HistoryEvent | undefined> {
  const request = {
    execution: { workflowId, runId },
    historyEventFilterType: CLOSE_EVENT_ONLY,
    waitNewEvent: waitMs !== undefined,
  };
  const call = namespace.call('getWorkflowExecutionHistory', request, waitMs && waitMs + POLL_MARGIN_MS);
  return (await unlessNotFound(call))?.history?.events?.at(-1);
}

/** The id of the run that continues or retries the one which this event closed. */
export function nextRunId(close: HistoryEvent | undefined): string | undefined {
  const attributes =
    close?.workflowExecutionContinuedAsNewEventAttributes ??
    close?.workflowExecutionCompletedEventAttributes ??
    close?.workflowExecutionFailedEventAttributes ??
    close?.workflowExecutionTimedOutEventAttributes;
  return attributes?.newExecutionRunId || undefined;
}

export async function successorOf(namespace: Namespace, run: RunAddress): Promise<string | undefined> {
  return nextRunId(await closeEvent(namespace, run));
}

/** The ids of the runs that the latest one continues, newest first, back to the one that was open at `sinceMs`. */
export async function* earlierRunIds(
  namespace: Namespace,
  workflowId: string,
  sinceMs: number,
): AsyncGenerator<string> {
  for (let runId = ''; ;) {
    const first = await firstEvent(namespace, { workflowId, runId });
    runId = first?.workflowExecutionStartedEventAttributes?.continuedExecutionRunId ?? '';
    if (!runId || (optionalTsToDate(first?.eventTime)?.getTime() ?? 0) < sinceMs) return;
    yield runId;
  }
}

/** A reset run begins with a copy of another's history. */
export async function isReset(namespace: Namespace, run: RunAddress): Promise<boolean> {
  const originalId = (await firstEvent(namespace, run))?.workflowExecutionStartedEventAttributes
    ?.originalExecutionRunId;
  return Boolean(originalId) && originalId !== run.runId;
}

export interface WorkflowResult {
  status: RunStatus;
  result?: unknown;
  failure?: FailureBody;
}

/** Waits a while for the workflow to end, through continue-as-new and retries. */
export async function awaitResult(namespace: Namespace, workflowId: string, waitMs: number): Promise<WorkflowResult> {
  for (const deadlineMs = Date.now() + waitMs; ;) {
    const run = await findRun(namespace, workflowId);
    if (!run) throw noSuchWorkflow(workflowId);
    if (!isOpen(run) && run.status !== 'CONTINUED_AS_NEW') {
      const close = await closeEvent(namespace, run);
      const completed = close?.workflowExecutionCompletedEventAttributes;
      const failed = close?.workflowExecutionFailedEventAttributes;
      if (completed) return { status: run.status, result: firstValue(completed.result) };
      return { status: run.status, failure: failed ? toFailureBody(failed.failure) : undefined };
    }
    const remainingMs = deadlineMs - Date.now();
    if (remainingMs <= 0) return { status: 'RUNNING' };
    await closeEvent(namespace, run, remainingMs).catch((error: unknown) => {
      if (!hasStatus(error, Status.DEADLINE_EXCEEDED)) throw error;
    });
  }
}

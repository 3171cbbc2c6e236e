import proto from '@temporalio/proto';
import { newId, WaybillError } from '../../database/index.js';
import { cancelRun, findRun, isOpen, type Namespace, signalRun, unlessNotFound } from '../../temporal/index.js';
import type { Repeatable } from './repeatable.js';

// A run knows only the request ids that it took itself. So every attempt at a request goes to the run that the first
// one found, and on to that run's successor only when it has closed without taking the request.

export const CLOSE_EVENT = proto.temporal.api.enums.v1.HistoryEventFilterType.HISTORY_EVENT_FILTER_TYPE_CLOSE_EVENT;

export function notRunning(workflowId: string): WaybillError {
  return new WaybillError('NOT_FOUND', `The workflow ${workflowId} is not running.`);
}

/** The run that a signal or an update is for, and the id to send it under. */
export function addressRun(
  namespace: Namespace,
  repeatable: Repeatable,
  workflowId: string,
): Promise<{ runId: string; requestId: string }> {
  return repeatable.decide('run', async () => {
    const run = await findRun(namespace, workflowId);
    if (!run || !(isOpen(run) || (await successorOf(namespace, workflowId, run.runId)))) throw notRunning(workflowId);
    return { runId: run.runId, requestId: newId() };
  });
}

/** The run that continues or retries a closed one. */
export async function successorOf(
  namespace: Namespace,
  workflowId: string,
  runId: string,
): Promise<string | undefined> {
  const request = { execution: { workflowId, runId }, historyEventFilterType: CLOSE_EVENT };
  const close = (await unlessNotFound(namespace.call('getWorkflowExecutionHistory', request)))?.history?.events?.at(-1);
  const attributes =
    close?.workflowExecutionContinuedAsNewEventAttributes ??
    close?.workflowExecutionCompletedEventAttributes ??
    close?.workflowExecutionFailedEventAttributes ??
    close?.workflowExecutionTimedOutEventAttributes;
  return attributes?.newExecutionRunId || undefined;
}

export async function signalOnce(
  namespace: Namespace,
  repeatable: Repeatable,
  message: { workflowId: string; signal: string; args: readonly unknown[] },
): Promise<void> {
  const { workflowId } = message;
  const { runId: addressed, requestId } = await addressRun(namespace, repeatable, workflowId);
  for (let runId: string | undefined = addressed; runId; runId = await successorOf(namespace, workflowId, runId)) {
    if (await signalRun(namespace, { ...message, requestId, runId })) return;
  }
  throw notRunning(workflowId);
}

/** Asking a workflow twice to stop does no harm, but a repeat must not reach a later one that has the same id. */
export async function cancelOnce(
  namespace: Namespace,
  repeatable: Repeatable,
  workflowId: string,
  reason?: string,
): Promise<void> {
  const firstRunId = await repeatable.decide('run', async () => {
    const run = await findRun(namespace, workflowId);
    if (!run) throw new WaybillError('NOT_FOUND', `There is no workflow ${workflowId}.`);
    return run.firstRunId || run.runId;
  });
  await unlessNotFound(cancelRun(namespace, { workflowId, firstRunId, reason }));
}

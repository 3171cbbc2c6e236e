import { setTimeout as sleep } from 'node:timers/promises';
import { Code } from '../../../engine/protocol/errors.js';
import { enums } from '../../../engine/protocol/proto.js';
import type { Command } from '../replay/commands.js';
import { reviveError, RunError } from '../errors.js';
import { fromFailure, fromPayloads } from '../replay/payloads.js';
import { POLL_TIMEOUT_MS, type Server, statusCode } from './service.js';

const PASSING_TROUBLE: unknown[] = [Code.UNAVAILABLE, Code.DEADLINE_EXCEEDED, Code.RESOURCE_EXHAUSTED, Code.CANCELLED];

/** The result of a run that this process has just closed with `command`. */
export function resultOf(id: string, command: Command): unknown {
  const { completeWorkflowExecutionCommandAttributes: completed, failWorkflowExecutionCommandAttributes: failed } =
    command;
  if (completed) return fromPayloads(completed.result);
  throw failed ? new RunError(id, 'failed', reviveError(fromFailure(failed.failure))) : new RunError(id, 'cancelled');
}

/** Waits for a run to close, through restarts of the server, until `signal` says that the runner has closed. */
export async function awaitResult({ service, namespace }: Server, id: string, signal: AbortSignal): Promise<unknown> {
  const request = {
    namespace,
    execution: { workflowId: id },
    waitNewEvent: true,
    historyEventFilterType: enums.HistoryEventFilterType.HISTORY_EVENT_FILTER_TYPE_CLOSE_EVENT,
  };
  while (!signal.aborted) {
    const page = await service
      .call('getWorkflowExecutionHistory', request, { signal, timeoutMs: POLL_TIMEOUT_MS })
      .catch(async (error: unknown) => {
        if (signal.aborted) return;
        if (statusCode(error) === Code.NOT_FOUND) throw new Error(`There is no run ${id}.`, { cause: error });
        if (!PASSING_TROUBLE.includes(statusCode(error))) throw error;
        await sleep(250);
      });
    const event = page?.history?.events?.at(-1) ?? {};
    const { workflowExecutionCompletedEventAttributes: completed, workflowExecutionFailedEventAttributes: failed } =
      event;
    if (completed) return fromPayloads(completed.result);
    if (failed) throw new RunError(id, 'failed', reviveError(fromFailure(failed.failure)));
    if (event.workflowExecutionCanceledEventAttributes) throw new RunError(id, 'cancelled');
    if (event.workflowExecutionTerminatedEventAttributes) throw new RunError(id, 'terminated');
    if (event.workflowExecutionTimedOutEventAttributes) throw new RunError(id, 'timed-out');
  }
  throw new Error(`The runner closed before the run ${id} ended. The run goes on under the next runner.`);
}

import { unlessNotFound } from './errors.js';
import { earlierRunIds, successorOf } from './history.js';
import { CLOCK_SKEW_MS, type Message } from './message.js';
import { IDENTITY, type Namespace } from './namespace.js';
import { toPayloads } from './payloads.js';

export interface Signal extends Message {
  signal: string;
  /** The run that the first attempt was for. The signal then reaches only that run, or one that continues it. */
  runId?: string;
}

/**
 * A run knows only the request ids that it took itself. One that has closed accepts those again, and refuses any other.
 * So a signal is offered to each run that may have taken it, before the one that is open.
 */
async function* runsToTry(namespace: Namespace, signal: Signal): AsyncGenerator<string> {
  const { workflowId, repeatsSince } = signal;
  if (signal.runId) {
    for (
      let runId: string | undefined = signal.runId;
      runId;
      runId = await successorOf(namespace, { workflowId, runId })
    )
      yield runId;
    return;
  }
  if (repeatsSince !== undefined) yield* earlierRunIds(namespace, workflowId, Date.parse(repeatsSince) - CLOCK_SKEW_MS);
  yield '';
}

/** Signals the running workflow, once for each request id. False when it is not running. */
export async function signalOnce(namespace: Namespace, signal: Signal): Promise<boolean> {
  const { workflowId, requestId, identity = IDENTITY } = signal;
  const request = { signalName: signal.signal, input: toPayloads(signal.args), identity, requestId };
  for await (const runId of runsToTry(namespace, signal)) {
    const call = namespace.call('signalWorkflowExecution', { ...request, workflowExecution: { workflowId, runId } });
    if (await unlessNotFound(call)) return true;
  }
  return false;
}

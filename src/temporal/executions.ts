import { defaultPayloadConverter } from '@temporalio/common';
import { WaybillError } from '../database/index.js';
import { earlierRunIds, findRun, REQUEST_MEMO, type Run, toRun } from './runs.js';
import { hasStatus, IDENTITY, type Namespace, Status, toPayloads, unlessNotFound } from './namespace.js';

/** The most by which the engine's clock is taken to differ from this machine's. */
const CLOCK_SKEW_MS = 60_000;

interface Message {
  workflowId: string;
  args: readonly unknown[];
  requestId: string;
  /** Set when this request may have been sent before: the earliest time at which that could have been. */
  repeatsSince?: string;
}

export interface StartRequest extends Message {
  name: string;
  taskQueue: string;
  searchAttributes: Record<string, unknown>;
}

function encodeFields(values: Record<string, unknown>) {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, defaultPayloadConverter.toPayload(value)]),
  );
}

/** Starts a run, once for each request id, and returns its id. A workflow that is running is a CONFLICT. */
export async function startRun(namespace: Namespace, request: StartRequest): Promise<string> {
  const { workflowId, requestId } = request;
  if (request.repeatsSince !== undefined) {
    // Temporal forgets a request id at continue-as-new. The memo is carried on.
    const run = await findRun(namespace, workflowId);
    if (run?.requestId === requestId) return run.firstRunId || run.runId;
  }
  try {
    const { runId } = await namespace.call('startWorkflowExecution', {
      workflowId,
      requestId,
      identity: IDENTITY,
      workflowType: { name: request.name },
      taskQueue: { name: request.taskQueue },
      input: toPayloads(request.args),
      memo: { fields: encodeFields({ [REQUEST_MEMO]: requestId }) },
      searchAttributes: { indexedFields: encodeFields(request.searchAttributes) },
    });
    return runId;
  } catch (error) {
    if (!hasStatus(error, Status.ALREADY_EXISTS)) throw error;
    throw new WaybillError('CONFLICT', `The workflow ${workflowId} is already running.`, { workflowId });
  }
}

/** Signals the running workflow, once for each request id. False when it is not running. */
export async function signalRun(
  namespace: Namespace,
  request: Message & { signal: string; runId?: string },
): Promise<boolean> {
  const { workflowId, requestId, repeatsSince } = request;
  const send = async (runId?: string): Promise<boolean> => {
    const call = namespace.call('signalWorkflowExecution', {
      workflowExecution: { workflowId, runId },
      signalName: request.signal,
      input: toPayloads(request.args),
      identity: IDENTITY,
      requestId,
    });
    return (await unlessNotFound(call)) !== undefined;
  };
  if (repeatsSince !== undefined) {
    // A run knows only the request ids that it took itself. One that has closed accepts those, and refuses any other.
    for await (const runId of earlierRunIds(namespace, workflowId, Date.parse(repeatsSince) - CLOCK_SKEW_MS)) {
      if (await send(runId)) return true;
    }
  }
  return await send(request.runId);
}

/** NOT_FOUND unless the workflow's latest run is `firstRunId` or continues it. */
export async function cancelRun(
  namespace: Namespace,
  { workflowId, firstRunId, reason }: { workflowId: string; firstRunId: string; reason: string | undefined },
): Promise<void> {
  await namespace.call('requestCancelWorkflowExecution', {
    workflowExecution: { workflowId },
    firstExecutionRunId: firstRunId,
    identity: IDENTITY,
    reason,
  });
}

export async function listRuns(
  namespace: Namespace,
  query: string,
  page: { size: number; cursor?: string | null },
): Promise<{ runs: Run[]; cursor: string | null }> {
  const { executions, nextPageToken } = await namespace.call('listWorkflowExecutions', {
    query,
    pageSize: page.size,
    nextPageToken: Buffer.from(page.cursor ?? '', 'base64url'),
  });
  return { runs: executions.map(toRun), cursor: Buffer.from(nextPageToken).toString('base64url') || null };
}

export async function countRuns(namespace: Namespace, query: string): Promise<number> {
  return Number((await namespace.call('countWorkflowExecutions', { query })).count);
}

import { type Duration, msOptionalToTs } from '@temporalio/common';
import { WaybillError } from '../database/index.js';
import { hasStatus, Status } from './errors.js';
import { pagesOfRuns } from './listing.js';
import { quoted } from './query-literals.js';
import { CLOCK_SKEW_MS, type Message } from './message.js';
import { IDENTITY, type Namespace } from './namespace.js';
import { toPayloadMap, toPayloads } from './payloads.js';
import { findRun, REQUEST_MEMO } from './runs.js';

const REJECT_DUPLICATE = 3;

export interface Start extends Message {
  name: string;
  taskQueue: string;
  searchAttributes?: Record<string, unknown>;
  workflowTaskTimeout?: Duration;
  /** In its task queue, from 1 (first) to 5. */
  priority?: number | undefined;
  /** Refuses the start also when a workflow with this id has closed. */
  isIdSingleUse?: boolean;
}

export class AlreadyRunningError extends WaybillError {
  constructor(workflowId: string) {
    super('CONFLICT', `The workflow ${workflowId} is already running.`, { workflowId });
  }
}

/**
 * The run that an earlier attempt at this request started. The engine forgets a request id when the run continues as
 * new, or when another workflow takes its id, so the request id is looked for in the memo, which lasts.
 */
async function findStarted(
  namespace: Namespace,
  { workflowId, requestId, repeatsSince }: Start,
): Promise<string | undefined> {
  if (repeatsSince === undefined) return undefined;
  const latest = await findRun(namespace, workflowId);
  if (latest?.requestId === requestId) return latest.firstRunId || latest.runId;
  const since = new Date(Date.parse(repeatsSince) - CLOCK_SKEW_MS).toISOString();
  if (!latest || latest.startedAt < since) return undefined;
  const query = `WorkflowId = ${quoted(workflowId)} AND StartTime >= ${quoted(since)}`;
  for await (const runs of pagesOfRuns(namespace, query)) {
    const own = runs.find((run) => run.requestId === requestId);
    if (own) return (await findRun(namespace, workflowId, own.runId))?.firstRunId || own.runId;
  }
  return undefined;
}

/** Starts a run, once for each request id, and returns its id. */
export async function startOnce(namespace: Namespace, start: Start): Promise<string> {
  const { workflowId, requestId, identity = IDENTITY } = start;
  const earlier = await findStarted(namespace, start);
  if (earlier) return earlier;
  try {
    const { runId } = await namespace.call('startWorkflowExecution', {
      workflowId,
      requestId,
      identity,
      workflowType: { name: start.name },
      taskQueue: { name: start.taskQueue },
      input: toPayloads(start.args),
      memo: { fields: toPayloadMap({ [REQUEST_MEMO]: requestId }) },
      searchAttributes: start.searchAttributes && { indexedFields: toPayloadMap(start.searchAttributes) },
      workflowTaskTimeout: msOptionalToTs(start.workflowTaskTimeout),
      priority: start.priority === undefined ? undefined : { priorityKey: start.priority },
      workflowIdReusePolicy: start.isIdSingleUse ? REJECT_DUPLICATE : undefined,
    });
    return runId;
  } catch (error) {
    throw hasStatus(error, Status.ALREADY_EXISTS) ? new AlreadyRunningError(workflowId) : error;
  }
}

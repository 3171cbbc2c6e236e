import { WaybillError } from '../database/index.js';
import { hasStatus, Status } from './errors.js';
import type { Namespace } from './namespace.js';
import { firstValue, fromPayload, toPayloads } from './payloads.js';
import type { RunAddress } from './runs.js';

const REJECT_UNLESS_OPEN = 2;
const QUERY_TIMEOUT_MS = 15_000;

/** What `queryRunning` gives when the workflow is not running. */
export const NOT_RUNNING = Symbol('not running');

/** The answer of a run, open or closed, as JSON. */
export async function queryRun(
  namespace: Namespace,
  { workflowId, runId }: RunAddress,
  queryType: string,
  args: readonly unknown[] = [],
  timeoutMs?: number,
): Promise<unknown> {
  const request = { execution: { workflowId, runId }, query: { queryType, queryArgs: toPayloads(args) } };
  return firstValue((await namespace.call('queryWorkflow', request, timeoutMs)).queryResult);
}

/** The answer of the running workflow. Undefined when it has no such query, or none yet. */
export async function queryRunning(
  namespace: Namespace,
  execution: RunAddress,
  queryType: string,
  args: unknown[] = [],
): Promise<unknown> {
  const request = {
    execution,
    query: { queryType, queryArgs: toPayloads(args) },
    queryRejectCondition: REJECT_UNLESS_OPEN,
  };
  try {
    const { queryRejected, queryResult } = await namespace.call('queryWorkflow', request, QUERY_TIMEOUT_MS);
    return queryRejected ? NOT_RUNNING : fromPayload(queryResult?.payloads?.[0]);
  } catch (error) {
    if (hasStatus(error, Status.NOT_FOUND)) return NOT_RUNNING;
    if (hasStatus(error, Status.INVALID_ARGUMENT)) return undefined;
    if (!hasStatus(error, Status.FAILED_PRECONDITION)) throw error;
    throw new WaybillError('UNAVAILABLE', `The workflow cannot be asked now: ${error.reason}`);
  }
}

import { z } from 'zod';
import { derivedId, WaybillError } from '../database/index.js';
import { fromPayload, hasStatus, type Namespace, Status, toPayloads } from '../temporal/index.js';
import type { Step, Text } from '../sdk/workflow/index.js';

const REJECT_UNLESS_OPEN = 2;
const QUERY_TIMEOUT_MS = 15_000;

/** What a query gives when the workflow is not running. */
export const NOT_RUNNING = Symbol('not running');

const record = z.record(z.string(), z.unknown());
export const textSchema = z.union([z.string(), z.object({ en: z.string() }).catchall(z.string())]);

// Lenient, because any SDK may have written it.
const stepSchema = z.object({
  stepId: z.union([z.string(), z.number()]).nullish(),
  nextActivityName: z.string(),
  properties: record.nullish(),
  inputSchema: record.nullish(),
  work: z.string().nullish(),
  errors: z.array(textSchema).nullish(),
  submissionId: z.string().nullish(),
});

/** A step, with what a workflow that takes signals says of the last answer that it refused. */
export interface ShownStep extends Step {
  errors?: Text[];
  submissionId?: string;
}

export function readStep(value: unknown): ShownStep | null {
  if (value == null) return null;
  const { data: step, error } = stepSchema.safeParse(value);
  if (!step) throw new WaybillError('CONFLICT', `The workflow's step is malformed: ${z.prettifyError(error)}`);
  const { nextActivityName } = step;
  if (nextActivityName === '') return null;
  const properties = step.properties ?? {};
  return {
    stepId: String(step.stepId ?? derivedId(nextActivityName, properties)),
    nextActivityName,
    properties,
    inputSchema: step.inputSchema ?? {},
    work: step.work ?? undefined,
    errors: step.errors ?? undefined,
    submissionId: step.submissionId ?? undefined,
  };
}

/** The answer of the running workflow. Undefined when it has no such query, or none yet. */
export async function queryRunning(
  namespace: Namespace,
  execution: { workflowId: string; runId?: string },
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

/** The open step of one piece of work or, with no key, the workflow's first. */
export async function queryStep(
  namespace: Namespace,
  workflowId: string,
  key: string | null | undefined,
): Promise<ShownStep | null | typeof NOT_RUNNING> {
  const value = await queryRunning(namespace, { workflowId }, 'nextActivityProperties', key ? [key] : []);
  return value === NOT_RUNNING ? value : readStep(value);
}

export async function openStep(...args: Parameters<typeof queryStep>): Promise<ShownStep | null> {
  const step = await queryStep(...args);
  return step === NOT_RUNNING ? null : step;
}

export function staleStep(stepId: string, reason = 'is no longer open'): WaybillError {
  return new WaybillError('STALE_STEP', `The step ${stepId} ${reason}.`);
}

export function notAssignee(): WaybillError {
  return new WaybillError('FORBIDDEN', 'Only the person who has this work can answer it.');
}

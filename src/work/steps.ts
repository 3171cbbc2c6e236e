import { z } from 'zod';
import { derivedId, WaybillError } from '../database/index.js';
import { textSchema } from '../events/index.js';
import { type Namespace, NOT_RUNNING, queryRunning } from '../temporal/index.js';
import type { Step, Text } from '../sdk/workflow/index.js';

const record = z.record(z.string(), z.unknown());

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

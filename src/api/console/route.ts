import type { WorkflowService } from '@temporalio/client';
import { z } from 'zod';

/** One caller's access to Temporal. The namespace comes from who they are, never from a route's input. */
export interface ConsoleCaller {
  service: WorkflowService;
  namespace: string;
  identity: string;
}

export interface Route {
  /** A GET reads its input from the query string. A POST reads a JSON body, and needs the right to write. */
  method: 'GET' | 'POST';
  path: string;
  handle(scope: ConsoleCaller, input: unknown): Promise<unknown>;
}

export function route<Input>(
  method: Route['method'],
  path: string,
  schema: z.ZodType<Input>,
  handle: (scope: ConsoleCaller, input: Input) => Promise<unknown>,
): Route {
  return { method, path, handle: async (scope, input) => await handle(scope, schema.parse(input)) };
}

export const name = z.string().min(1).max(1000);

/** Without a run id, the workflow's latest run is meant. */
export const runKey = z.object({ workflowId: name, runId: z.string().max(64).default('') });

import { z } from 'zod';
import type { Namespace } from '../../temporal/index.js';

/** One caller's access to Temporal. The namespace comes from who they are, never from a route's input. */
export interface ConsoleCaller {
  namespace: Namespace;
  name: string;
  /** How Temporal's history names the caller. */
  identity: string;
  canWrite: boolean;
  /** For a server whose callers may switch namespace. */
  listNamespaces: (() => Promise<string[]>) | undefined;
}

/** A GET reads its input from the query string. A POST reads a JSON body, and needs the right to write. */
export type HttpMethod = 'GET' | 'POST';

export interface Route<Method extends HttpMethod, Path extends string, Schema extends z.ZodType, Result> {
  method: Method;
  /** Below `/console/api/`. */
  path: Path;
  schema: Schema;
  handle(caller: ConsoleCaller, input: unknown): Promise<Result>;
}

export function route<Method extends HttpMethod, Path extends string, Schema extends z.ZodType, Result>(
  method: Method,
  path: Path,
  schema: Schema,
  handle: (caller: ConsoleCaller, input: z.output<Schema>) => Promise<Result>,
): Route<Method, Path, Schema, Result> {
  return { method, path, schema, handle: async (caller, input) => await handle(caller, schema.parse(input)) };
}

export const name = z.string().min(1).max(1000);

/** Without a run id, the workflow's latest run is meant. */
export const runKey = z.object({ workflowId: name, runId: z.string().max(64).default('') });

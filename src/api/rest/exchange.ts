import type { FastifyRequest } from 'fastify';
import type { Access } from '../../access/index.js';
import { checkStorable, IdempotencyRecord, newId, type Scope, WaybillError } from '../../database/index.js';
import { derivedId, type Namespace } from '../../events/index.js';
import { idempotencyKey } from '../headers.js';
import { namespaceOf } from '../services.js';

/** A repeat whose first reply was not stored is looked for in the runs of this long ago and later. */
const REPEAT_WINDOW_MS = 3_600_000;

/** One authorised request. */
export interface Exchange {
  request: FastifyRequest;
  scope: Scope;
  namespace: Namespace;
  /** The path's parameters. */
  path: { type: string; name: string; id: string };
  parameters: Record<string, string | string[] | undefined>;
  body: string;
  /** Aborted when the caller has gone or the server is closing. */
  signal: AbortSignal;
}

export async function openExchange(request: FastifyRequest, access: Access, signal: AbortSignal): Promise<Exchange> {
  const { services } = request.server;
  const caller = await request.server.authorize(request, access);
  checkStorable([request.params, request.query]);
  return {
    request,
    signal,
    scope: services.database.scope(caller),
    namespace: await namespaceOf(services, caller),
    path: request.params as Exchange['path'],
    parameters: { ...(request.query as Exchange['parameters']) },
    body: (request.body as string | undefined) ?? '',
  };
}

/** Makes engine calls that end when the exchange does. */
export async function whileOpen<Result>({ request, signal }: Exchange, calls: () => Promise<Result>): Promise<Result> {
  if (signal.aborted) throw new WaybillError('UNAVAILABLE', 'The server is closing. Try again.');
  const connection = request.server.services.namespaces?.connection;
  return await (connection ? connection.withAbortSignal(signal, calls) : calls());
}

/** The body is the one argument. An empty body is none. */
export function argumentsOf({ body }: Exchange): unknown[] {
  if (!body.trim()) return [];
  let value: unknown;
  try {
    value = JSON.parse(body);
  } catch (error) {
    throw new WaybillError('BAD_USER_INPUT', `The body must be JSON: ${(error as Error).message}`);
  }
  checkStorable(value);
  return [value];
}

/** Acts once for each Idempotency-Key: a repeat gets the first reply, or else reaches the engine under the same id. */
export async function once<Reply extends object>(
  { request, scope, path, parameters, body }: Exchange,
  act: (identity: { requestId: string; repeatsSince?: string }) => Promise<Reply>,
): Promise<Reply> {
  const key = idempotencyKey(request);
  if (key === undefined) return await act({ requestId: newId() });
  const record = new IdempotencyRecord(scope, key, [request.routeOptions.url, { ...path }, parameters, body]);
  const first = await record.find<Reply>(scope);
  if (first) return first;
  const repeatsSince = new Date(Date.now() - REPEAT_WINDOW_MS).toISOString();
  const reply = await act({ requestId: derivedId(record.keyHash), repeatsSince });
  await record.save(scope, reply);
  return reply;
}

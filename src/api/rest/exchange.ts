import type { FastifyRequest } from 'fastify';
import type { Access } from '../../access/index.js';
import { checkStorable, IdempotentRequest, type TenantScope, WaybillError } from '../../database/index.js';
import type { Namespace } from '../../temporal/index.js';
import { idempotencyKey } from '../headers.js';
import { namespaceOf } from '../services.js';

/** One authorised request. */
export interface Exchange {
  request: FastifyRequest;
  scope: TenantScope;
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

/** Gives a repeat with an Idempotency-Key the first reply. Where that was not stored, `act` is called again. */
export function once<Reply>(
  { request, scope, path, parameters, body }: Exchange,
  act: (idempotent: IdempotentRequest) => Promise<Reply>,
): Promise<Reply> {
  const sent = [request.routeOptions.url, { ...path }, parameters, body];
  const idempotent = new IdempotentRequest(scope, idempotencyKey(request), sent);
  return idempotent.reply(() => act(idempotent));
}

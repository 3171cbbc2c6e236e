import type { FastifyBaseLogger, FastifyReply } from 'fastify';
import { databaseTrouble, type ErrorCode, WaybillError } from '../database/index.js';

/** What a caller is told about a failure: the shape of a GraphQL error, on every route. */
export interface PublicError {
  message: string;
  extensions: { code: ErrorCode | 'INTERNAL'; [detail: string]: unknown };
}

const HTTP_STATUS: Record<PublicError['extensions']['code'], number> = {
  BAD_USER_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  STALE_STEP: 409,
  INTERNAL: 500,
  UNAVAILABLE: 503,
};

/** The status of a request that fastify refused before any route saw it. */
function refusalStatus(error: unknown): number | undefined {
  const { statusCode } = (error ?? {}) as { statusCode?: number };
  return statusCode && statusCode >= 400 && statusCode < 500 ? statusCode : undefined;
}

/** A fault of ours is logged, and the caller learns nothing of it. */
export function publicError(error: unknown, log: FastifyBaseLogger): PublicError {
  if (error instanceof WaybillError)
    return { message: error.message, extensions: { ...error.details, code: error.code } };
  if (refusalStatus(error)) return { message: (error as Error).message, extensions: { code: 'BAD_USER_INPUT' } };
  log.error({ err: error }, 'A request failed');
  const trouble = databaseTrouble(error);
  return trouble
    ? { message: trouble, extensions: { code: 'UNAVAILABLE' } }
    : { message: 'Internal error. The server log has the cause.', extensions: { code: 'INTERNAL' } };
}

export function sendError(error: unknown, reply: FastifyReply): FastifyReply {
  const body = publicError(error, reply.log);
  const { code, retryAfterSeconds } = body.extensions;
  let status = refusalStatus(error) ?? HTTP_STATUS[code];
  if (status === 413) body.message = `The body may take at most ${reply.request.routeOptions.bodyLimit} bytes.`;
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (retryAfterSeconds) {
    reply.header('retry-after', retryAfterSeconds);
    status = 429;
  }
  return reply.code(status).send({ errors: [body] });
}

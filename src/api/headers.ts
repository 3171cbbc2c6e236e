import type { FastifyRequest } from 'fastify';
import { WaybillError } from '../database/index.js';

const MAX_KEY_LENGTH = 1000;

export const EVENT_STREAM_HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  'cache-control': 'no-store',
  'x-accel-buffering': 'no',
  connection: 'close',
};

export function bearerToken(request: FastifyRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
}

export function idempotencyKey(request: FastifyRequest): string | undefined {
  const key = request.headers['idempotency-key'] as string | undefined;
  if (key === '' || (key && key.length > MAX_KEY_LENGTH)) {
    throw new WaybillError('BAD_USER_INPUT', `An Idempotency-Key has 1 to ${MAX_KEY_LENGTH} characters.`);
  }
  return key;
}

/** The id of the user whose work the caller says it is booking. */
export function onBehalfOf(request: FastifyRequest): string | undefined {
  return request.headers['waybill-on-behalf-of'] as string | undefined;
}

import type { FastifyReply } from 'fastify';
import { type ExecutionResult, locatedError } from 'graphql';
import { print } from 'graphql-sse';
import { findSession } from '../../access/index.js';
import { isDatabaseUnavailable, WaybillError } from '../../database/index.js';
import { bearerToken, EVENT_STREAM_HEADERS } from '../headers.js';
import type { Context } from './context.js';
import { formatResult } from './format-result.js';

const HEARTBEAT_MS = 10_000;
const MAX_UNSENT_BYTES = 4 * 1024 * 1024;

/** Sends results in the "distinct connections" mode of GraphQL over server-sent events, until `stop` is aborted. */
export async function sendEventStream(
  reply: FastifyReply,
  context: Context,
  results: AsyncIterable<ExecutionResult> | ExecutionResult[],
  stop: AbortController,
): Promise<void> {
  const { raw } = reply.hijack();
  raw.writeHead(200, EVENT_STREAM_HEADERS);

  function write(text: string): void {
    if (raw.writableEnded) return;
    raw.write(text);
    if (raw.writableLength > MAX_UNSENT_BYTES) raw.destroy();
  }
  const send = (result: ExecutionResult): void =>
    write(print({ event: 'next', data: formatResult(result, reply.log) }));

  async function checkToken(): Promise<void> {
    const session = await findSession(context, bearerToken(reply.request)!);
    if (session?.roles.join() === context.caller.roles.join()) return;
    throw new WaybillError('UNAUTHENTICATED', 'The token has ended, or its roles have changed.');
  }

  function finish(error?: unknown): void {
    // An outage is no reason for the client to give up, so the stream then just ends.
    if (isDatabaseUnavailable(error)) return stop.abort();
    if (error) send({ errors: [locatedError(error, undefined)] });
    write(print({ event: 'complete', data: null }));
    stop.abort();
  }

  const heartbeat = setInterval(() => void checkToken().then(() => write(':\n\n'), finish), HEARTBEAT_MS);
  // A stream that ends without a "complete" event tells the client to connect again.
  function end(): void {
    clearInterval(heartbeat);
    raw.end();
  }
  if (stop.signal.aborted) return end();
  stop.signal.addEventListener('abort', end);

  write(':\n\n');
  try {
    for await (const result of results) {
      if (stop.signal.aborted) break;
      if (!Array.isArray(results)) await checkToken();
      send(result);
    }
    finish();
  } catch (error) {
    if (!stop.signal.aborted) finish(error);
  }
}

import { once } from 'node:events';
import type { FastifyReply } from 'fastify';
import { findSession, hasAccess } from '../../access/index.js';
import { WaybillError } from '../../database/index.js';
import { readStream, streamLength } from '../../temporal/index.js';
import { publicError } from '../errors.js';
import { bearerToken, EVENT_STREAM_HEADERS } from '../headers.js';
import type { Exchange } from './exchange.js';

const HEARTBEAT_MS = 10_000;

function formatEvent(name: string, data: unknown, id?: number): string {
  // A line break in a topic would end its field, and let it write others.
  const event = name.replace(/[\r\n]/g, encodeURIComponent);
  return `${id === undefined ? '' : `id: ${id}\n`}event: ${event}\ndata: ${JSON.stringify(data)}\n\n`;
}

function firstOffset({ request }: Exchange, length: number): number {
  const lastId = request.headers['last-event-id'];
  if (!lastId) return 0;
  if (/^\d+$/.test(String(lastId)) && Number(lastId) < length) return Number(lastId) + 1;
  throw new WaybillError('BAD_USER_INPUT', `Last-Event-ID must be the id of one of the stream's ${length} events.`);
}

async function checkToken({ request, scope }: Exchange): Promise<void> {
  const session = await findSession(scope, bearerToken(request) ?? '');
  if (!session || !hasAccess(session, 'reader')) throw new WaybillError('UNAUTHENTICATED', 'The token has ended.');
}

/** Serves a workflow's stream as server-sent events, each named for its topic, with its offset as its id. */
export async function stream(exchange: Exchange, reply: FastifyReply): Promise<void> {
  const { parameters, path, signal } = exchange;
  const namespace = exchange.namespace.until(signal);
  let offset = firstOffset(exchange, await streamLength(namespace, path.id));
  const topics = parameters.topic === undefined ? undefined : new Set([parameters.topic].flat());

  const { raw } = reply.hijack();
  raw.writeHead(200, EVENT_STREAM_HEADERS);
  const write = (text: string): boolean => !raw.writableEnded && raw.write(text);
  const fail = (error: unknown): void => {
    // An end without a last event tells the client to connect again.
    if (!signal.aborted) write(formatEvent('waybill.error', publicError(error, reply.log)));
    raw.end();
  };
  const heartbeat = setInterval(() => void checkToken(exchange).then(() => write(':\n\n'), fail), HEARTBEAT_MS);
  write(':\n\n');
  try {
    const batches = readStream(namespace, path.id, offset);
    let batch;
    while (!(batch = await batches.next()).done) {
      await checkToken(exchange);
      let text = '';
      for (const item of batch.value) {
        if (item.offset > offset) text += formatEvent('waybill.gap', { missed: item.offset - offset });
        if (topics?.has(item.topic) ?? true) text += formatEvent(item.topic, item.value, item.offset);
        offset = item.offset + 1;
      }
      if (text && !write(text)) await once(raw, 'drain', { signal });
    }
    // A stream cannot be polled once its workflow has ended, but can still say how long it was.
    write(
      formatEvent('waybill.end', {
        status: batch.value,
        missed: Math.max((await streamLength(namespace, path.id)) - offset, 0),
      }),
    );
    raw.end();
  } catch (error) {
    fail(error);
  } finally {
    clearInterval(heartbeat);
  }
}

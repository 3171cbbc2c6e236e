import type { IncomingMessage, RequestListener } from 'node:http';
import { answerCallback, CallbackRefusedError } from './answer.js';
import type { CallbackAnswer } from './protocol.js';
import { MAX_VALUE_BYTES, TooLargeError } from '../replay/payloads.js';
import type { Server } from '../runner/service.js';

/**
 * What an HTTP body means for each action: for `succeed` it is the result; for `fail` it is the message, or JSON with
 * `message`, `type` and `data`.
 */
export function answerFromBody(action: CallbackAnswer['action'], body: string): CallbackAnswer {
  if (action === 'heartbeat') return { action };
  if (action === 'succeed') return { action, result: body || undefined };
  try {
    const { message, type, data } = JSON.parse(body) as Record<string, unknown>;
    const text = (field: unknown): string | undefined => (typeof field === 'string' ? field : JSON.stringify(field));
    return { action, message: text(message) ?? body, type: text(type), data: text(data) };
  } catch {
    return { action, message: body || undefined };
  }
}

/** Serves `POST .../<callback id>/succeed`, `fail` and `heartbeat` under any prefix. */
export function callbackListener(server: Server): RequestListener {
  return (request, response) => {
    void handle(server, request).then(([status, error]) => {
      response.writeHead(status, { 'content-type': 'application/json' });
      response.end(JSON.stringify(error ? { error: { message: error } } : { received: true }));
    });
  };
}

async function handle(server: Server, request: IncomingMessage): Promise<[status: number, error?: string]> {
  const [path = ''] = (request.url ?? '').split('?');
  const [id = '', action] = path.split('/').slice(-2);
  if (request.method !== 'POST' || !(action === 'succeed' || action === 'fail' || action === 'heartbeat')) {
    return [404, 'Expected POST /<callback id>/succeed, /fail or /heartbeat.'];
  }
  try {
    await answerCallback(server, id, answerFromBody(action, await readBody(request)));
    return [200];
  } catch (error) {
    if (error instanceof CallbackRefusedError) return [error.reason === 'unknown' ? 404 : 409, error.message];
    if (error instanceof TooLargeError) return [413, error.message];
    return [503, 'The answer could not be stored. Send it again.'];
  }
}

async function readBody(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > MAX_VALUE_BYTES) break;
    chunks.push(chunk);
  }
  if (bytes <= MAX_VALUE_BYTES) return new TextDecoder().decode(Buffer.concat(chunks));
  request.resume();
  throw new TooLargeError(`The body is over the limit of ${MAX_VALUE_BYTES} bytes.`);
}

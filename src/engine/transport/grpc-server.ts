import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerHttp2Session, type ServerHttp2Stream } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { Call } from '../call.js';
import type { Calls } from '../calls.js';
import { Code, ServiceError, unimplemented } from '../protocol/errors.js';
import { decodeRequest, METHODS, type Method } from '../service/dispatcher.js';
import { frame, MAX_MESSAGE_BYTES, PREFIX_BYTES, statusHeaders, timeoutMs, tooLarge, unframe } from './framing.js';

const BY_PATH = new Map(METHODS.map((method) => [method.path, method]));
const REPLY_HEADERS = { ':status': 200, 'content-type': 'application/grpc', 'grpc-accept-encoding': 'identity,gzip' };
const OK = { 'grpc-status': Code.OK };
const MAX_CALLS_PER_CONNECTION = 10_000;
const WINDOW_BYTES = 4 * 1024 * 1024;
const SESSION_MEMORY_MIB = 256;
const CLOSE_GRACE_MS = 200;

export interface GrpcServer {
  readonly address: string;
  close(): Promise<void>;
}

export async function listen(calls: Calls, host: string, port: number): Promise<GrpcServer> {
  const sessions = new Set<ServerHttp2Session>();
  const server = createServer({
    maxSessionMemory: SESSION_MEMORY_MIB,
    settings: { maxConcurrentStreams: MAX_CALLS_PER_CONNECTION, initialWindowSize: WINDOW_BYTES / 4 },
  });
  server.on('session', (session) => {
    sessions.add(session);
    session.setLocalWindowSize(WINDOW_BYTES);
    session.on('close', () => sessions.delete(session));
  });
  server.on('stream', (stream, headers) => serve(calls, stream as ServerHttp2Stream, headers));
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code, message } = error as { code?: string; message: string };
    throw new Error(`Cannot listen on ${host}:${port}: ${code === 'EADDRINUSE' ? 'the port is in use.' : message}`, {
      cause: error,
    });
  }
  const bound = server.address() as AddressInfo;
  return {
    address: `${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const session of sessions) session.close();
      const timer = setTimeout(() => sessions.forEach((session) => session.destroy()), CLOSE_GRACE_MS);
      await closed;
      clearTimeout(timer);
    },
  };
}

function ignore(): void {}

function serve(calls: Calls, stream: ServerHttp2Stream, headers: IncomingHttpHeaders): void {
  // A caller that goes away is no fault of the engine's.
  stream.on('error', ignore);
  if (headers[':method'] !== 'POST' || !headers['content-type']?.startsWith('application/grpc')) {
    stream.respond({ ':status': 415, 'content-type': 'text/plain' });
    stream.end("This port serves Temporal's gRPC API.\n");
    return;
  }
  const method = BY_PATH.get(headers[':path'] ?? '');
  if (!method) return refuse(stream, unimplemented(`unknown method ${headers[':path']}`));
  const chunks: Buffer[] = [];
  let size = 0;
  stream.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MAX_MESSAGE_BYTES + PREFIX_BYTES) chunks.push(chunk);
    else refuse(stream, tooLarge(chunks[0] && chunks[0].length >= PREFIX_BYTES ? chunks[0].readUInt32BE(1) : size));
  });
  stream.on('end', () => {
    if (!stream.headersSent && !stream.closed)
      void answer(calls, method, stream, headers, chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks));
  });
}

async function answer(
  calls: Calls,
  method: Method,
  stream: ServerHttp2Stream,
  headers: IncomingHttpHeaders,
  body: Buffer,
): Promise<void> {
  try {
    const call = new Call(performance.now() + timeoutMs(headers['grpc-timeout']), headers);
    stream.on('close', () => call.cancel());
    const response = await calls.run(method, decodeRequest(method, unframe(body, headers['grpc-encoding'])), call);
    if (stream.closed) return;
    const framed = frame(method.response.encode(response).finish());
    stream.respond(REPLY_HEADERS, { waitForTrailers: true });
    stream.on('wantTrailers', () => stream.sendTrailers(OK));
    stream.end(framed);
  } catch (error) {
    refuse(stream, error instanceof ServiceError ? error : new ServiceError(Code.INTERNAL, String(error)));
  }
}

function refuse(stream: ServerHttp2Stream, error: ServiceError): void {
  if (stream.closed || stream.destroyed || stream.headersSent) return;
  stream.respond({ ...REPLY_HEADERS, ...statusHeaders(error) }, { endStream: true });
}

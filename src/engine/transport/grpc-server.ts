import { once } from 'node:events';
import { createSecureServer, createServer, type ServerHttp2Session, type ServerHttp2Stream } from 'node:http2';
import type { AddressInfo, Socket } from 'node:net';
import type { TlsOptions } from 'node:tls';
import type { ApiKeys } from '../auth/api-keys.js';
import type { Calls } from '../calls.js';
import { HeldBytes } from './held-bytes.js';
import { serveCall } from './serve-call.js';

const MAX_CONNECTIONS = 10_000;
const MAX_CALLS_PER_CONNECTION = 10_000;
const WINDOW_BYTES = 4 * 1024 * 1024;
const SESSION_MEMORY_MIB = 256;
const CLOSE_GRACE_MS = 200;

export interface GrpcServer {
  readonly address: string;
  close(): Promise<void>;
}

export interface ListenOptions {
  readonly host: string;
  readonly port: number;
  readonly keys: ApiKeys;
  readonly tls?: TlsOptions;
  readonly maxHeldBytes: number;
}

export async function listen(
  calls: Calls,
  { host, port, keys, tls, maxHeldBytes }: ListenOptions,
): Promise<GrpcServer> {
  const shared = { calls, keys, held: new HeldBytes(maxHeldBytes) };
  // One that is still in its TLS handshake has no session.
  const sockets = new Set<Socket>();
  const sessions = new Set<ServerHttp2Session>();
  const limits = {
    maxSessionMemory: SESSION_MEMORY_MIB,
    settings: { maxConcurrentStreams: MAX_CALLS_PER_CONNECTION, initialWindowSize: WINDOW_BYTES / 4 },
  };
  const server = tls ? createSecureServer({ ...limits, ...tls }) : createServer(limits);
  server.maxConnections = MAX_CONNECTIONS;
  server.on('connection', (socket: Socket) => {
    if (tls) sockets.add(socket.on('close', () => sockets.delete(socket)));
  });
  server.on('session', (session) => {
    sessions.add(session);
    session.setLocalWindowSize(WINDOW_BYTES);
    session.on('close', () => sessions.delete(session));
  });
  server.on('stream', (stream, headers) => serveCall(shared, stream as ServerHttp2Stream, headers));
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    shared.held.close();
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
      const timer = setTimeout(() => [...sessions, ...sockets].forEach((open) => open.destroy()), CLOSE_GRACE_MS);
      await closed;
      clearTimeout(timer);
      shared.held.close();
    },
  };
}

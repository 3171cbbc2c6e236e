import { createSecureServer, createServer, type ServerHttp2Session, type ServerHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import type { Calls } from '../calls.js';
import { HeldBytes } from './held-bytes.js';
import { bind, CLOSE_GRACE_MS, type Listener, type ListenOptions } from './listener.js';
import { serveCall } from './serve-call.js';

const MAX_CALLS_PER_CONNECTION = 10_000;
const WINDOW_BYTES = 4 * 1024 * 1024;
const SESSION_MEMORY_MIB = 256;

export async function listen(calls: Calls, options: ListenOptions): Promise<Listener> {
  const { keys, tls, maxHeldBytes } = options;
  const shared = { calls, keys, held: new HeldBytes(maxHeldBytes) };
  // One that is still in its TLS handshake has no session.
  const sockets = new Set<Socket>();
  const sessions = new Set<ServerHttp2Session>();
  const limits = {
    maxSessionMemory: SESSION_MEMORY_MIB,
    settings: { maxConcurrentStreams: MAX_CALLS_PER_CONNECTION, initialWindowSize: WINDOW_BYTES / 4 },
  };
  const server = tls ? createSecureServer({ ...limits, ...tls }) : createServer(limits);
  server.on('connection', (socket: Socket) => {
    if (tls) sockets.add(socket.on('close', () => sockets.delete(socket)));
  });
  server.on('session', (session) => {
    sessions.add(session);
    session.setLocalWindowSize(WINDOW_BYTES);
    session.on('close', () => sessions.delete(session));
  });
  server.on('stream', (stream, headers) => serveCall(shared, stream as ServerHttp2Stream, headers));
  return {
    address: await bind(server, options, shared.held),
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

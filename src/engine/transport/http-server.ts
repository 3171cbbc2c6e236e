import { createServer, type RequestListener } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { Socket } from 'node:net';
import type { Calls } from '../calls.js';
import { HeldBytes } from './held-bytes.js';
import { bind, CLOSE_GRACE_MS, type Listener, type ListenOptions } from './listener.js';
import { serveHttp } from './serve-http.js';

/** With the URL, in which a visibility query travels. These bytes are read before the caller's key is. */
const MAX_HEADER_BYTES = 64 * 1024;

export async function listenForHttp(calls: Calls, options: ListenOptions): Promise<Listener> {
  const { keys, tls, maxHeldBytes } = options;
  const port = { calls, keys, held: new HeldBytes(maxHeldBytes) };
  const serve: RequestListener = (request, response) =>
    void serveHttp(port, request, response).catch(() => response.destroy());
  const limits = { maxHeaderSize: MAX_HEADER_BYTES };
  const server = tls ? createSecureServer({ ...limits, ...tls }, serve) : createServer(limits, serve);
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  return {
    address: await bind(server, options, port.held),
    async close() {
      const timer = setTimeout(() => sockets.forEach((socket) => socket.destroy()), CLOSE_GRACE_MS);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(timer);
      port.held.close();
    },
  };
}

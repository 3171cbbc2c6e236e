// What the gRPC port and the HTTP port have in common.
import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import type { TlsOptions } from 'node:tls';
import type { ApiKeys } from '../auth/api-keys.js';
import type { HeldBytes } from './held-bytes.js';

const MAX_CONNECTIONS = 10_000;
export const CLOSE_GRACE_MS = 200;

export interface Listener {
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

/** Makes the server listen, and gives its `host:port`. */
export async function bind(server: Server, { host, port }: ListenOptions, held: HeldBytes): Promise<string> {
  server.maxConnections = MAX_CONNECTIONS;
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    held.close();
    const { code, message } = error as { code?: string; message: string };
    throw new Error(`Cannot listen on ${host}:${port}: ${code === 'EADDRINUSE' ? 'the port is in use.' : message}`, {
      cause: error,
    });
  }
  const bound = server.address() as AddressInfo;
  return `${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`;
}

import { isIPv6 } from 'node:net';
import { join } from 'node:path';
import { Connection, makeGrpcRetryInterceptor, defaultGrpcRetryOptions, type TLSConfig } from '@temporalio/client';
import type { Logger } from 'pino';
import type { Closable } from '../../background/loop.js';
import { Namespaces, type NamespacesOptions } from '../../temporal/index.js';
import type { EngineOptions } from '../../engine/index.js';
import { accessFrom } from '../engine/access.js';
import { readPem } from '../flags/pem.js';
import { ENGINE_FILE } from '../data/storage.js';
import type { StartFlags } from './command.js';

/** How a client or a worker reaches the engine. */
export interface EngineAccess {
  address: string;
  apiKey?: string;
  tls: TLSConfig | boolean;
}

export interface EnginePart extends Closable {
  /** Where other programs' workers connect. */
  address: string;
  /** For the parts of this process. */
  access: EngineAccess;
  namespaces: Namespaces;
  /** Only the embedded engine has these two. */
  backUp?: (file: string) => Promise<void>;
  onRunChange?: (listener: () => void) => void;
  /** The embedded engine's, in Prometheus's text format. */
  metrics?: () => string;
}

/** `host:port` by which this machine reaches a server that listens on `host`. */
export function localAddress(host: string, port: number): string {
  const reachable = { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host;
  return `${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
}

function temporalAccess(address: string, flags: StartFlags): EngineAccess {
  if (!/^(\[[\da-f:.]+\]|[\w.-]+)(:\d{1,5})?$/i.test(address)) {
    throw new Error(`--temporal-address is a host and a port, such as temporal:7233, not "${address}".`);
  }
  const { temporalApiKey: apiKey, temporalTlsServerName: serverNameOverride } = flags;
  const serverRootCACertificate = readPem('--temporal-tls-ca', flags.temporalTlsCa);
  const crt = readPem('--temporal-tls-cert', flags.temporalTlsCert);
  const key = readPem('--temporal-tls-key', flags.temporalTlsKey);
  if (!crt !== !key) throw new Error('Give both --temporal-tls-cert and --temporal-tls-key, or neither.');
  const usesTls = Boolean(flags.temporalTls ?? apiKey ?? serverRootCACertificate ?? crt ?? serverNameOverride);
  const tls = usesTls && { serverRootCACertificate, serverNameOverride, clientCertPair: crt && key && { crt, key } };
  return { address: /:\d+$/.test(address) ? address : `${address}:7233`, apiKey, tls };
}

function connect(access: EngineAccess): Connection {
  return Connection.lazy({
    ...access,
    // Callers are told of an outage at once, and its end is noticed within a second.
    interceptors: [makeGrpcRetryInterceptor(defaultGrpcRetryOptions({ maxAttempts: 2 }))],
    channelArgs: { 'grpc.initial_reconnect_backoff_ms': 200, 'grpc.max_reconnect_backoff_ms': 1000 },
  });
}

/** Connects to Temporal, which need not be up yet, or starts the embedded engine. */
export async function openEngine(
  flags: StartFlags,
  log: Logger,
  { approve, authenticate }: Pick<NamespacesOptions, 'approve'> & Pick<EngineOptions, 'authenticate'> = {},
): Promise<EnginePart> {
  if (flags.temporalAddress) {
    const access = temporalAccess(flags.temporalAddress, flags);
    const connection = connect(access);
    const namespaces = new Namespaces(connection, { firstName: flags.temporalNamespace, approve });
    return { address: access.address, access, namespaces, close: () => connection.close() };
  }

  const { startEngine } = await import('../../engine/index.js');
  const host = flags.grpcHost;
  const guard = { ...accessFrom(flags), authenticate };
  const engine = await startEngine({
    db: join(flags.data, ENGINE_FILE),
    host,
    port: flags.grpcPort,
    httpPort: flags.engineHttpPort,
    ...guard,
    log: (level, message, err) => log[level]({ err }, message),
  });
  const address = localAddress(host, Number(engine.address.split(':').at(-1)));
  const access = {
    ...((guard.apiKeys ?? guard.tls ?? authenticate) ? await engine.openPrivatePort() : { address }),
    tls: false,
  };
  const connection = connect(access);
  return {
    address,
    access,
    namespaces: new Namespaces(connection, {
      firstName: flags.temporalNamespace,
      approve,
      transport: (method, request, timeoutMs) => engine.call(method as never, request as never, { timeoutMs }),
    }),
    onRunChange: (listener) => engine.onRunChange(listener),
    metrics: () => engine.metrics(),
    backUp: (file) => engine.backUp(file),
    async close() {
      await connection.close();
      await engine.close();
    },
  };
}

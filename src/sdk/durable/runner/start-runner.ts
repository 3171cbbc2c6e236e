import { hostname } from 'node:os';
import type { ConnectionOptions } from '@temporalio/client';
import { type ApiAccess, registerWorkflows } from '../../worker/api-calls.js';
import { toError } from '../errors.js';
import { type Runner, TaskRunner } from './runner.js';
import { grpcService, type Service } from './service.js';
import type { DurableFunction, DurableLogger } from '../types.js';

export interface RunnerOptions extends Pick<ConnectionOptions, 'tls' | 'apiKey'> {
  /** With none, the runner only starts runs and answers callbacks, for other runners. */
  functions: DurableFunction<never>[];
  /** Runs the engine in this process, on this SQLite file; `:memory:` keeps nothing. Give this or `address`. */
  db?: string;
  /** With `db`: also serves Temporal's API on this loopback port, for the console, clients and other runners. */
  port?: number;
  /** Waybill's engine or Temporal, as `host:port`. */
  address?: string;
  /** `default` unless given. */
  namespace?: string;
  /** `durable` unless given. Every runner of a queue needs all of its functions. */
  taskQueue?: string;
  /** Registers the functions with Waybill's API, so that events and REST can start them. */
  api?: ApiAccess;
  /** Runs that execute code at one time, 1,000 unless given. Waiting ones do not count. */
  maxConcurrency?: number;
  /** How long a run waits for a runner that has died, or whose event loop is blocked. 10 s unless given. */
  taskTimeoutMs?: number;
  /** The console unless given. A function makes the logger of one run from its id. */
  logger?: DurableLogger | ((id: string) => DurableLogger);
}

interface Link {
  service: Service;
  address: string | undefined;
  disconnect(): Promise<void>;
}

/** Starts running the functions, and takes up the runs that an earlier runner left open. */
export async function startRunner(options: RunnerOptions): Promise<Runner> {
  const { namespace = 'default', taskQueue = 'durable', maxConcurrency = 1000, taskTimeoutMs = 10_000 } = options;
  const functions = byName(options.functions);
  if (!(maxConcurrency >= 1)) throw new RangeError(`maxConcurrency must be at least 1, but found ${maxConcurrency}.`);
  if (!(taskTimeoutMs >= 1000 && taskTimeoutMs <= 120_000)) {
    throw new RangeError(`taskTimeoutMs must be from 1000 to 120000, but found ${taskTimeoutMs}.`);
  }

  if (Boolean(options.db) === Boolean(options.address)) {
    throw new TypeError('Give either `db`, a file for an engine in this process, or `address`, a server.');
  }

  const link = await (options.db ? embed(options, namespace) : connect(options));
  try {
    await link.service.call('describeNamespace', { namespace }).catch((cause: unknown) => {
      throw new Error(`Cannot use the namespace "${namespace}": ${toError(cause).message}`, { cause });
    });
    if (options.api) await registerWorkflows(options.api, taskQueue, options.functions);
  } catch (error) {
    await link.disconnect();
    throw error;
  }
  const server = { service: link.service, namespace, identity: `${process.pid}@${hostname()}` };
  return new TaskRunner({
    ...link,
    server,
    taskQueue,
    functions,
    maxConcurrency,
    taskTimeoutMs,
    logger: options.logger,
  });
}

function byName(functions: DurableFunction<never>[]): Map<string, DurableFunction> {
  if (!Array.isArray(functions) || functions.some((each) => typeof each?.handler !== 'function')) {
    throw new TypeError('`functions` must be an array of functions made with durable().');
  }
  const named = new Map<string, DurableFunction>();
  for (const each of new Set(functions)) {
    if (named.has(each.name)) throw new Error(`Two functions are named "${each.name}".`);
    named.set(each.name, each);
  }
  return named;
}

async function embed({ db, port }: RunnerOptions, namespace: string): Promise<Link> {
  const { startEngine } = await import('../../../engine/index.js');
  const engine = await startEngine({ db, port: port ?? false, namespaces: [namespace] });
  return { service: engine as Service, address: engine.address || undefined, disconnect: () => engine.close() };
}

async function connect({ address, tls, apiKey }: RunnerOptions): Promise<Link> {
  const { Connection } = await import('@temporalio/client');
  const connection = Connection.lazy({ address, tls, apiKey });
  try {
    await connection.ensureConnected();
  } catch (cause) {
    await connection.close().catch(() => {});
    throw new Error(`Cannot reach the workflow engine at ${address}: ${toError(cause).message}`, { cause });
  }
  return { service: grpcService(connection), address, disconnect: () => connection.close() };
}

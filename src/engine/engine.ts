import { randomUUID } from 'node:crypto';
import { ApiKeys } from './auth/api-keys.js';
import { checkExposure, tlsOptions, type AccessOptions } from './auth/options.js';
import { Call } from './call.js';
import { Calls } from './calls.js';
import { closeContext, openContext, type Context } from './context.js';
import type { Log } from './log.js';
import { encode } from './protocol/codec.js';
import { pascalName, ValueType } from './protocol/enums.js';
import { Code, ServiceError, unimplemented } from './protocol/errors.js';
import type { api, health, operator, testing } from './protocol/proto.js';
import { duration } from './protocol/scalars.js';
import { decodeRequest, METHODS } from './service/dispatcher.js';
import { registerNamespace } from './service/server/namespaces.js';
import { backUp } from './storage/backup.js';
import { SkippingClock } from './time/skipping-clock.js';
import { listen } from './transport/grpc-server.js';
import { listenForHttp } from './transport/http-server.js';
import type { Listener } from './transport/listener.js';
import { withAttributesAdded } from './visibility/custom-attributes.js';

const DAY_MS = 24 * 3_600_000;
const RETENTION_MS = 3 * DAY_MS;
/** The retention is long, so that a test which skips a month can still read the runs from before. */
const SKIPPING_RETENTION_MS = 100 * 365 * DAY_MS;
const DEFAULT_TIMEOUT_MS = 70_000;

export interface EngineOptions extends AccessOptions {
  /** The SQLite file. Without it, everything lives in memory and is gone at `close`. */
  db?: string;
  /** Default `127.0.0.1`. Any but a loopback address needs `apiKeys`, `tls.clientCa` or `insecure`. */
  host?: string;
  /** Default 7233. 0 takes any free port; false opens none, which leaves only `call`. */
  port?: number | false;
  /** Serves Temporal's HTTP API on this port of `host`, with the same keys and TLS. 0 takes any free port. Default: none. */
  httpPort?: number;
  /** Made if they are missing, besides `default`. */
  namespaces?: readonly string[];
  /** Made in each of those namespaces: `{ Customer: 'Keyword' }`. */
  searchAttributes?: Readonly<
    Record<string, 'Text' | 'Keyword' | 'Int' | 'Double' | 'Bool' | 'Datetime' | 'KeywordList'>
  >;
  /** Serves Temporal's TestService, whose clock jumps ahead while nothing is running. */
  timeSkipping?: boolean;
  /** Limits, under the keys of Temporal's dynamic configuration: `{ 'limit.blobSize.error': 1024 }`. */
  dynamicConfig?: Record<string, unknown>;
  /** Hears of the engine's own faults. By default they go to standard error. */
  log?: Log;
}

type Services = api.WorkflowService & operator.OperatorService & testing.TestService & health.Health;
type Rpcs = {
  [
    Name in keyof Services as Services[Name] extends (request: never) => Promise<object> ? Name : never
  ]: Services[Name] extends (request: infer Request) => Promise<infer Response>
    ? { request: Request; response: Response }
    : never;
};

export interface Engine {
  /** `host:port`, for a client or a worker. Empty if no port was opened. */
  readonly address: string;
  /** `host:port` of the HTTP API. Empty without `httpPort`. */
  readonly httpAddress: string;
  /** Makes one of Temporal's RPCs without a socket. A refusal is a `ServiceError`. */
  call<Name extends keyof Rpcs>(
    name: Name,
    request: Rpcs[Name]['request'],
    options?: { signal?: AbortSignal; timeoutMs?: number },
  ): Promise<Rpcs[Name]['response']>;
  /**
   * Opens one more port, on loopback and without TLS, which takes only the key that is returned. Through it, workers in
   * this process reach a guarded engine without a certificate or key of their own.
   * @internal
   */
  openPrivatePort(): Promise<{ address: string; apiKey: string }>;
  /**
   * Copies the data to a new file while calls go on. The copy is the data as it stands when this settles.
   * @internal
   */
  backUp(file: string): Promise<void>;
  /**
   * Calls `listener` when a run begins or closes, before that is committed. It is a reason to list runs, and no more.
   * @internal
   */
  onRunChange(listener: () => void): void;
  /** The engine's metrics, in Prometheus's text format. */
  metrics(): string;
  /** Answers the calls in progress, and lets go of the port and the file. */
  close(): Promise<void>;
}

const BY_NAME = new Map(METHODS.map((method) => [method.name, method]));

/** Starts a server for Temporal's API in this process. */
export async function startEngine(options: EngineOptions = {}): Promise<Engine> {
  const { db, dynamicConfig, log, host = '127.0.0.1', port = 7233, httpPort } = options;
  if (port !== false || httpPort !== undefined) checkExposure(host, options);
  const access = {
    keys: new ApiKeys(options.apiKeys, options.authenticate),
    tls: options.tls && tlsOptions(options.tls),
  };
  const context = openContext({
    db,
    dynamicConfig,
    log,
    clock: options.timeSkipping ? new SkippingClock() : undefined,
  });
  const calls = new Calls(context);
  const servers: Listener[] = [];
  const maxHeldBytes = context.settings.maxCallBytes;
  try {
    ensureNamespaces(context, options);
    await context.store.durable();
    if (port !== false) servers.push(await listen(calls, { host, port, ...access, maxHeldBytes }));
    if (httpPort !== undefined)
      servers.push(await listenForHttp(calls, { host, port: httpPort, ...access, maxHeldBytes }));
  } catch (error) {
    await Promise.all(servers.map((server) => server.close()));
    context.store.discard();
    closeContext(context);
    throw error;
  }
  context.alarms.start();
  let closed: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    await calls.drain();
    await Promise.all(servers.map((server) => server.close()));
    closeContext(context);
  };
  return {
    address: port === false ? '' : servers[0]!.address,
    httpAddress: httpPort === undefined ? '' : servers.at(-1)!.address,
    call: (name, request, callOptions) => callInProcess(calls, name, request, callOptions) as never,
    async openPrivatePort() {
      const apiKey = randomUUID();
      const server = await listen(calls, {
        host: '127.0.0.1',
        port: 0,
        keys: new ApiKeys([{ key: apiKey }]),
        maxHeldBytes,
      });
      servers.push(server);
      return { address: server.address, apiKey };
    },
    backUp: (file) => backUp(context.store, file),
    onRunChange(listener) {
      context.runs.onCreate(listener);
      context.runs.onClose(listener);
    },
    metrics: () => calls.metrics(),
    close: () => (closed ??= close()),
  };
}

function ensureNamespaces(context: Context, options: EngineOptions): void {
  const workflowExecutionRetentionPeriod = duration(options.timeSkipping ? SKIPPING_RETENTION_MS : RETENTION_MS);
  const types = Object.entries(options.searchAttributes ?? {}).map(([name, given]) => {
    const type = Object.values(ValueType).find(
      (each) => each && pascalName(ValueType, each).toLowerCase() === given.toLowerCase(),
    );
    if (type) return [name, type] as const;
    throw new Error(
      `The search attribute ${name} has the type "${given}". Use Text, Keyword, Int, Double, Bool, Datetime or KeywordList.`,
    );
  });
  for (const namespace of ['default', ...(options.namespaces ?? [])]) {
    if (!context.namespaces.find(namespace))
      registerNamespace(context, { namespace, workflowExecutionRetentionPeriod });
    if (types.length === 0) continue;
    context.namespaces.update(withAttributesAdded(context.namespaces.require(namespace), Object.fromEntries(types)));
  }
}

/** Both messages are encoded, so that the caller and the engine share no object and see what gRPC would give them. */
async function callInProcess(
  calls: Calls,
  name: string,
  request: object,
  { signal, timeoutMs = DEFAULT_TIMEOUT_MS }: { signal?: AbortSignal; timeoutMs?: number } = {},
): Promise<object> {
  const method = BY_NAME.get(name);
  if (!method) throw unimplemented(`Temporal's API has no method ${name}.`);
  if (signal?.aborted) throw new ServiceError(Code.CANCELLED, 'The call was cancelled.');
  const call = new Call(performance.now() + timeoutMs, { 'supported-features': 'follows-next-run-id' });
  const cancel = (): void => call.cancel();
  signal?.addEventListener('abort', cancel);
  try {
    const response = await calls.run(method, decodeRequest(method, encode(method.request, request)), call);
    return method.response.decode(encode(method.response, response));
  } finally {
    signal?.removeEventListener('abort', cancel);
  }
}

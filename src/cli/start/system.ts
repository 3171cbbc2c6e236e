import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import { ensureFirstTenant, hasAccess, listTenants, type Tenant, TENANTS_CHANNEL } from '../../access/index.js';
import { consoleApi } from '../../api/console/index.js';
import { createApiServer } from '../../api/index.js';
import { loadRoutes } from '../../api/load-routes.js';
import { metricsReader, metricsRoute } from '../../api/metrics.js';
import { webApps } from '../../api/web/index.js';
import { type Database, openDatabase } from '../../database/index.js';
import { Destinations, startRouter, workflowEndFollower } from '../../events/index.js';
import { allOrFirstError, type Closable, LOOK_ANYWAY_MS, Loop } from '../../background/loop.js';
import { type Namespaces, RunWatcher } from '../../temporal/index.js';
import { superviseLoad } from '../../load/index.js';
import type { Plan } from '../../load/model.js';
import { bindToEngine, startWorkExpiry, WorkChecker, workFollower } from '../../work/index.js';
import { backupRoute } from '../backup/route.js';
import { checkDataFolder, requireEngineFile } from '../data/data-folder.js';
import { serveMetrics } from '../process/metrics-port.js';
import { checkDatabaseUrl, WAREHOUSE_FILE } from '../data/storage.js';
import './carriers.js';
import type { StartFlags } from './command.js';
import { lockEngineChoice } from './engine-choice.js';
import { type EnginePart, localAddress, openEngine } from './engine.js';
import { tokensAsKeys } from './engine-tokens.js';
import { addSignIn } from './sign-in.js';

export interface System {
  url: string;
  database: Database;
  engine: EnginePart;
  first: Awaited<ReturnType<typeof ensureFirstTenant>>;
  /** True once the first tenant's bundled flows are polling or, with none, once its namespace is there. */
  isWorking: () => boolean;
  /** From now on `/readyz` may say so. */
  open(): void;
}

/** Gives every tenant its namespace before anything asks for it, since a tenant's own worker needs it to exist. */
function prepareNamespaces(
  database: Database,
  namespaces: Namespaces,
  log: Logger,
): Closable & { has(tenant: Tenant): boolean } {
  const prepared = new Set<string>();
  const wakeOn = { database, channel: TENANTS_CHANNEL };
  const loop = new Loop({ purpose: 'prepare the namespaces', everyMs: LOOK_ANYWAY_MS, log, wakeOn }, async () => {
    const tenants = await listTenants(database);
    await allOrFirstError(tenants.map((tenant) => namespaces.of(tenant).then(() => prepared.add(tenant.id))));
  });
  return { has: ({ id }) => prepared.has(id), close: () => loop.close() };
}

async function addRoutes(server: FastifyInstance, namespaces: Namespaces, flags: StartFlags): Promise<void> {
  await server.register(webApps, { demo: flags.demo, signInUrl: await addSignIn(server, flags) });
  await server.register(loadRoutes);
  await server.register(consoleApi, {
    async authorize(request) {
      const caller = await server.authorize(request, 'reader');
      return { name: caller.name, namespace: namespaces.unprepared(caller), canWrite: hasAccess(caller, 'writer') };
    },
  });
}

async function listen(server: FastifyInstance, { host, port }: StartFlags): Promise<string> {
  try {
    await server.listen({ host, port });
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'the port is in use. Choose another with --port' : message;
    throw new Error(`Cannot listen on ${host}:${port}: ${reason}.`, { cause });
  }
  return `http://${localAddress(host, (server.server.address() as AddressInfo).port)}`;
}

/** Starts every part. Each is handed to `keep` as it starts, to be closed in the opposite order. */
export async function startSystem(
  flags: StartFlags,
  log: Logger,
  keep: <Part extends Closable>(part: Part) => Part,
): Promise<System> {
  const { databaseUrl, natsUrl } = flags;
  const destinations = new Destinations(flags.webhookAllow ?? []);
  if (databaseUrl) checkDatabaseUrl(databaseUrl);
  if (flags.temporalAddress && (flags.grpcTokens || flags.engineHttpPort !== undefined)) {
    throw new Error('--grpc-tokens and --engine-http-port are for the embedded engine, not for --temporal-address.');
  }
  checkDataFolder(flags.data, { warehouse: !databaseUrl, engine: !flags.temporalAddress });
  const database = keep(
    await openDatabase(databaseUrl ? { url: databaseUrl } : { file: join(flags.data, WAREHOUSE_FILE) }),
  );
  if (databaseUrl) keep(await lockEngineChoice(databaseUrl, flags.temporalAddress ? 'temporal' : 'embedded'));
  if (databaseUrl && !flags.temporalAddress && (await listTenants(database)).length > 0) requireEngineFile(flags.data);
  const engineName = flags.temporalAddress ? `Temporal at ${flags.temporalAddress}` : 'the embedded engine';
  const binding = { database, log, engine: engineName, isAdopted: flags.adoptEngine === true };
  const engine: EnginePart = keep(
    await openEngine(flags, log, {
      approve: (owner, found) => bindToEngine(binding, owner, found),
      authenticate: flags.grpcTokens
        ? tokensAsKeys(database, (session) => engine.namespaces.nameOf(session))
        : undefined,
    }),
  );
  const { namespaces } = engine;

  keep(
    await startRouter({
      database,
      namespaces,
      destinations,
      log,
      retry: { maxAttempts: flags.deliveryAttempts, backoffMs: flags.deliveryBackoffMs },
      retention: { eventDays: flags.eventRetentionDays, historyDays: flags.historyRetentionDays },
      jetStream: natsUrl ? { url: natsUrl, stream: flags.natsStream, credentialsFile: flags.natsCreds } : undefined,
    }),
  );
  const followers = [workFollower, workflowEndFollower];
  keep(new RunWatcher({ database, namespaces, log, followers, onRunChange: engine.onRunChange }));
  keep(new WorkChecker(database, namespaces, log));
  keep(startWorkExpiry(database, log));
  const prepared = keep(prepareNamespaces(database, namespaces, log));
  const first = await ensureFirstTenant(database, {
    adminToken: process.env.WAYBILL_ADMIN_TOKEN,
    timeZone: flags.timeZone,
  });
  // At once: it is not shown again, and the rest of the start may fail.
  if (first.token) console.log(`The administrator's token, shown this once: ${first.token}`);

  let isOpen = false;
  const isWorking = (): boolean => prepared.has(first.tenant) && (workers?.isRunning(first.tenant) ?? true);
  const server = keep(
    createApiServer({
      services: { database, namespaces, destinations },
      logger: log,
      trustProxy: flags.trustProxy,
      isReady: () => isOpen && isWorking(),
    }),
  );
  await addRoutes(server, namespaces, flags);
  await server.register(backupRoute, { dataFolder: flags.data, backUpEngine: databaseUrl ? undefined : engine.backUp });
  const metrics = metricsReader(database, namespaces, {
    ofEngine: engine.metrics,
    stream: natsUrl && flags.natsStream,
  });
  await server.register(metricsRoute, { read: metrics });
  if (flags.metricsPort !== undefined) {
    const port = await serveMetrics({ metrics }, flags.metricsHost, flags.metricsPort);
    keep({ close: async () => port.close() });
    console.log(`Metrics: ${port.url}`);
  }
  const workers = flags.worker
    ? keep(new (await import('./tenant-workers.js')).TenantWorkers(database, engine, log))
    : undefined;
  await workers?.register();
  const url = await listen(server, flags);
  workers?.start(url);
  const startWorkers = async (plan: Plan, secret: string) =>
    new (await import('../load/workers.js')).ScenarioWorkers(plan, { engine, url, secret, log });
  keep(superviseLoad({ database, namespaces, log, startWorkers }));
  // Last, and so closed first: the requests in progress need the workers.
  keep({ close: () => server.drain() });
  return { url, database, engine, first, isWorking, open: () => (isOpen = true) };
}

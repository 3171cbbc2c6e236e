import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { closeOnSignal, exitWithError } from '../shutdown.js';
import type { Scale, WorkerFlags } from './commands.js';
import { Pool } from './pool.js';
import { findModules, projectName, watchCode } from './project.js';
import type { Assignment } from './worker-process.js';

const SCALE_INTERVAL_MS = 1000;

type Settings = Omit<Assignment, 'modules'>;
/** Makes a change to the pool after those before it, and reports its failure. */
type Change = (change: () => Promise<void>) => Promise<void>;

function settingsOf(folder: string, flags: WorkerFlags): Settings {
  const envFile = join(folder, '.env');
  if (existsSync(envFile)) process.loadEnvFile(envFile);
  const { env } = process;
  const token = env.WAYBILL_TOKEN;
  if (flags.register && !token) {
    throw new Error('Set WAYBILL_TOKEN to a token with the role "writer", or give --no-register to use no API.');
  }
  const { deployment: deploymentName, buildId } = flags;
  if (!deploymentName !== !buildId) throw new Error('Give --deployment and --build-id together.');
  return {
    version: deploymentName && buildId ? { deploymentName, buildId } : undefined,
    taskQueue: flags.taskQueue || env.WAYBILL_TASK_QUEUE || projectName(folder),
    namespace: flags.namespace || env.WAYBILL_NAMESPACE || 'default',
    connection: {
      address: flags.temporalAddress || env.WAYBILL_TEMPORAL_ADDRESS || '127.0.0.1:7233',
      apiKey: env.WAYBILL_TEMPORAL_API_KEY || undefined,
      tls: env.WAYBILL_TEMPORAL_TLS ? ['1', 'true'].includes(env.WAYBILL_TEMPORAL_TLS) : undefined,
    },
    api: flags.register && token ? { url: env.WAYBILL_URL || 'http://127.0.0.1:8233', token } : false,
    maxActivities: flags.maxActivities,
  };
}

export async function worker(given: string, flags: WorkerFlags): Promise<void> {
  const folder = resolve(given);
  findModules(folder);
  const settings = settingsOf(folder, flags);
  const { metricsHost, metricsPort, scale, watch } = flags;
  let isStopping = false;
  const complain = (reason: string): void => {
    if (!isStopping) console.error(`waybill: ${reason}`);
  };

  const pool = new Pool({
    folder,
    assign: (slot) => ({
      ...settings,
      modules: findModules(folder),
      metricsAddress: metricsPort ? `${metricsHost}:${metricsPort + slot}` : undefined,
    }),
    onLoss: (reason) => (scale || watch || isStopping ? complain(reason) : exitWithError(reason)),
  });
  closeOnSignal(() => {
    isStopping = true;
    return pool.close();
  });

  let changes = Promise.resolve();
  const change: Change = (next) => (changes = changes.then(next).catch((error: Error) => complain(error.message)));
  const load = async (): Promise<void> => {
    const names = await pool.load(Math.max(pool.size, scale?.min ?? 1));
    console.log(`Serving the task queue ${settings.taskQueue}: ${names.join(', ') || 'activities only'}.`);
  };

  if (watch) {
    // Code that does not load is reported, and what ran before goes on running.
    watchCode(folder, () => void change(load));
    await change(load);
  } else {
    await load().catch((error: unknown) => (isStopping ? new Promise(() => {}) : Promise.reject(error as Error)));
  }
  if (scale) await keepScaled(pool, settings, scale, flags.scaleDownAfterMs, change);
}

async function keepScaled(
  pool: Pool,
  settings: Settings,
  scale: Scale,
  downAfterMs: number,
  change: Change,
): Promise<never> {
  const [{ Connection }, { longestWaitMs, Scaler }] = await Promise.all([
    import('@temporalio/client'),
    import('./scaling.js'),
  ]);
  const connection = Connection.lazy(settings.connection);
  const scaler = new Scaler(scale, downAfterMs);
  for (;;) {
    await sleep(SCALE_INTERVAL_MS);
    await change(async () => {
      // The processes report an engine that cannot be reached, and more of them would not help.
      const waitMs = await longestWaitMs(connection, settings.namespace, settings.taskQueue).catch(() => 0);
      const size = scaler.next(pool.size, waitMs, performance.now());
      if (size === pool.size) return;
      await pool.resize(size);
      console.log(`Processes: ${size}.`);
    });
  }
}

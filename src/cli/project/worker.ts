import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '@temporalio/client';
import { register } from 'prom-client';
import { accessFromEnvironment } from '../../sdk/worker/environment.js';
import { backlogMetrics } from '../../telemetry/backlog.js';
import { openLog } from '../../telemetry/log.js';
import { workerMetrics } from '../../telemetry/worker-metrics.js';
import { serveMetrics } from '../process/metrics-port.js';
import { closeOnSignal } from '../process/shutdown.js';
import type { WorkerFlags } from './commands.js';
import { Pool } from './pool.js';
import { findModules, projectName, watchCode } from './project.js';
import { longestWaitMs, projectQueues, Scaler } from './scaling.js';
import type { Assignment } from './worker-process.js';

const SCALE_INTERVAL_MS = 1000;

type Settings = Omit<Assignment, 'modules'>;

function settingsOf(folder: string, flags: WorkerFlags): Settings {
  const envFile = join(folder, '.env');
  if (existsSync(envFile)) process.loadEnvFile(envFile);
  const { api, engine, namespace } = accessFromEnvironment();
  if (flags.register && !api) {
    throw new Error('Set WAYBILL_TOKEN to a token with the role "writer", or give --no-register to use no API.');
  }
  const { deployment: deploymentName, buildId } = flags;
  if (!deploymentName !== !buildId) throw new Error('Give --deployment and --build-id together.');
  return {
    version: deploymentName && buildId ? { deploymentName, buildId } : undefined,
    taskQueue: flags.taskQueue || process.env.WAYBILL_TASK_QUEUE || projectName(folder),
    namespace: flags.namespace || namespace,
    connection: { ...engine, address: flags.temporalAddress || engine.address },
    api: flags.register && api ? api : false,
    maxActivities: flags.maxActivities,
  };
}

export async function worker(given: string, flags: WorkerFlags): Promise<void> {
  const folder = resolve(given);
  findModules(folder);
  const settings = settingsOf(folder, flags);
  const { namespace, taskQueue } = settings;
  const { metricsHost, metricsPort, scale, watch } = flags;
  const log = openLog(flags).child({ namespace, taskQueue });
  let isStopping = false;
  const complain = (reason: string): void => {
    if (!isStopping) log.error(reason);
  };

  const pool = new Pool({
    folder,
    assign: () => ({ ...settings, modules: findModules(folder) }),
    onLoss(reason) {
      if (scale || watch || isStopping) return complain(reason);
      log.fatal(reason);
      process.exit(1);
    },
  });
  closeOnSignal(() => {
    isStopping = true;
    return pool.close();
  });

  let connecting: Promise<Connection> | undefined;
  const engine = (): Promise<Connection> =>
    (connecting ??= import('@temporalio/client').then(({ Connection }) => Connection.lazy(settings.connection)));
  if (metricsPort !== undefined) {
    const metrics = async (): Promise<string> => {
      const backlog = backlogMetrics(projectQueues(await engine(), namespace, taskQueue));
      return (await Promise.all([register.metrics(), workerMetrics(), backlog])).join('\n');
    };
    const { url } = await serveMetrics({ metrics, isReady: () => pool.size > 0 }, metricsHost, metricsPort);
    console.log(`Metrics: ${url}`);
  }

  // One change to the pool at a time.
  let changes = Promise.resolve();
  const change = (next: () => Promise<void>): Promise<void> =>
    (changes = changes.then(next).catch((error: Error) => complain(error.message)));
  const load = async (): Promise<void> => {
    const names = await pool.load(Math.max(pool.size, scale?.min ?? 1));
    console.log(`Serving the task queue ${taskQueue}: ${names.join(', ') || 'activities only'}.`);
  };

  if (watch) {
    // Code that does not load is reported, and what ran before goes on running.
    watchCode(folder, () => void change(load));
    await change(load);
  } else {
    await load().catch((error: unknown) => (isStopping ? new Promise(() => {}) : Promise.reject(error as Error)));
  }
  if (!scale) return;

  const scaler = new Scaler(scale, flags.scaleDownAfterMs);
  for (;;) {
    await sleep(SCALE_INTERVAL_MS);
    await change(async () => {
      const waitMs = await longestWaitMs(await engine(), namespace, taskQueue);
      const processes = scaler.next(pool.size, waitMs, performance.now());
      if (processes === pool.size) return;
      await pool.resize(processes);
      log.info({ processes, waitMs }, `Processes: ${processes}.`);
    });
  }
}

// One process of `waybill worker`. It is told what to run, says when it is polling, and drains when told to, or orphaned.
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';
import { bundleWorkflowCode, DefaultLogger, type TLSConfig } from '@temporalio/worker';
import type { Logger } from 'pino';
import { register as registerRequire } from 'tsx/cjs/api';
import { register as registerImport } from 'tsx/esm/api';
import { type DurableFunction, startRunner } from '../../sdk/durable/index.js';
import { loggerOf } from '../../sdk/durable/logger.js';
import type { DurableLogger } from '../../sdk/durable/types.js';
import { type ApiAccess, startWorker, workflowTracingModule } from '../../sdk/worker/index.js';
import { connect } from '../../sdk/worker/start-worker.js';
import { type LogSettings, openLog } from '../../telemetry/log.js';
import { startTracing } from '../../telemetry/start-tracing.js';
import { tracer } from '../../telemetry/tracing.js';
import type { Family } from '../../telemetry/worker-metrics.js';
import { installRuntime } from '../process/worker-runtime.js';
import { durableQueueOf, type Modules } from './project.js';

const DRAIN_MS = 30_000;

export interface Assignment {
  modules: Modules;
  taskQueue: string;
  connection: { address: string; apiKey?: string; tls?: TLSConfig | boolean };
  namespace: string;
  api: ApiAccess | false;
  maxActivities: number;
  /** How long a task waits for the process that has its run cached, which may have died. Default: the SDK's. */
  stickyTimeoutMs?: number;
  /** Default: that of the pool's own process. */
  logLevel?: string;
  version?: { deploymentName: string; buildId: string };
}

/** `bundle` is that of the workflows, if another process has made it. */
export type Order = (Assignment & { bundle?: string; log: LogSettings }) | 'metrics' | 'drain';

export type Report = { names: string[]; bundle?: string } | { error: string } | { metrics: Family[] };

const parts: { close(): Promise<void> }[] = [];
let readMetrics = (): Family[] => [];

async function exportsOf(file: string | undefined): Promise<[string, unknown][]> {
  if (!file) return [];
  try {
    const loaded = (await import(pathToFileURL(file).href)) as Record<string, unknown>;
    // The exports of CommonJS arrive as the default.
    const { default: fallback, ...named } = loaded;
    const isDefinition = typeof fallback !== 'object' || isDurableFunction(fallback);
    return Object.entries(isDefinition ? loaded : { ...fallback, ...named });
  } catch (cause) {
    throw new Error(`Cannot load ${file}: ${(cause as Error).message}`, { cause });
  }
}

function isDurableFunction(value: unknown): value is DurableFunction {
  return typeof (value as Partial<DurableFunction> | undefined)?.handler === 'function';
}

async function bundleOf(workflowsPath: string): Promise<string> {
  const complaints: string[] = [];
  const logger = new DefaultLogger('ERROR', ({ message }) => complaints.push(message));
  try {
    return (await bundleWorkflowCode({ workflowsPath, workflowInterceptorModules: [workflowTracingModule], logger }))
      .code;
  } catch (cause) {
    // Webpack's report lists every module before it comes to the errors, and ends each with its loader's stack.
    const report = complaints.join('\n');
    const errors = report.includes('ERROR in') ? report.slice(report.indexOf('ERROR in')) : (cause as Error).message;
    const [first] = errors.split(/\n\s*(?:Caused by:|resolve '|at )/);
    throw new Error(`Cannot bundle ${workflowsPath}:\n${first?.trimEnd()}`, { cause });
  }
}

function resourceUse({ namespace, taskQueue }: Assignment): Family[] {
  const labels = { namespace, task_queue: taskQueue };
  const { user, system } = process.cpuUsage();
  return [
    {
      name: 'waybill_worker_cpu_seconds_total',
      type: 'counter',
      help: "CPU time of the worker's processes.",
      values: [{ labels, value: (user + system) / 1e6 }],
    },
    {
      name: 'waybill_worker_memory_bytes',
      type: 'gauge',
      help: 'Their resident memory.',
      values: [{ labels, value: process.memoryUsage.rss() }],
    },
  ];
}

function durableLogger(log: Logger, workflowId: string): DurableLogger {
  return loggerOf(
    (level) =>
      (...args) =>
        log[level]({ workflowId }, '%s', format(...args)),
  );
}

async function work(assignment: Exclude<Order, string>): Promise<Report> {
  const { modules, taskQueue, connection, namespace, api, version } = assignment;
  const log = openLog({ ...assignment.log, logLevel: assignment.logLevel ?? assignment.log.logLevel });
  const sdkMetrics = installRuntime(log);
  readMetrics = () => [...sdkMetrics(), ...resourceUse(assignment)];
  await startTracing('waybill-worker', (message) => log.warn(message));
  registerImport();
  registerRequire();
  const activities = (await exportsOf(modules.activities)).filter(([, value]) => typeof value === 'function');
  const functions = (await exportsOf(modules.functions)).map(([, value]) => value).filter(isDurableFunction);
  const bundle = assignment.bundle ?? (modules.workflows && (await bundleOf(modules.workflows)));

  const worker = await startWorker({
    connection: await connect(connection),
    namespace,
    taskQueue,
    api,
    activities: Object.fromEntries(activities),
    workflowBundle: bundle ? { code: bundle } : undefined,
    maxConcurrentActivityTaskExecutions: assignment.maxActivities,
    ...(assignment.stickyTimeoutMs && { stickyQueueScheduleToStartTimeout: assignment.stickyTimeoutMs }),
    workerDeploymentOptions: version && { version, useWorkerVersioning: true, defaultVersioningBehavior: 'PINNED' },
    shutdownGraceTime: DRAIN_MS,
    shutdownForceTime: 2 * DRAIN_MS,
  });
  parts.push(worker);
  worker.stopped.catch(fail);
  if (functions.length > 0) {
    const where = { ...connection, namespace, taskQueue: durableQueueOf(taskQueue) };
    const runner = await startRunner({
      ...where,
      functions,
      api: api || undefined,
      logger: (id) => durableLogger(log, id),
    });
    parts.push({ close: () => runner.close({ graceMs: DRAIN_MS }) });
  }
  return { names: [...worker.workflows, ...functions].map(({ name }) => name), bundle };
}

function tell(report: Report): Promise<unknown> {
  return new Promise((resolve) => process.send?.(report, resolve));
}

function fail(error: unknown): void {
  void tell({ error: error instanceof Error ? error.message : String(error) }).then(() => process.exit(1));
}

let draining: Promise<void> | undefined;
function drain(): void {
  draining ??= Promise.all(parts.map((part) => part.close()))
    .then(() => Promise.all([tell({ metrics: readMetrics() }), tracer()?.flush()]))
    .then(() => process.exit(0), fail);
}

process.on('message', (order: Order) => {
  if (order === 'drain') drain();
  else if (order === 'metrics') void tell({ metrics: readMetrics() });
  else work(order).then(tell, fail);
});
// A terminal's Ctrl-C reaches this process as well as its parent.
for (const event of ['disconnect', 'SIGINT', 'SIGTERM']) process.on(event, drain);

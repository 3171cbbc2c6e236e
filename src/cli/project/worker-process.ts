// One process of `waybill worker`. It is told what to run, says when it is polling, and drains when its parent lets go.
import { pathToFileURL } from 'node:url';
import { bundleWorkflowCode, DefaultLogger, Runtime, type TLSConfig } from '@temporalio/worker';
import { register as registerRequire } from 'tsx/cjs/api';
import { register as registerImport } from 'tsx/esm/api';
import { type DurableFunction, startRunner } from '../../sdk/durable/index.js';
import { type ApiAccess, startWorker } from '../../sdk/worker/index.js';
import { connect } from '../../sdk/worker/start-worker.js';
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
  version?: { deploymentName: string; buildId: string };
  metricsAddress?: string;
  /** The workflows' bundle, if another process has made it. */
  bundle?: string;
}

export type Report = { names: string[]; bundle?: string } | { error: string };

const parts: { close(): Promise<void> }[] = [];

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
    return (await bundleWorkflowCode({ workflowsPath, logger })).code;
  } catch (cause) {
    // Webpack's report lists every module before it comes to the errors, and ends each with its loader's stack.
    const report = complaints.join('\n');
    const errors = report.includes('ERROR in') ? report.slice(report.indexOf('ERROR in')) : (cause as Error).message;
    const [first] = errors.split(/\n\s*(?:Caused by:|resolve '|at )/);
    throw new Error(`Cannot bundle ${workflowsPath}:\n${first?.trimEnd()}`, { cause });
  }
}

/** What the project's own code logs, and the SDK's warnings. */
function workerLogger(): DefaultLogger {
  const standard = new DefaultLogger('INFO');
  return new DefaultLogger('INFO', ({ level, message, meta }) => {
    if (level !== 'INFO' || ['workflow', 'activity'].includes(String(meta?.sdkComponent)))
      standard.log(level, message, meta);
  });
}

async function work(assignment: Assignment): Promise<Report> {
  const { modules, taskQueue, connection, namespace, api, version, metricsAddress } = assignment;
  registerImport();
  registerRequire();
  Runtime.install({
    logger: workerLogger(),
    shutdownSignals: [],
    telemetryOptions: metricsAddress ? { metrics: { prometheus: { bindAddress: metricsAddress } } } : undefined,
  });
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
    const runner = await startRunner({ ...where, functions, api: api || undefined });
    parts.push({ close: () => runner.close({ graceMs: DRAIN_MS }) });
  }
  return { names: [...worker.workflows, ...functions].map(({ name }) => name), bundle };
}

function fail(error: unknown): void {
  const report: Report = { error: error instanceof Error ? error.message : String(error) };
  if (process.connected) process.send?.(report, () => process.exit(1));
  else process.exit(1);
}

let draining: Promise<void> | undefined;
function drain(): void {
  draining ??= Promise.all(parts.map((part) => part.close())).then(() => process.exit(0), fail);
}

process.once('message', (assignment: Assignment) => {
  work(assignment).then((report) => process.connected && process.send?.(report), fail);
});
// A terminal's Ctrl-C reaches this process as well as its parent.
for (const event of ['disconnect', 'SIGINT', 'SIGTERM']) process.on(event, drain);

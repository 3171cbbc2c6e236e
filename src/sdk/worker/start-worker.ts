import { readFile } from 'node:fs/promises';
import {
  bundleWorkflowCode,
  NativeConnection,
  type NativeConnectionOptions,
  Runtime,
  Worker,
  type WorkerOptions,
} from '@temporalio/worker';
import { startTracing } from '../../telemetry/start-tracing.js';
import { tracer } from '../../telemetry/tracing.js';
import { type ApiAccess, builtInActivities, registerWorkflows, type WorkflowRegistration } from './api-calls.js';
import { bundledWorkflows } from './bundled-workflows.js';
import { accessFromEnvironment } from './environment.js';
import { traceActivities, tracingSinks, workflowTracingModule } from './tracing.js';

/** The official worker's options, and where to find Waybill. */
export interface StartWorkerOptions extends WorkerOptions {
  /** The engine, unless `connection` is given. Default: `WAYBILL_TEMPORAL_ADDRESS`, or `127.0.0.1:7233`. */
  address?: string;
  /** Default: `WAYBILL_URL` and `WAYBILL_TOKEN`. With `false`, as in a test, nothing is registered or listed. */
  api?: ApiAccess | false;
}

export interface RunningWorker {
  workflows: WorkflowRegistration[];
  /** Settles when the worker has stopped: after `close`, a signal to the process, or a fatal error. */
  stopped: Promise<void>;
  /** Lets running tasks end, and stops. */
  close(): Promise<void>;
}

export async function connect(engine: NativeConnectionOptions): Promise<NativeConnection> {
  try {
    return await NativeConnection.connect(engine);
  } catch (cause) {
    throw new Error(`Cannot reach the workflow engine at ${engine.address}. Is \`waybill start\` running?`, { cause });
  }
}

async function workflowCode(options: WorkerOptions): Promise<string | undefined> {
  const { workflowBundle, workflowsPath, bundlerOptions, interceptors, dataConverter } = options;
  if (workflowBundle) {
    return 'code' in workflowBundle ? workflowBundle.code : await readFile(workflowBundle.codePath, 'utf8');
  }
  if (!workflowsPath) return undefined;
  const { code } = await bundleWorkflowCode({
    ...bundlerOptions,
    workflowsPath,
    workflowInterceptorModules: [workflowTracingModule, ...(interceptors?.workflowModules ?? [])],
    payloadConverterPath: dataConverter?.payloadConverterPath,
    failureConverterPath: dataConverter?.failureConverterPath,
    logger: Runtime.instance().logger,
  });
  return code;
}

/** The bundle that the options name or make, and what there is to register. */
export async function loadWorkflows(
  options: StartWorkerOptions,
): Promise<{ code: string | undefined; workflows: WorkflowRegistration[] }> {
  const code = await workflowCode(options);
  return { code, workflows: code ? bundledWorkflows(code) : [] };
}

/** Starts Temporal's own worker with Waybill's built-in activities, and registers its workflows with the API. */
export async function startWorker(options: StartWorkerOptions): Promise<RunningWorker> {
  const defaults = accessFromEnvironment();
  const { address = defaults.engine.address, api = defaults.api, ...workerOptions } = options;
  if (api === undefined) {
    throw new Error('Set WAYBILL_TOKEN to a token with the role "writer", so that workflows can be registered.');
  }
  await startTracing('waybill-worker', (message) => Runtime.instance().logger.warn(message));
  const { activity: interceptors = [] } = workerOptions.interceptors ?? {};
  const { code, workflows } = await loadWorkflows(workerOptions);

  const connection = options.connection ?? (await connect({ ...defaults.engine, address }));
  const disconnect = async (): Promise<void> => (options.connection ? undefined : await connection.close());
  let worker: Worker;
  try {
    if (api) await registerWorkflows(api, options.taskQueue, workflows);
    worker = await Worker.create({
      namespace: defaults.namespace,
      ...workerOptions,
      connection,
      workflowsPath: undefined,
      bundlerOptions: undefined,
      interceptors: {
        ...workerOptions.interceptors,
        activity: tracer() ? [traceActivities, ...interceptors] : interceptors,
        workflowModules: undefined,
      },
      sinks: { ...workerOptions.sinks, ...tracingSinks },
      workflowBundle: code === undefined ? undefined : { code },
      activities: { ...workerOptions.activities, ...builtInActivities(api) },
    });
  } catch (error) {
    await disconnect();
    throw error;
  }

  const stopped = worker.run().finally(() => Promise.all([disconnect(), tracer()?.flush()]));
  return {
    workflows,
    stopped,
    async close() {
      if (worker.getState() === 'RUNNING') worker.shutdown();
      await stopped;
    },
  };
}

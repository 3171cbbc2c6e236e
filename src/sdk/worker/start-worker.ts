import { readFile } from 'node:fs/promises';
import {
  bundleWorkflowCode,
  NativeConnection,
  type NativeConnectionOptions,
  Runtime,
  Worker,
  type WorkerOptions,
} from '@temporalio/worker';
import { type ApiAccess, builtInActivities, registerWorkflows, type WorkflowRegistration } from './api-calls.js';
import { bundledWorkflows } from './bundled-workflows.js';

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

function apiFromEnvironment(): ApiAccess {
  const { WAYBILL_URL: url = 'http://127.0.0.1:8233', WAYBILL_TOKEN: token } = process.env;
  if (!token)
    throw new Error('Set WAYBILL_TOKEN to a token with the role "writer", so that workflows can be registered.');
  return { url, token };
}

function engineFromEnvironment(
  address = process.env.WAYBILL_TEMPORAL_ADDRESS ?? '127.0.0.1:7233',
): NativeConnectionOptions {
  const { WAYBILL_TEMPORAL_API_KEY: apiKey, WAYBILL_TEMPORAL_TLS: tls } = process.env;
  return { address, apiKey, tls: tls ? ['1', 'true'].includes(tls) : undefined };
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
    workflowInterceptorModules: interceptors?.workflowModules,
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
  const { address, api = apiFromEnvironment(), ...workerOptions } = options;
  const { code, workflows } = await loadWorkflows(workerOptions);

  const connection = options.connection ?? (await connect(engineFromEnvironment(address)));
  const disconnect = async (): Promise<void> => (options.connection ? undefined : await connection.close());
  let worker: Worker;
  try {
    if (api) await registerWorkflows(api, options.taskQueue, workflows);
    worker = await Worker.create({
      namespace: process.env.WAYBILL_NAMESPACE,
      ...workerOptions,
      connection,
      workflowsPath: undefined,
      bundlerOptions: undefined,
      interceptors: { ...workerOptions.interceptors, workflowModules: undefined },
      workflowBundle: code === undefined ? undefined : { code },
      activities: { ...workerOptions.activities, ...builtInActivities(api) },
    });
  } catch (error) {
    await disconnect();
    throw error;
  }

  const stopped = worker.run().finally(disconnect);
  return {
    workflows,
    stopped,
    async close() {
      if (worker.getState() === 'RUNNING') worker.shutdown();
      await stopped;
    },
  };
}

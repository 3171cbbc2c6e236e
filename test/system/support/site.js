import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { bundleWorkflowCode, DefaultLogger, Runtime } from '@temporalio/worker';
import { startWorker } from '../../../src/sdk/worker/index.js';
import { startSystem } from '../../support/system.js';
import { TASK_QUEUE } from './calls.js';

async function bundleTestWorkflows() {
  const logger = new DefaultLogger('ERROR');
  Runtime.install({ logger, telemetryOptions: { logging: { filter: { core: 'ERROR', other: 'ERROR' } } } });
  return await bundleWorkflowCode({ workflowsPath: fileURLToPath(new URL('workflows.js', import.meta.url)), logger });
}

/** A system with a worker for the workflows of this folder, and a Temporal client. */
export async function startSite({ args = [], activities } = {}) {
  const [system, workflowBundle] = await Promise.all([
    startSystem({ args: ['--no-worker', ...args] }),
    bundleTestWorkflows(),
  ]);
  const { address, namespace, url, admin } = system;
  let worker, connection;
  async function close() {
    await worker?.close();
    await connection?.close();
    await system.close();
  }
  try {
    const api = { url, token: admin.token };
    const options = { taskQueue: TASK_QUEUE, workflowBundle, activities, stickyQueueScheduleToStartTimeout: '2s' };
    worker = await startWorker({ address, namespace, api, ...options });
    connection = await Connection.connect({ address });
  } catch (error) {
    await close();
    throw error;
  }
  const client = new Client({ connection, namespace });
  return { ...system, client, close, resultOf: (workflowId) => client.workflow.getHandle(workflowId).result() };
}

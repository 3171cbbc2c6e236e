import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { ApplicationFailure } from '@temporalio/common';
import { bundleWorkflowCode, DefaultLogger, NativeConnection, Runtime, Worker } from '@temporalio/worker';
import { startConsoleServer } from '../../src/api/console/index.js';

export const TASK_QUEUE = 'orders';

/** A console and a worker for fixtures/workflows.js on the server at `address`. Cards in `declined` fail to charge. */
export async function startScenario(address) {
  const logger = new DefaultLogger('ERROR');
  Runtime.install({ logger, telemetryOptions: { logging: { filter: { core: 'ERROR', other: 'ERROR' } } } });
  const declined = new Set();
  const activities = {
    reserveStock: async () => 'reserved',
    async chargeCard({ id }) {
      if (declined.has(id))
        throw ApplicationFailure.create({ type: 'CardDeclined', message: `The card for ${id} was declined.` });
      return `receipt-${id}`;
    },
    async callCarrier() {
      throw new Error('The carrier answered 503.');
    },
  };
  const workflowsPath = fileURLToPath(new URL('fixtures/workflows.js', import.meta.url));
  const workflowBundle = await bundleWorkflowCode({ workflowsPath, logger });
  const [connection, workerConnection] = await Promise.all([
    Connection.connect({ address }),
    NativeConnection.connect({ address }),
  ]);
  const client = new Client({ connection });
  const server = await startConsoleServer({ temporalAddress: address, host: '127.0.0.1', port: 0 });

  const workers = [];
  const addWorker = async (options) => {
    const worker = await Worker.create({ connection: workerConnection, workflowBundle, activities, ...options });
    workers.push({ worker, stopped: worker.run() });
  };
  await addWorker({ taskQueue: TASK_QUEUE, identity: 'worker@dock-1' });

  return {
    url: server.url,
    client,
    declined,
    workflowBundle,
    addWorker,
    start: (type, workflowId, options) =>
      client.workflow.start(type, { workflowId, taskQueue: TASK_QUEUE, ...options }),
    async close() {
      for (const { worker } of workers) worker.shutdown();
      await Promise.all(workers.map(({ stopped }) => stopped));
      await Promise.all([server.close(), connection.close(), workerConnection.close()]);
    },
  };
}

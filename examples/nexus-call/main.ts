import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { startWorkflow, WorkflowRunOperationHandler } from '@temporalio/nexus';
import { bundleWorkflowCode, Runtime } from '@temporalio/worker';
import { serviceHandler } from 'nexus-rpc';
import { startEngine } from 'waybill/engine';
import { startWorker } from 'waybill/worker';
import { type Parcel, shipping } from './service.js';
import type { deliver } from './workflows.js';

const shippingHandler = serviceHandler(shipping, {
  // Answered at once.
  quote: async (_context, { grams }) => ({ cents: 400 + Math.ceil(grams / 10) }),
  // Answered by a workflow. Its id makes a repeated call harmless.
  ship: new WorkflowRunOperationHandler((context, parcel: Parcel) =>
    startWorkflow<typeof deliver>(context, 'deliver', { workflowId: `deliver-${parcel.order}`, args: [parcel] }),
  ),
});

const engine = await startEngine({ port: 0, namespaces: ['shop', 'carrier'] });
const connection = await Connection.connect({ address: engine.address });
await connection.operatorService.createNexusEndpoint({
  spec: { name: 'carrier', target: { worker: { namespace: 'carrier', taskQueue: 'parcels' } } },
});

const workflowsPath = fileURLToPath(new URL('workflows.ts', import.meta.url));
const workflowBundle = await bundleWorkflowCode({ workflowsPath, logger: Runtime.instance().logger });
const shared = { address: engine.address, api: false, workflowBundle } as const;
const workers = [
  await startWorker({ ...shared, namespace: 'shop', taskQueue: 'orders' }),
  await startWorker({ ...shared, namespace: 'carrier', taskQueue: 'parcels', nexusServices: [shippingHandler] }),
];

const shop = new Client({ connection, namespace: 'shop' });
const parcel: Parcel = { order: 'A-1', grams: 1200 };
console.log(await shop.workflow.execute('fulfil', { taskQueue: 'orders', workflowId: 'A-1', args: [parcel] }));

await Promise.all(workers.map((worker) => worker.close()));
await connection.close();
await engine.close();

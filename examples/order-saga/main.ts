import { fileURLToPath } from 'node:url';
import { ApplicationFailure, rootCause } from '@temporalio/common';
import { createTestEnvironment } from 'waybill/testing';
import { startWorker } from 'waybill/worker';

export const activities = {
  reserveStock: async (id: string) => console.log(`${id}: stock reserved`),
  releaseStock: async (id: string) => console.log(`${id}: stock released`),
  charge: async (id: string) => console.log(`${id}: charged`),
  refund: async (id: string) => console.log(`${id}: refunded`),
  async ship(id: string) {
    if (id === 'overseas') throw ApplicationFailure.nonRetryable('No carrier goes there.');
    return 'Shipped.';
  },
};

const environment = await createTestEnvironment({ timeSkipping: true });
const taskQueue = 'orders';
const workflowsPath = fileURLToPath(new URL('workflows.ts', import.meta.url));
const worker = await startWorker({ address: environment.address, api: false, taskQueue, workflowsPath, activities });

for (const id of ['paid', 'unpaid', 'overseas']) {
  const run = await environment.client.workflow.start('order', { taskQueue, workflowId: id, args: [id] });
  await environment.sleep('29 minutes');
  if (id !== 'unpaid') await run.signal('paymentAuthorised');
  console.log(`${id}: ${await run.result().catch((error: Error) => rootCause(error.cause))}`);
}

await worker.close();
await environment.teardown();

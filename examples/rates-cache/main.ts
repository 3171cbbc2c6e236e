import { fileURLToPath } from 'node:url';
import { createTestEnvironment } from 'waybill/testing';
import { startWorker } from 'waybill/worker';

let fetchCount = 0;

export const activities = {
  /** Stands in for a service that charges for each call. */
  fetchRates: async () => ({ EUR: (900 + ++fetchCount) / 1000 }),
};

const environment = await createTestEnvironment({ timeSkipping: true });
const taskQueue = 'rates';
const workflowsPath = fileURLToPath(new URL('workflows.ts', import.meta.url));
const worker = await startWorker({ address: environment.address, api: false, taskQueue, workflowsPath, activities });

// Begins at six in the evening, so that what is printed does not depend on the time of day.
const DAY_MS = 86_400_000;
await environment.sleep(1.75 * DAY_MS - ((await environment.currentTimeMs()) % DAY_MS));
const cache = await environment.client.workflow.start('ratesCache', { taskQueue, workflowId: 'rates' });
await environment.sleep('39 days');

type Day = { rates: { EUR: number } };
const dates = await cache.query<string[]>('dates');
console.log(`After 40 days: ${fetchCount} calls to the service, ${dates.length} days kept.`);
console.log(`Today: ${(await cache.query<Day>('rates')).rates.EUR}`);
console.log(`A week ago: ${(await cache.query<Day, [string?]>('rates', dates[7])).rates.EUR}`);
console.log(`Runs so far: ${(await environment.client.workflow.count("WorkflowId = 'rates'")).count}`);

await worker.close();
await environment.teardown();

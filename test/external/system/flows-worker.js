// A process that runs only the bundled flows, set up by the variables that every worker reads.
import { bundledFlows } from '../../../dist/flows/index.js';
import { startWorker } from '../../../dist/sdk/worker/index.js';

const api = { url: process.env.WAYBILL_URL, token: process.env.WAYBILL_TOKEN };
const worker = await startWorker({ ...bundledFlows(api), api, stickyQueueScheduleToStartTimeout: '3s' });
console.log('polling');
await worker.stopped;

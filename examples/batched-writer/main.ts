import { fileURLToPath } from 'node:url';
import Sqlite from 'better-sqlite3';
import { createTestEnvironment } from 'waybill/testing';
import { startWorker } from 'waybill/worker';
import type { Sale } from './workflows.js';

const database = new Sqlite(':memory:').exec('CREATE TABLE sales (id TEXT PRIMARY KEY, cents INTEGER)');
// An activity may be retried after it has had its effect, so the items' ids make a second write do nothing.
const insert = database.prepare('INSERT OR IGNORE INTO sales VALUES (?, ?)');

export const activities = {
  async insertSales(batch: { id: string; item: Sale }[]) {
    database.transaction(() => {
      for (const { id, item } of batch) insert.run(id, item.cents);
    })();
    console.log(`Wrote ${batch.length} rows in one transaction.`);
  },
};

const environment = await createTestEnvironment({ timeSkipping: true });
const taskQueue = 'sales';
const workflowsPath = fileURLToPath(new URL('workflows.ts', import.meta.url));
const worker = await startWorker({ address: environment.address, api: false, taskQueue, workflowsPath, activities });

// The last five tills send a receipt that another has sent already.
const runs = await Promise.all(
  Array.from({ length: 30 }, (_, till) => {
    const sale: Sale = { receipt: `R-${till % 25}`, cents: 100 };
    return environment.client.workflow.start('recordSale', { taskQueue, workflowId: `till-${till}`, args: [sale] });
  }),
);
// One at a time: several waits at once would let the test clock jump over tasks that are running.
for (const run of runs) await run.result();
console.log(
  `${runs.length} workflows were told; the table has ${String(database.prepare('SELECT count(*) FROM sales').pluck().get())} rows.`,
);

await worker.close();
await environment.teardown();

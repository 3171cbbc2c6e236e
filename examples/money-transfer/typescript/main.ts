import { fileURLToPath } from 'node:url';
import { Client, Connection, WorkflowFailedError } from '@temporalio/client';
import { rootCause } from '@temporalio/common';
import { NativeConnection, Worker } from '@temporalio/worker';
import * as activities from './activities.js';
import type { moneyTransfer } from './workflows.js';

const address = process.env.TEMPORAL_ADDRESS ?? '127.0.0.1:7233';
const taskQueue = 'money-transfer';

async function work(): Promise<void> {
  const connection = await NativeConnection.connect({ address });
  const workflowsPath = fileURLToPath(new URL('./workflows.js', import.meta.url));
  const worker = await Worker.create({ connection, taskQueue, workflowsPath, activities });
  await worker.run();
}

async function send(transfer: activities.Transfer): Promise<void> {
  const client = new Client({ connection: await Connection.connect({ address }) });
  try {
    const result = await client.workflow.execute<typeof moneyTransfer>('moneyTransfer', {
      taskQueue,
      workflowId: `transfer-${transfer.reference}`,
      workflowIdReusePolicy: 'REJECT_DUPLICATE',
      args: [transfer],
    });
    console.log(result);
  } catch (error) {
    if (!(error instanceof WorkflowFailedError)) throw error;
    console.error(`Transfer failed: ${rootCause(error.cause)}`);
    process.exitCode = 1;
  }
}

const [command, reference, source, target, cents] = process.argv.slice(2);
if (command === 'worker') await work();
else if (command === 'send' && cents) await send({ reference, source, target, amountCents: Number(cents) });
else {
  console.error('Usage: worker | send REFERENCE SOURCE TARGET CENTS');
  process.exitCode = 2;
}

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { DefaultLogger, Runtime } from '@temporalio/worker';
import { createTestEnvironment } from 'waybill/testing';
import { startWorker } from 'waybill/worker';
import { answerUpdate, stepQuery } from 'waybill/workflow';
import * as activities from '../src/activities.js';

Runtime.install({ logger: new DefaultLogger('WARN') });

// An engine in this process, whose clock jumps ahead whenever a test waits.
const environment = await createTestEnvironment({ timeSkipping: true });
const worker = await startWorker({
  connection: environment.nativeConnection,
  api: false,
  taskQueue: 'test',
  workflowsPath: fileURLToPath(new URL('../src/workflows.ts', import.meta.url)),
  activities,
});

function orderCreated(reference: string) {
  const event = { type: 'OrderCreate', entityId: reference, after: { reference } };
  return environment.client.workflow.start('Approval_OrderCreate', {
    taskQueue: 'test',
    workflowId: reference,
    args: [event],
  });
}

await test('an order that is approved the next day', async () => {
  const run = await orderCreated('A-1');
  await environment.sleep('1 day');
  const step = await run.query(stepQuery);
  assert.equal(step?.nextActivityName, 'ApproveOrder');
  await run.executeUpdate(answerUpdate, { args: [{ stepId: step.stepId, data: { approved: true } }] });
  assert.equal(await run.result(), 'approved');
});

await test('an order that nobody looks at for two days', async () => {
  const run = await orderCreated('A-2');
  assert.equal(await run.result(), 'expired');
});

await worker.close();
await environment.teardown();

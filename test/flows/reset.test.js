import { Client, Connection } from '@temporalio/client';
import { MockActivityEnvironment } from '@temporalio/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createActivities } from '../../src/flows/activities/index.js';
import { eventually } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { backOffice, FloorWorker } from './floor.js';

let system, office, person, connection, temporal;

beforeAll(async () => {
  system = await startSystem();
  office = backOffice(system.admin);
  person = await system.admin.addUser(['picker', 'receiver']);
  connection = await Connection.connect({ address: system.address });
  temporal = new Client({ connection, namespace: system.namespace });
});

afterAll(async () => {
  await connection?.close();
  await system?.close();
});

const onHand = async (sku, location) => (await office.level(sku, location)).onHand;
const historyOf = async ({ workflowId }) => (await temporal.workflow.getHandle(workflowId).fetchHistory()).events;

/** Gives a function that resets the run to the step that is open now, and takes its work again. */
async function markStep(worker) {
  const { workflowId, step } = worker;
  const lastEventId = (await historyOf(worker)).length;
  return async () => {
    const task = (await historyOf(worker))
      .slice(lastEventId)
      .find((event) => event.workflowTaskCompletedEventAttributes);
    await temporal.workflowService.resetWorkflowExecution({
      namespace: system.namespace,
      workflowExecution: { workflowId },
      workflowTaskFinishEventId: task.eventId,
      // Signals and updates: the person answers again.
      resetReapplyExcludeTypes: [1, 2],
      requestId: crypto.randomUUID(),
    });
    await eventually(async () => (await worker.currentStep())?.stepId === step.stepId);
    await system.admin.call('mutation ($workflowId: ID!) { syncWork(workflowId: $workflowId) { title } }', {
      workflowId,
    });
    Object.assign(worker, await FloorWorker.claim(person, workflowId));
  };
}

async function receiverOf(sku) {
  await office.stock(sku, [`${sku}-BIN`, 1]);
  const id = await office.create('InboundDelivery', { reference: sku, lines: [{ sku, quantity: 20 }] });
  const receiver = await FloorWorker.claim(person, `Receiving_InboundDeliveryCreate_${id}`);
  await receiver.answer('ScanDeliveryItem', {}, { code: sku });
  return receiver;
}

test('a receipt and its put-away are booked once, and an equal receipt after them is booked too', async () => {
  const receiver = await receiverOf('R1');
  // Other goods on the dock, which a second move could take.
  await office.change('receiveStock', { sku: 'R1', location: 'RECEIVING', quantity: 100 });
  const reset = await markStep(receiver);
  async function receiveFive() {
    await receiver.answer('EnterReceipt', {}, { quantity: 5 });
    await receiver.answer('ScanPutAway', {}, { code: 'R1-BIN' });
    return [await onHand('R1', 'RECEIVING'), await onHand('R1', 'R1-BIN')];
  }
  expect(await receiveFive()).toEqual(['100', '6']);

  await reset();
  await receiver.isRefused({ quantity: 4 }, /booked before/);
  expect(await receiveFive()).toEqual(['100', '6']);

  await receiver.answer('ScanDeliveryItem', { expected: [{ remaining: '15' }] }, { code: 'R1' });
  expect(await receiveFive()).toEqual(['100', '11']);
});

test('a pick and its put-back are booked once, and the picker goes on', async () => {
  await office.stock('P1', ['P-1', 10]);
  const { id, workflowId } = await office.order('reset', ['P1', 1], ['P1', 2]);
  const picker = await FloorWorker.claim(person, workflowId);
  const resetPick = await markStep(picker);
  await picker.pick('P-1', 'P1', '1');
  await resetPick();
  await picker.pick('P-1', 'P1', '1');
  await picker.pick('P-1', 'P1', '2');
  await picker.stage();
  expect(await onHand('P1', 'P-1')).toBe('7');

  await office.client.mutate('cancelOrder', { id }, { __typename: true });
  const back = await FloorWorker.claim(person, `PutBack_OrderCancel_${id}`);
  await back.answer('ScanPickedItem', { quantity: '1' }, { code: 'P1' });
  const resetPutBack = await markStep(back);
  await back.answer('ScanPutAway', {}, { code: 'P-1' });
  await resetPutBack();
  await back.answer('ScanPutAway', {}, { code: 'P-1' });
  expect(await onHand('P1', 'P-1')).toBe('8');
});

test('an activity that was scheduled without a name for its booking keeps the key of its earlier attempts', async () => {
  await office.stock('U1', ['U-1', 10], ['U-2', 1]);
  const input = { sku: 'U1', from: 'U-1', to: 'U-2', quantity: 2 };
  await office.client.mutate('moveStock', { input }, { stock: { onHand: true } }, { idempotencyKey: 'run 7 move' });
  const retry = new MockActivityEnvironment({
    workflowExecution: { workflowId: 'old', runId: 'run' },
    activityId: '7',
  });
  expect(await retry.run(createActivities(office.client).putAway, input)).toBeUndefined();
  expect(await onHand('U1', 'U-1')).toBe('8');
});

import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { pollUntil } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { backOffice, FloorWorker } from './floor.js';

/** A run is told to continue as new after about 350 of them. */
const SERIALS = Number(process.env.WAYBILL_COUNT_SERIALS ?? 400);

let system, office, person, supervisor, connection, temporal;

beforeAll(async () => {
  system = await startSystem();
  office = backOffice(system.admin);
  person = await system.admin.addUser(['counter', 'picker', 'supervisor'], 'counter');
  supervisor = await system.admin.addUser(['supervisor'], 'supervisor');
  connection = await Connection.connect({ address: system.address });
  temporal = new Client({ connection, namespace: system.namespace });
});

afterAll(async () => {
  await connection?.close();
  await system?.close();
});

const onHand = async (sku, location) => (await office.level(sku, location)).onHand;
const ended = ({ workflowId }) => temporal.workflow.getHandle(workflowId).result();

async function counterAt(location) {
  const id = await office.create('StockCount', { location });
  const counter = await FloorWorker.claim(person, `Counting_StockCountCreate_${id}`);
  await counter.answer('ScanLocation', { location }, { code: location });
  return counter;
}

async function count(counter, sku, answer) {
  await counter.answer('ScanCountedItem', {}, { code: sku });
  await counter.answer('EnterCount', { sku }, answer);
}

const done = (counter) => counter.answer('ScanCountedItem', {}, { done: true });

test('a count is blind, asks again for what moved, and books the differences once they are confirmed', async () => {
  await office.stock('K1', ['K-1', 4, { lot: 'A' }], ['K-1', 6, { lot: 'B' }]);
  await office.stock('K2', ['K-1', 3]);
  await office.stock('K3');
  const counter = await counterAt('K-1');
  await count(counter, 'K3', { quantity: 9 });
  await done(counter);
  await counter.answer('ConfirmCount', {}, { recount: true });

  await count(counter, 'K1', { quantity: 4, lot: 'A' });
  await count(counter, 'K1', { quantity: 6, lot: 'B' });
  await count(counter, 'K2', { quantity: 3 });
  await office.change('receiveStock', { sku: 'K2', location: 'K-1', quantity: 1 });
  await done(counter);
  await counter.answer('ConfirmCount', {}, {});
  await counter.answer('CountAgain', { skus: ['K2'], reason: expect.stringMatching(/Stock moved/) }, {});

  await count(counter, 'K3', { quantity: '0.1' });
  await count(counter, 'K3', { quantity: '0.2' });
  await counter.answer('ScanCountedItem', { uncounted: [{ sku: 'K2' }] }, { done: true });
  expect(counter.step.properties.differences).toEqual([
    { sku: 'K2', lot: null, serial: null, counted: '0' },
    { sku: 'K3', lot: null, serial: null, counted: '0.3' },
  ]);
  await counter.answer('ConfirmCount', {}, {});
  expect(counter.finished).toBe(true);
  expect([await onHand('K1'), await onHand('K2'), await onHand('K3')]).toEqual(['10', '0', '0.3']);
  const where = { sku: { eq: 'K2' }, kind: { eq: 'COUNT' } };
  const { nodes } = await office.client.query('ledger', { where }, { nodes: { onBehalfOf: true } });
  expect(nodes).toEqual([{ onBehalfOf: person.id }]);
  await ended(counter);
});

test('a mistyped lot is queried, and every step that asks for details can be left', async () => {
  await office.stock('L1', ['L-1', 5, { lot: 'S3' }]);
  await office.stock({ sku: 'L2', tracksSerials: true }, ['L-1', 1, { serials: ['L2-1'] }]);
  const counter = await counterAt('L-1');
  await count(counter, 'L1', { quantity: 5, lot: 's3' });
  await counter.answer('ConfirmNewLot', { lot: 's3', similarLot: 'S3' }, { back: true });
  await counter.answer('EnterCount', {}, { quantity: 5, lot: 'S3' });
  await count(counter, 'L1', { quantity: 2, lot: 'S4' });
  await counter.answer('ConfirmNewLot', { lot: 'S4', similarLot: null }, {});

  await counter.answer('ScanCountedItem', {}, { code: 'L2-1' });
  await counter.isRefused({ code: 'L2-1' }, /counted already/);
  await counter.answer('ScanCountedItem', { last: 'L2-1' }, { code: 'L2' });
  await counter.isRefused({ serial: 'L2-1' }, /counted already/);
  await counter.answer('EnterCount', {}, { back: true });
  await done(counter);
  await counter.answer('ConfirmCount', { differences: [{ sku: 'L1', lot: 'S4', counted: '2' }] }, {});
  expect([counter.finished, await onHand('L1'), await onHand('L2')]).toEqual([true, '7', '1']);
});

test('someone else approves a large difference, or has only that item counted again', async () => {
  await office.stock('P1', ['P-1', 498]);
  await office.stock('P2', ['P-1', 2]);
  let counter = await counterAt('P-1');
  const { workflowId } = counter;
  async function submit(quantity) {
    await count(counter, 'P1', { quantity });
    await done(counter);
    await counter.answer('ConfirmCount', {}, {});
    expect([counter.finished, await onHand('P1')]).toEqual([true, '498']);
  }
  /** The earlier work may still be listed, and the run's next work may be for the same person. */
  async function claimNext(caller, key) {
    const listed = async () => (await caller.call('{ availableWork { workflowId key } }')).availableWork;
    await pollUntil(async () => (await listed()).some((work) => work.workflowId === workflowId && work.key === key));
    return await FloorWorker.claim(caller, workflowId);
  }
  await count(counter, 'P2', { quantity: 2 });
  await submit(4900);
  const own = await claimNext(person, 'approval');
  await own.isRefused({}, /You took part in this count/);
  await own.answer('ApproveCount', { differences: [{ sku: 'P1', change: '498 → 4900' }] }, { recount: true });

  counter = await claimNext(person, 'count');
  await counter.answer('ScanLocation', {}, { code: 'P-1' });
  expect(counter.step.properties.uncounted).toMatchObject([{ sku: 'P1' }]);
  await submit(400);
  const approver = await claimNext(supervisor, 'approval');
  await approver.answer('ApproveCount', {}, {});
  expect([approver.finished, await onHand('P1'), await onHand('P2')]).toEqual([true, '400', '2']);
  await ended(counter);
});

test('a count and a pick in one bin do not both take the same goods', async () => {
  await office.stock('T1', ['T-1', 10]);
  const picker = await FloorWorker.claim(person, (await office.order('taken', ['T1', 4])).workflowId);
  await picker.answer('ScanLocation', {}, { code: 'T-1' });
  await picker.answer('ScanItem', {}, { code: 'T1' });
  const counter = await counterAt('T-1');
  async function countSix() {
    await count(counter, 'T1', { quantity: 6 });
    await done(counter);
  }
  await countSix();
  await counter.answer('ConfirmCount', {}, {});
  await picker.answer('ConfirmQuantity', {}, { quantity: 4 });
  expect(await onHand('T1', 'T-1')).toBe('6');

  await counter.answer('CountAgain', { skus: ['T1'], reason: expect.stringMatching(/taking goods/) }, {});
  await countSix();
  expect([counter.finished, await onHand('T1', 'T-1')]).toEqual([true, '6']);
});

test('a schedule orders the cycle counts that are due, and cancelling one ends its work', async () => {
  await office.stock('Y1', ['Y-1', 1]);
  const schedule = await temporal.schedule.create({
    scheduleId: 'cycle-counts',
    spec: { intervals: [{ every: '3650d' }] },
    action: {
      type: 'startWorkflow',
      workflowType: 'CycleCounting',
      taskQueue: 'waybill-flows',
      args: [{ location: 'Y-1' }],
    },
  });
  await schedule.trigger();
  const where = { location: { eq: 'Y-1' } };
  const { id } = await pollUntil(
    async () => (await office.client.query('stockCounts', { where }, { nodes: { id: true } })).nodes[0],
  );
  const counter = await FloorWorker.claim(person, `Counting_StockCountCreate_${id}`);
  await office.client.mutate('cancelStockCount', { id }, { __typename: true });
  await ended(counter);
  expect(await counter.openWork()).toEqual([]);
});

test(
  'a count of many serial numbers goes on in new runs, and finishes',
  { timeout: 120_000 + SERIALS * 500 },
  async () => {
    const serials = Array.from({ length: SERIALS }, (_, index) => `N-${index}`);
    const receipts = [];
    for (let from = 0; from < SERIALS; from += 1000) receipts.push(serials.slice(from, from + 1000));
    await office.stock(
      { sku: 'N', tracksSerials: true },
      ...receipts.map((some) => ['N', some.length, { serials: some }]),
    );
    const counter = await counterAt('N');
    const describe = () => temporal.workflow.getHandle(counter.workflowId).describe();
    const first = await describe();
    for (const code of serials.slice(1)) await counter.answer('ScanCountedItem', {}, { code });
    await done(counter);
    await counter.answer('ConfirmCount', { differences: [{ serial: 'N-0', counted: '0' }] }, {});
    expect([counter.finished, await onHand('N')]).toEqual([true, String(SERIALS - 1)]);
    expect((await describe()).runId).not.toBe(first.runId);
  },
);

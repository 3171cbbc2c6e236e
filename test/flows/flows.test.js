import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { backOffice, FloorWorker } from './floor.js';

const GS = '\x1d';
let system, office, person, connection, temporal;

beforeAll(async () => {
  system = await startSystem({ args: ['--demo'] });
  office = backOffice(system.admin);
  person = await system.admin.addUser(['picker', 'receiver', 'counter', 'replenisher']);
  connection = await Connection.connect({ address: system.address });
  temporal = new Client({ connection, namespace: system.namespace });
});

afterAll(async () => {
  await connection?.close();
  await system?.close();
});

const claim = (workflowId) => FloorWorker.claim(person, workflowId);
const ended = (workflowId) => temporal.workflow.getHandle(workflowId).result();
const findId = async (list, where) =>
  (await office.client.query(list, { where }, { nodes: { id: true } })).nodes[0]?.id;

/** The ids of the people whom the ledger credits with an item's entries of these kinds. */
async function whoBooked(sku, ...kinds) {
  const where = { sku: { eq: sku }, kind: { in: kinds } };
  const { nodes } = await office.client.query('ledger', { where }, { nodes: { user: { id: true } } });
  return new Set(nodes.map(({ user }) => user.id));
}

async function pickerOf(reference, ...lines) {
  const order = await office.order(reference, ...lines);
  return { ...order, picker: await claim(order.workflowId) };
}

test('the demo has work for every flow, and its first order can be picked from what the steps show', async () => {
  const titles = await eventually(async () => {
    const work = await office.client.query('availableWork', {}, { title: true });
    return work.length === 6 && work.map(({ title }) => title);
  });
  expect(titles[0]).toBe('Pick order SO-1001');
  expect(titles).toEqual(
    expect.arrayContaining(['Receive delivery PO-2001', 'Refill B-02-02 with FILTER-02', 'Count A-02-01']),
  );
  const id = await findId('orders', { reference: { eq: 'SO-1001' } });
  const picker = await FloorWorker.claim(system.admin, `Picking_OrderCreate_${id}`);
  await picker.pick('A-01-01', 'MUG-BLUE', '2');
  await picker.pick('A-02-01', 'KETTLE-1L', '1');
  await picker.pick('B-01-01', 'BEANS-250', '3');
  await picker.stage();
  expect((await office.readOrder(id)).status).toBe('PICKED');
});

describe('picking', () => {
  test('follows the walking order, and comes back to a skipped line', async () => {
    await office.create('Location', { code: 'W-9', walkOrder: 1 });
    await office.stock('W1', ['W-10', 5]);
    await office.stock('W2', ['W-2', 5]);
    await office.stock('W3', ['W-9', 5]);
    const { id, picker } = await pickerOf('walk', ['W1', 1], ['W2', 2], ['W3', 3]);
    await picker.answer('ScanLocation', { location: 'W-9', progress: { done: 0, total: 3 } }, { skip: true });
    await picker.pick('W-2', 'W2', '2');
    expect((await office.readOrder(id)).status).toBe('PICKING');
    await picker.pick('W-10', 'W1', '1');
    await picker.pick('W-9', 'W3', '3');
    await picker.stage();
    expect(await office.readOrder(id)).toEqual({
      status: 'PICKED',
      lines: ['1', '2', '3'].map((picked) => ({ picked, short: '0' })),
    });
  });

  test('short pick: 9 asked, 4 found, none elsewhere', async () => {
    await office.stock('S1', ['S-1', 9]);
    const { id, picker } = await pickerOf('short', ['S1', 9]);
    await picker.answer('ScanLocation', {}, { code: 'S-1' });
    await picker.answer('ScanItem', {}, { code: 'S1' });
    await picker.isRefused({ quantity: '10' }, /At most 9/);
    await picker.isRefused({ quantity: '-1' }, /Enter a quantity/);
    await picker.isRefused({ quantity: '3.9999999' }, /6 decimal places/);
    await picker.answer('ConfirmQuantity', { quantity: '9' }, { quantity: '4', reason: 'Only four here' });
    await picker.stage();
    expect(await office.readOrder(id)).toEqual({ status: 'PICKED', lines: [{ picked: '4', short: '5' }] });
    expect(await office.level('S1', 'S-1')).toMatchObject({ onHand: '5', reserved: '0' });
    expect(await findId('stockCounts', { location: { eq: 'S-1' } })).toBeDefined();
  });

  test('fetches the rest from another bin, and blocks what is not there', async () => {
    await office.stock('R1', ['S-2', 6], ['S-3', 6], ['S-4', 6]);
    const { id, picker } = await pickerOf('again', ['R1', 5]);
    await picker.pick('S-2', 'R1', '5', { taken: { quantity: 2 } });
    await picker.answer('ScanLocation', { location: 'S-3', quantity: '3' }, { code: 'S-3' });
    await picker.answer('ScanItem', {}, { missing: true });
    await picker.pick('S-4', 'R1', '3');
    await picker.stage();
    expect((await office.readOrder(id)).lines).toEqual([{ picked: '5', short: '0' }]);
    expect(await office.level('R1', 'S-3')).toEqual({ onHand: '6', reserved: '0', available: '3', blocked: '3' });
  });

  test('refuses each wrong scan, and books nothing for it', async () => {
    const gtin = '09521234567899';
    const lots = [
      ['L-1', 4, { lot: 'Y7', expiresOn: '2060-03-15' }],
      ['L-1', 4, { lot: 'L8', expiresOn: '2060-06-30' }],
    ];
    await office.stock({ sku: 'L1', barcodes: [gtin.slice(1)] }, ...lots);
    const { picker } = await pickerOf('lots', ['L1', 1], ['L1', 1]);
    await picker.isRefused({ code: 'A-01-01' }, /Wrong location: you scanned A-01-01. Go to L-1/);
    await picker.isRefused({ code: 'Lß1' }, /German/);
    await picker.answer('ScanLocation', {}, { code: ']C0L-1' });
    await picker.isRefused({ code: 'MUG-BLUE' }, /Wrong item: this is Stoneware mug/);
    await picker.isRefused({ code: '19521234567896' }, /No item has the code/);
    await picker.isRefused({ code: `01${gtin}10L8` }, /Wrong lot: this is L8. Take the lot Y7/);
    await picker.isRefused({ code: `01${gtin}17600630` }, /Wrong lot: this expires on 2060-06-30/);
    await picker.isRefused({ code: `01${gtin}10Z7` }, /German/);
    await picker.isRefused({ code: `01${gtin}10Y717600315` }, /separator/);
    await picker.isRefused({ code: `01${gtin}17281340` }, /not a date/);
    expect(await office.level('L1', 'L-1')).toMatchObject({ onHand: '8', reserved: '2' });
    await picker.answer('ScanItem', { lot: 'Y7' }, { code: `${GS}01${gtin}10Y7${GS}17600315` });
    await picker.answer('ConfirmQuantity', {}, { quantity: 1 });
    await picker.pick('L-1', 'L1', '1', { code: gtin });
    await picker.stage();
  });

  test('has goods put back whose lot expired while they were in hand', async () => {
    await office.stock('E1', ['E-1', 3, { lot: 'old', expiresOn: '2060-01-01' }], ['E-2', 3, { lot: 'new' }]);
    const { picker } = await pickerOf('expiry', ['E1', 2]);
    await picker.answer('ScanLocation', {}, { code: 'E-1' });
    await picker.answer('ScanItem', {}, { code: 'E1' });
    await office.change('updateLot', { sku: 'E1', lot: 'old', expiresOn: '2020-01-01' });
    await picker.seesNewStep();
    await picker.answer('PutBack', { location: 'E-1', reason: 'Lot expired' }, {});
    await picker.pick('E-2', 'E1', '2');
    await picker.stage();
    expect(await office.level('E1', 'E-1')).toMatchObject({ onHand: '3', reserved: '0' });
  });

  test('takes serial numbers in any order', async () => {
    await office.stock({ sku: 'N1', tracksSerials: true }, ['N-1', 3, { serials: ['n1', 'n2', 'n3'] }]);
    const { picker } = await pickerOf('serials', ['N1', 2]);
    await picker.answer('ScanLocation', {}, { code: 'N-1' });
    await picker.isRefused({ code: 'N1' }, /serial number/);
    await picker.answer('ScanItem', { serial: 'n1' }, { code: 'n2' });
    await picker.answer('ConfirmQuantity', {}, { quantity: 1 });
    await picker.pick('N-1', 'N1', '1', { code: 'n3' });
    await picker.stage();
    const where = { sku: { eq: 'N1' }, location: { eq: 'N-1' } };
    expect((await office.client.query('balances', { where }, { nodes: { serial: true } })).nodes).toEqual([
      { serial: 'n1' },
    ]);
  });

  test('a cancelled order ends the work, and its picker is led to put back what they took', async () => {
    await office.stock('C1', ['C-1', 2, { lot: 'A' }], ['C-3', 5, { lot: 'B' }]);
    await office.stock({ sku: 'C3', tracksSerials: true }, ['C-3', 2, { serials: ['c1', 'c2'] }]);
    await office.stock('C2', ['C-4', 5]);
    const { id, workflowId, picker } = await pickerOf('cancelled', ['C1', 3], ['C3', 1], ['C2', 3]);
    await picker.pick('C-1', 'C1', '2');
    await picker.pick('C-3', 'C1', '1');
    await picker.pick('C-3', 'C3', '1', { code: 'c2' });
    const delivered = { workflows: { workflowId: true, outcome: true } };
    const { workflows } = await office.client.mutate('cancelOrder', { id }, delivered);
    expect(workflows).toContainEqual({ workflowId, outcome: expect.stringMatching(/SIGNALLED|PENDING/) });
    await ended(workflowId);
    expect(await picker.openWork()).toEqual([]);
    await expect(picker.send({ code: 'C-4' })).rejects.toMatchObject({ code: 'STALE_STEP' });
    expect(await office.level('C2')).toMatchObject({ onHand: '5', reserved: '0' });
    expect(await office.level('C1', workflowId)).toMatchObject({ onHand: '3', reserved: '0' });

    await eventually(async () => (await new FloorWorker(person, `PutBack_OrderCancel_${id}`).openWork()).length);
    const back = await claim(`PutBack_OrderCancel_${id}`);
    await back.isRefused({ code: 'C2' }, /Wrong item/);
    await back.answer('ScanPickedItem', { lot: 'A', quantity: '2', progress: { done: 0, total: 3 } }, { code: 'C1' });
    await back.isRefused({ code: 'STAGING' }, /not a location to store/);
    await back.answer('ScanPutAway', { location: 'C-1' }, { code: 'C-1' });
    await back.answer('ScanPickedItem', { lot: 'B', quantity: '1' }, { code: 'C1' });
    await back.answer('ScanPutAway', { location: 'C-3' }, { code: 'C-4' });
    await back.isRefused({ code: 'c1' }, /Wrong piece: take c2/);
    await back.answer('ScanPickedItem', { serial: 'c2' }, { code: 'c2' });
    await back.answer('ScanPutAway', { location: 'C-3' }, { code: 'C-3' });
    expect(back.finished).toBe(true);
    expect([await office.level('C1'), await office.level('C3', 'C-3')]).toMatchObject([
      { onHand: '7', reserved: '0' },
      { available: '2' },
    ]);
    expect(await office.level('C1', 'STAGING')).toMatchObject({ onHand: '0' });
    expect(await whoBooked('C1', 'PICK', 'TRANSFER')).toEqual(new Set([person.id]));
  });

  test('any picker puts back an order that was staged, and nothing is booked for goods that have gone', async () => {
    await office.stock('P1', ['P-1', 5]);
    const { id, picker } = await pickerOf('staged', ['P1', 1], ['P1', 2]);
    await picker.pick('P-1', 'P1', '1');
    await picker.pick('P-1', 'P1', '2');
    await picker.stage();
    await office.client.mutate('cancelOrder', { id }, { __typename: true });
    await office.change('moveStock', { sku: 'P1', from: 'STAGING', to: 'P-1', quantity: 3 });
    const back = await FloorWorker.claim(await system.admin.addUser(['picker']), `PutBack_OrderCancel_${id}`);
    await back.answer('ScanPickedItem', { location: 'STAGING', quantity: '1' }, { missing: true });
    await back.isRefused({ code: 'P1' }, /"STAGING" has 0 of "P1" free/);
    await office.change('moveStock', { sku: 'P1', from: 'P-1', to: 'STAGING', quantity: 2 });
    await back.answer('ScanPickedItem', { quantity: '2' }, { code: 'P1' });
    expect(await office.level('P1', 'STAGING')).toMatchObject({ onHand: '0' });
    await back.answer('ScanPutAway', {}, { leave: true });
    expect(back.finished).toBe(true);
    expect(await office.level('P1', 'STAGING')).toMatchObject({ onHand: '2' });
  });

  test('ends when the order is finished from outside, and releases its stock when the run is cancelled', async () => {
    await office.stock('O1', ['O-1', 5]);
    const [first, second] = [await pickerOf('finished', ['O1', 1]), await pickerOf('run cancelled', ['O1', 1])];
    await office.client.mutate('finishPicking', { id: first.id }, { __typename: true });
    await ended(first.workflowId);
    await temporal.workflow.getHandle(second.workflowId).cancel();
    await expect(ended(second.workflowId)).rejects.toThrow(/cancel/i);
    expect((await office.level('O1')).reserved).toBe('0');
  });

  test('a long round goes on in a new run, with the same picker', async () => {
    await office.stock('H1', ['H-1', 5]);
    const { id, workflowId, picker } = await pickerOf('long', ['H1', 1], ['H1', 2]);
    const handle = temporal.workflow.getHandle(workflowId);
    const firstRunId = (await handle.describe()).runId;
    // The server suggests a new run at 4 MiB of history.
    for (let count = 0; count < 10; count++) await handle.signal('filler', 'x'.repeat(450_000));
    await picker.pick('H-1', 'H1', '1');
    expect((await handle.describe()).runId).not.toBe(firstRunId);
    expect(picker.step.properties.progress).toEqual({ done: 1, total: 2 });
    await picker.pick('H-1', 'H1', '2');
    await picker.stage();
    expect((await office.readOrder(id)).status).toBe('PICKED');
  });
});

describe('receiving', () => {
  async function receiverOf(reference, lines) {
    const id = await office.create('InboundDelivery', { reference, lines });
    const status = async () => (await office.client.query('inboundDelivery', { id }, { status: true })).status;
    return { status, receiver: await claim(`Receiving_InboundDeliveryCreate_${id}`) };
  }

  test('books what a GS1 label says, puts it away, and closes the delivery', async () => {
    await office.stock({ sku: 'G1', barcodes: ['9521234111115'], tracksLots: true }, ['G-1', 1, { lot: 'A' }]);
    await office.create('Location', { code: 'G-2' });
    const { status, receiver } = await receiverOf('labels', [{ sku: 'G1', quantity: 10 }]);
    await receiver.isRefused({ code: 'MUG-BLUE' }, /not on this delivery/);
    await receiver.isRefused({ code: '010952123411111517281340' }, /not a date/);
    await receiver.answer(
      'ScanDeliveryItem',
      { expected: [{ remaining: '10' }] },
      { code: '(02)09521234111115(37)6(17)600200(10)B' },
    );
    await receiver.isRefused({ quantity: 11 }, /has 10 of "G1" to come/);
    await receiver.answer('EnterReceipt', { quantity: '6', lot: 'B', expiresOn: '2060-02-29' }, { quantity: 6 });
    expect(await office.level('G1', 'RECEIVING')).toMatchObject({ onHand: '6' });
    await receiver.isRefused({ code: 'STAGING' }, /not a location to store/);
    await receiver.answer('ScanPutAway', { location: 'G-1' }, { code: 'G-2' });

    await receiver.answer('ScanDeliveryItem', { expected: [{ remaining: '4' }] }, { code: 'G1' });
    await receiver.isRefused({ quantity: 4 }, /Lot: This is required/);
    await receiver.answer('EnterReceipt', {}, { quantity: 5, lot: 'A', remark: 'excess' });
    await receiver.answer('ScanPutAway', {}, { code: 'G-1' });
    expect([receiver.finished, await status()]).toEqual([true, 'CLOSED']);
    const fields = { nodes: { location: true, lot: true, expiresOn: true, onHand: true } };
    const query = { where: { sku: { eq: 'G1' } }, orderBy: [{ field: 'location' }] };
    expect((await office.client.query('balances', query, fields)).nodes).toEqual([
      { location: 'G-1', lot: 'A', expiresOn: null, onHand: '6' },
      { location: 'G-2', lot: 'B', expiresOn: '2060-02-29', onHand: '6' },
    ]);
  });

  test('blocks damaged goods, takes serial numbers, and can close short', async () => {
    await office.stock('D1');
    await office.stock({ sku: 'D2', tracksSerials: true });
    const { status, receiver } = await receiverOf('damage', [
      { sku: 'D1', quantity: 5, lot: 'X' },
      { sku: 'D2', quantity: 2 },
    ]);
    await receiver.answer('ScanDeliveryItem', {}, { code: 'D1' });
    await receiver.answer('EnterReceipt', { lot: 'X' }, { quantity: 2, remark: 'damaged' });
    await receiver.answer('ScanPutAway', { location: null }, { leave: true });
    await receiver.answer('ScanDeliveryItem', {}, { code: 'D2' });
    await receiver.answer('EnterReceipt', {}, { serial: 'd-1' });
    await receiver.answer('ScanPutAway', { serial: 'd-1' }, { code: 'R-02-02' });
    for (const answer of [{ resume: true }, {}]) {
      await receiver.answer('ScanDeliveryItem', {}, { done: true });
      await receiver.answer('ConfirmShortDelivery', { expected: [{ remaining: '3' }, { remaining: '1' }] }, answer);
    }
    expect(await status()).toBe('CLOSED');
    expect(await whoBooked('D2', 'RECEIVE', 'TRANSFER')).toEqual(new Set([person.id]));
    expect(await office.level('D1', 'RECEIVING')).toMatchObject({ onHand: '2', blocked: '2' });
    expect(await office.level('D2', 'R-02-02')).toMatchObject({ available: '1' });
  });
});

test('a pick that takes a bin below its minimum has it refilled to its maximum', async () => {
  await office.stock('F1', ['F-1', 6], ['F-8', 5], ['F-9', 50]);
  await office.create('ReplenishmentRule', { sku: 'F1', location: 'F-1', minimum: 5, maximum: 12 });
  const { picker } = await pickerOf('refill', ['F1', 2]);
  await picker.pick('F-1', 'F1', '2');
  const id = await findId('replenishmentOrders', { sku: { eq: 'F1' } });
  const driver = await claim(`Replenishment_ReplenishmentOrderCreate_${id}`);
  await driver.pick('F-8', 'F1', '5', { taken: { quantity: 4 } });
  await driver.isRefused({ code: 'F-9' }, /Wrong location/);
  await driver.answer('ScanDestination', { location: 'F-1', quantity: '4' }, { code: 'F-1' });
  for (const quantity of ['3', '1']) {
    await driver.pick('F-9', 'F1', quantity);
    await driver.answer('ScanDestination', {}, { code: 'F-1' });
  }
  expect(driver.finished).toBe(true);
  expect(await office.level('F1', 'F-1')).toMatchObject({ onHand: '12' });
  expect(await whoBooked('F1', 'REPLENISH')).toEqual(new Set([person.id]));
  expect(await office.client.query('replenishmentOrder', { id }, { status: true })).toEqual({ status: 'COMPLETED' });
});

test('the work list follows a change of priority or due time, and the claim stays', async () => {
  await office.stock('U1', ['U-1', 9]);
  await office.create('Location', { code: 'U-2' });
  const dueAt = '2060-01-01T00:00:00.000Z';
  for (const [flow, kind, input, change] of [
    ['Picking', 'Order', { reference: 'urgent', lines: [{ sku: 'U1', quantity: 1 }] }, { dueAt }],
    ['Counting', 'StockCount', { location: 'U-1' }, { priority: 1 }],
    ['Replenishment', 'ReplenishmentOrder', { sku: 'U1', location: 'U-2', quantity: 1 }, { priority: 2 }],
  ]) {
    const id = await office.create(kind, input);
    const workflowId = `${flow}_${kind}Create_${id}`;
    await claim(workflowId);
    await office.change(`update${kind}`, { id, ...change });
    const [[field, value]] = Object.entries(change);
    const where = { workflowId: { eq: workflowId }, assigneeId: { eq: person.id }, [field]: { eq: value } };
    const count = async () => (await office.client.query('openWork', { where }, { totalCount: true })).totalCount;
    expect(await eventually(count)).toBe(1);
  }
});

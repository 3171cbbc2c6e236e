// What the picking, refill and put-back flows do when the warehouse changes under them.
import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { backOffice, FloorWorker } from './floor.js';

let system, office, ada, ben, connection, temporal;

beforeAll(async () => {
  system = await startSystem();
  office = backOffice(system.admin);
  ada = await system.admin.addUser(['picker', 'replenisher'], 'Ada');
  ben = await system.admin.addUser(['picker', 'replenisher'], 'Ben');
  connection = await Connection.connect({ address: system.address });
  temporal = new Client({ connection, namespace: system.namespace });
});

afterAll(async () => {
  await connection?.close();
  await system?.close();
});

const call = (name, id) => office.client.mutate(name, { id }, { __typename: true });
const run = (workflowId) => temporal.workflow.getHandle(workflowId);
const onHand = async (sku, location) => (await office.level(sku, location)).onHand;
const workOf = async (workflowId) =>
  (
    await office.client.query(
      'openWork',
      { where: { workflowId: { eq: workflowId } } },
      { nodes: { assignee: { id: true } } },
    )
  ).nodes;
const listed = (workflowId) => eventually(async () => (await workOf(workflowId))[0]);
const release = (caller, workflowId) =>
  caller.call('mutation ($workflowId: ID!) { releaseWork(workflowId: $workflowId) { key } }', { workflowId });

async function pickerOf(reference, ...lines) {
  const order = await office.order(reference, ...lines);
  return { ...order, picker: await FloorWorker.claim(ada, order.workflowId) };
}

/** The step's description in English and German. */
function noticeOf({ step: { inputSchema } }) {
  return [inputSchema.description, inputSchema['x-translations'].de[inputSchema.description]];
}

async function putBack(caller, id, sku, location) {
  const back = await FloorWorker.claim(caller, `PutBack_OrderCancel_${id}`);
  const [notice] = noticeOf(back);
  await back.answer('ScanPickedItem', { sku }, { code: sku });
  await back.answer('ScanPutAway', { location }, { code: location });
  expect(back.finished).toBe(true);
  return notice;
}

describe('a waiting order', () => {
  test('has no open run, and gets one with its priority when stock comes', async () => {
    await office.stock('W1');
    await office.create('Location', { code: 'W-1' });
    const id = await office.create('Order', { reference: 'waits', priority: 1, lines: [{ sku: 'W1', quantity: 2 }] });
    const workflowId = `Picking_OrderCreate_${id}`;
    await eventually(async () => (await office.readOrder(id)).lines[0].short === '2');
    await run(workflowId).result();
    expect(await workOf(workflowId)).toEqual([]);

    await office.change('receiveStock', { sku: 'W1', location: 'W-1', quantity: 2 });
    const picker = await FloorWorker.claim(ada, workflowId);
    expect((await run(workflowId).describe()).priority.priorityKey).toBe(1);
    await picker.pick('W-1', 'W1', '2');
    await picker.stage();
  });

  test('is what one becomes whose only line is not there', async () => {
    await office.stock('M1', ['M-1', 1]);
    const { id, workflowId, picker } = await pickerOf('missing', ['M1', 1]);
    await picker.answer('ScanLocation', {}, { code: 'M-1' });
    await picker.answer('ScanItem', {}, { missing: true });
    expect([picker.finished, (await office.readOrder(id)).status]).toEqual([true, 'OPEN']);
    await office.change('receiveStock', { sku: 'M1', location: 'M-1', quantity: 1 });
    await (await FloorWorker.claim(ada, workflowId)).pick('M-1', 'M1', '1');
  });

  test('is what a held one is, until the hold ends', async () => {
    await office.stock('H1', ['H-1', 1]);
    const { id, workflowId } = await pickerOf('held', ['H1', 1]);
    await call('holdOrder', id);
    await run(workflowId).result();
    expect(await workOf(workflowId)).toEqual([]);
    await call('unholdOrder', id);
    await (await FloorWorker.claim(ben, workflowId)).pick('H-1', 'H1', '1');
  });
});

describe('the plan', () => {
  test('is the present one at the claim, after stock came, lines changed and a lot was blocked', async () => {
    await office.stock('X', ['P-1', 5, { lot: 'bad', expiresOn: '2060-01-01' }], ['P-2', 5, { lot: 'good' }]);
    await office.stock('Y');
    const { id, workflowId } = await office.order('present', ['X', 1], ['Y', 1]);
    await listed(workflowId);
    await office.change('receiveStock', { sku: 'Y', location: 'P-2', quantity: 1 });
    await office.change('updateOrder', {
      id,
      lines: [
        { sku: 'X', quantity: 3 },
        { sku: 'Y', quantity: 1 },
      ],
    });
    await office.change('updateLot', { sku: 'X', lot: 'bad', blockReason: 'Recall' });
    const picker = await FloorWorker.claim(ada, workflowId);
    expect(picker.step.properties.location).toBe('P-2');
    await picker.pick('P-2', 'Y', '1');
    await picker.pick('P-2', 'X', '3');
    await picker.stage();
    expect(await office.readOrder(id)).toMatchObject({ status: 'PICKED', lines: [{ picked: '3' }, { picked: '1' }] });
  });

  test('tells a walking picker at once why a reservation has gone, in their language', async () => {
    await office.stock('T1', ['T-1', 2], ['T-2', 2]);
    const { picker } = await pickerOf('cut', ['T1', 2]);
    const { id } = await office.client.query('location', { code: 'T-1' }, { id: true });
    await office.change('updateLocation', { id, pickable: false });
    await picker.seesNewStep();
    expect(noticeOf(picker)).toEqual(['The location may no longer be used.', expect.stringContaining('Lagerplatz')]);
    await picker.pick('T-2', 'T1', '2');
  });

  test('takes in what arrives while the picker walks to staging', async () => {
    await office.stock('L1', ['L-1', 1]);
    const { id, workflowId, picker } = await pickerOf('late', ['L1', 2]);
    await picker.pick('L-1', 'L1', '1');
    const arrival = { sku: 'L1', location: 'L-1', quantity: 1 };
    await office.change('receiveStock', arrival, { workflows: { outcome: true } });
    await picker.answer('ScanStaging', {}, { code: 'STAGING' });
    const again = await FloorWorker.claim(ada, workflowId);
    await again.pick('L-1', 'L1', '1');
    await again.stage();
    expect(await office.readOrder(id)).toEqual({ status: 'PICKED', lines: [{ picked: '2', short: '0' }] });
  });

  test('leaves a short order PICKED again when what came for it is withdrawn', async () => {
    await office.stock('B1', ['B-1', 1]);
    const { id, workflowId, picker } = await pickerOf('withdrawn', ['B1', 2]);
    await picker.pick('B-1', 'B1', '1');
    await picker.stage();
    await office.change('receiveStock', { sku: 'B1', location: 'B-1', quantity: 1, lot: 'L' });
    await listed(workflowId);
    expect((await office.readOrder(id)).status).toBe('PICKING');
    await office.change('updateLot', { sku: 'B1', lot: 'L', blockReason: 'Recall' });
    await run(workflowId).result();
    expect((await office.readOrder(id)).status).toBe('PICKED');
  });

  test('names the slot of a pallet', async () => {
    await office.create('Location', { code: 'S-1' });
    await office.create('Location', { code: 'PALLET', kind: 'CONTAINER', parent: 'S-1' });
    await office.stock('S1', ['PALLET', 1]);
    const { picker } = await pickerOf('pallet', ['S1', 1]);
    expect(picker.step.properties).toMatchObject({ location: 'PALLET', slot: 'S-1' });
  });

  test('ends when the order is picked, finished and shipped through the API', async () => {
    await office.stock('A1', ['A-1', 1]);
    const { id, workflowId } = await pickerOf('api', ['A1', 1]);
    const { picks } = await office.client.query('order', { id }, { picks: { id: true } });
    await office.change('executeMovement', picks[0]);
    for (const name of ['finishPicking', 'shipOrder']) await call(name, id);
    await run(workflowId).result();
    expect(await workOf(workflowId)).toEqual([]);
  });
});

test('a count does not write off what a picker has in hand and has not confirmed yet', async () => {
  await office.stock('K1', ['K-1', 10]);
  const { picker } = await pickerOf('counted', ['K1', 4]);
  await picker.answer('ScanLocation', {}, { code: 'K-1' });
  await picker.answer('ScanItem', {}, { code: 'K1' });
  const id = await office.create('StockCount', { location: 'K-1' });
  const count = office.change('completeStockCount', { id, lines: [{ sku: 'K1', quantity: 6 }] });
  await expect(count).rejects.toMatchObject({ code: 'CONFLICT' });
  await picker.answer('ConfirmQuantity', {}, { quantity: 4 });
  expect(await onHand('K1', 'K-1')).toBe('6');
});

describe('the carrier', () => {
  test('passes on with the work, and whoever has it then is led to put everything back', async () => {
    await office.stock('C1', ['C-1', 5]);
    await office.stock('C2', ['C-2', 5]);
    const { id, workflowId, picker } = await pickerOf('handed over', ['C1', 2], ['C2', 1]);
    await picker.pick('C-1', 'C1', '2');
    await release(ada, workflowId);
    const next = await FloorWorker.claim(ben, workflowId);
    await next.answer('ScanLocation', { carrier: 'Ada, C-1', carried: '2 × C1' }, { code: 'C-2' });
    await next.answer('ScanItem', { location: 'C-2' }, { code: 'C2' });

    await call('cancelOrder', id);
    await next.seesNewStep();
    expect(noticeOf(next)).toEqual(['The order was cancelled.', 'Der Auftrag wurde storniert.']);
    await next.answer('PutBack', { sku: 'C2', location: 'C-2' }, {});
    expect(next.finished).toBe(true);
    expect(await listed(`PutBack_OrderCancel_${id}`)).toEqual({ assignee: { id: ben.id } });
    expect(await putBack(ben, id, 'C1', 'C-1')).toBe('The order was cancelled.');
    expect([await onHand('C1', 'C-1'), await onHand('C2', 'C-2')]).toEqual(['5', '5']);
  });

  test('of a cancelled refill is emptied by its driver', async () => {
    await office.stock('R1', ['R-9', 64]);
    await office.create('Location', { code: 'R-1' });
    const id = await office.create('ReplenishmentOrder', { sku: 'R1', location: 'R-1', quantity: 12 });
    const driver = await FloorWorker.claim(ada, `Replenishment_ReplenishmentOrderCreate_${id}`);
    await driver.pick('R-9', 'R1', '12');
    expect([await onHand('R1', 'R-9'), await onHand('R1', 'R-1')]).toEqual(['52', '0']);
    await call('cancelReplenishmentOrder', id);
    await run(driver.workflowId).result();
    expect(await putBack(ada, id, 'R1', 'R-9')).toBe('The refill was cancelled.');
    expect(await onHand('R1', 'R-9')).toBe('64');
  });

  test.for(['cancel', 'terminate'])('is emptied after an operator has called %s on its run', async (end) => {
    await office.stock(end, [`${end}-1`, 2]);
    const { id, workflowId, picker } = await pickerOf(end, [end, 2]);
    await picker.pick(`${end}-1`, end, '2');
    await run(workflowId)[end]();
    expect(await putBack(ada, id, end, `${end}-1`)).toBe('The work that took these goods was ended.');
    expect(await onHand(end, `${end}-1`)).toBe('2');
  });
});

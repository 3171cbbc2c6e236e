import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { backOffice, FloorWorker } from './floor.js';

let system, office, person;

beforeAll(async () => {
  system = await startSystem();
  office = backOffice(system.admin);
  person = await system.admin.addUser(['receiver', 'picker']);
  await office.create('Location', { code: 'HALL', kind: 'AREA' });
  for (const code of ['R-1', 'R-2']) await office.create('Location', { code, parent: 'HALL', capacity: 1 });
  await office.create('Location', { code: 'BIN', parent: 'HALL' });
});
afterAll(() => system?.close());

const onHand = async (sku, location) => (await office.level(sku, location)).onHand;

async function receiverOf(reference, lines, more) {
  const id = await office.create('InboundDelivery', { reference, lines, ...more });
  return Object.assign(await FloorWorker.claim(person, `Receiving_InboundDeliveryCreate_${id}`), { id });
}

test('pallets are received as announced, by their label or by counting, and each is put away with one scan', async () => {
  const [announced, labelled, mixed] = ['095212340000000020', '095212340000000037', '395212340000000014'];
  await office.stock({ sku: 'P1', barcodes: ['9521234111115'] });
  await office.stock('P2');
  const receiver = await receiverOf('pallets', [
    { sku: 'P1', quantity: 10, sscc: announced },
    { sku: 'P1', quantity: 6 },
    { sku: 'P2', quantity: 3, sscc: mixed },
  ]);
  await receiver.answer('ScanDeliveryItem', {}, { code: `]C100${announced}` });
  await receiver.answer('ConfirmPallet', { expected: [{ sku: 'P1', remaining: '10' }] }, {});
  await receiver.isRefused({ code: 'HALL' }, /HALL is an area/);
  await receiver.answer('ScanContainerSlot', { location: 'R-1', contents: [{ quantity: '10' }] }, { code: 'R-1' });
  await receiver.isRefused({ code: `00${announced}` }, /received already/);

  await receiver.answer('ScanDeliveryItem', {}, { code: `(00)${labelled}(02)09521234111115(37)6` });
  await receiver.answer('EnterReceipt', { quantity: '6' }, { quantity: 6 });
  await receiver.isRefused({ code: 'R-1' }, /slot is full/);
  await receiver.answer('ScanContainerSlot', { container: labelled, location: 'R-2' }, { code: 'R-2' });

  await receiver.answer('ScanDeliveryItem', {}, { code: mixed });
  await receiver.answer('ConfirmPallet', {}, { count: true });
  await receiver.answer('ScanPalletItem', {}, { code: 'P2' });
  await receiver.answer('EnterReceipt', {}, { quantity: 2 });
  await receiver.answer('ScanPalletItem', { expected: [{ remaining: '1' }] }, { done: true });
  await receiver.answer('ScanContainerSlot', {}, { code: 'BIN' });
  expect(receiver.step.properties.expected).toMatchObject([{ sku: 'P2', remaining: '1' }]);
  expect([await onHand('P1', 'R-1'), await onHand('P1', 'R-2'), await onHand('P2', mixed)]).toEqual(['10', '6', '2']);
});

test('another lot than announced needs a remark, and an item that tracks expiry needs its date', async () => {
  await office.stock({ sku: 'L1', tracksExpiry: true });
  const receiver = await receiverOf('lots', [{ sku: 'L1', quantity: 2, lot: 'A' }]);
  await receiver.answer('ScanDeliveryItem', {}, { code: 'L1' });
  await receiver.isRefused({ quantity: 2 }, /Expires on: This is required/);
  const receipt = { quantity: 2, lot: 'B', expiresOn: '2090-01-01' };
  await receiver.isRefused(receipt, /lot was not announced/);
  await receiver.answer('EnterReceipt', { lot: 'A' }, { ...receipt, remark: 'otherLot' });
  await receiver.answer('ScanPutAway', { lot: 'B' }, { code: 'BIN' });
  expect([receiver.finished, await onHand('L1', 'BIN')]).toEqual([true, '2']);
});

const openPutAways = async (location) => {
  const where = { location: { eq: location }, status: { eq: 'OPEN' } };
  return (await office.client.query('putAways', { where }, { nodes: { id: true } })).nodes;
};

async function claimPutAway(location) {
  const { id } = await eventually(async () => (await openPutAways(location))[0]);
  return await FloorWorker.claim(person, `PutAway_PutAwayCreate_${id}`);
}

test('goods that are left on the dock become put-away work, which ends with the last of them', async () => {
  await office.stock('W1');
  const receiver = await receiverOf('left', [{ sku: 'W1', quantity: 5 }]);
  await receiver.answer('ScanDeliveryItem', {}, { code: 'W1' });
  await receiver.answer('EnterReceipt', {}, { quantity: 5 });
  expect(await openPutAways('RECEIVING')).toEqual([]);
  await receiver.answer('ScanPutAway', {}, { leave: true });

  const helper = await claimPutAway('RECEIVING');
  await helper.isRefused({ code: 'P1' }, /not waiting here/);
  for (const [waiting, quantity] of [
    ['5', '3'],
    ['2', '2'],
  ]) {
    await helper.answer('ScanWaitingItem', { waiting: [{ sku: 'W1', quantity: waiting }] }, { code: 'W1' });
    await helper.answer('ConfirmTaken', { quantity: waiting }, { quantity });
    expect(await onHand('W1', helper.workflowId)).toBe(quantity);
    await helper.answer('ScanPutAway', { quantity }, { code: 'BIN' });
  }
  expect([helper.finished, await onHand('W1', 'BIN'), await openPutAways('RECEIVING')]).toEqual([true, '5', []]);
});

test('a pallet in hand when its delivery is cancelled is put away by the next person', async () => {
  const sscc = '195212345678999994';
  await office.stock('W2');
  const receiver = await receiverOf('cancelled', [{ sku: 'W2', quantity: 5, sscc }]);
  await receiver.answer('ScanDeliveryItem', {}, { code: sscc });
  await receiver.answer('ConfirmPallet', {}, {});
  await office.client.mutate('cancelInboundDelivery', { id: receiver.id }, { __typename: true });

  const helper = await claimPutAway(sscc);
  await helper.answer('ScanWaitingContainer', { location: 'RECEIVING' }, { code: `00${sscc}` });
  await helper.answer('ScanContainerSlot', {}, { code: 'BIN' });
  expect([helper.finished, await onHand('W2', 'BIN')]).toEqual([true, '5']);
});

test('put-away work goes when someone else moves the goods, and goods that are not there are counted', async () => {
  await office.create('Location', { code: 'DOOR', kind: 'DOCK' });
  await office.stock('W3', ['DOOR', 1]);
  const idle = await claimPutAway('DOOR');
  await office.change('moveStock', { sku: 'W3', from: 'DOOR', to: 'BIN', quantity: 1 });
  await eventually(async () => (await idle.openWork()).length === 0);

  await office.change('receiveStock', { sku: 'W3', location: 'DOOR', quantity: 1 });
  const helper = await claimPutAway('DOOR');
  await helper.answer('ScanWaitingItem', {}, { missing: true });
  const counts = await office.client.query('stockCounts', {}, { nodes: { location: true } });
  expect([helper.finished, counts.nodes]).toEqual([true, [{ location: 'DOOR' }]]);
});

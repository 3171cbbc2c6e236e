import { expect, test } from 'vitest';
import { ORDER, PICKS, refusal, setTime, useWarehouse } from '../support/warehouse.js';

let w;
let api;
useWarehouse((warehouse, server) => ([w, api] = [warehouse, server]));

const FULL = '{ onHand reserved available blocked expired }';
const at = (location, quantity, more) => ({ sku: 'A', location, quantity, ...more });
const onHand = async (location) => (await w.stock('A', location)).onHand;

test.each([
  ['0', 'more than 0'],
  ['-1', 'more than 0'],
  ['1,5', 'plain decimal'],
  ['1e3', 'plain decimal'],
  ['', 'plain decimal'],
  ['0.0000001', 'at most 6 decimal places'],
  ['1000000000', 'at most 999999999.999999'],
  [0.5, 'sent as a string'],
])('the quantity %j is refused', async (quantity, reason) => {
  await expect(w.receive('A', 'B1', quantity)).rejects.toMatchObject(refusal('BAD_USER_INPUT', reason));
  expect(await w.list('ledger', {}, '{ id }')).toEqual([]);
});

test('totals stay exact beyond what a JavaScript number holds', async () => {
  for (let index = 0; index < 11; index++) {
    await w.receive('A', 'B1', '999999999.999999', { lot: `L${index}` });
  }
  expect(await onHand()).toBe('10999999999.999989');
  await expect(w.receive('A', 'B1', 1, { lot: 'L0' })).rejects.toMatchObject(
    refusal('BAD_USER_INPUT', 'can hold at most'),
  );
});

test('what does not exist is named', async () => {
  await expect(w.receive('Z', 'B1', 1)).rejects.toMatchObject(refusal('NOT_FOUND', 'no item "Z"'));
  await expect(w.stock('A', 'Z')).rejects.toMatchObject(refusal('NOT_FOUND', 'no location "Z"'));
  await expect(w.receive('A', 'B1', 1, { unit: 'crate' })).rejects.toThrow('no unit "crate". It has: each');
  await expect(w.receive('A', 'B1', 1, { expiresOn: '2027-02-29' })).rejects.toThrow('input.expiresOn: must be a date');
  expect(await onHand('STAGING')).toBe('0');
});

test('the database refuses to change the ledger', async () => {
  await w.receive('A', 'B1', 1);
  const { db } = api.database;
  await expect(db.updateTable('ledger').set({ quantity: 2 }).execute()).rejects.toThrow('append-only');
  await expect(db.deleteFrom('ledger').execute()).rejects.toThrow('append-only');
});

test('a lot has one expiry date, and which lot is meant is never guessed', async () => {
  setTime('2028-01-01');
  await w.receive('A', 'B1', 2, { lot: 'L1', expiresOn: '2028-03-01' });
  await w.receive('A', 'B1', 1, { lot: 'L1' });
  await expect(w.receive('A', 'B1', 1, { lot: 'L1', expiresOn: '2028-04-01' })).rejects.toMatchObject(
    refusal('CONFLICT', 'expires on 2028-03-01'),
  );
  await w.receive('A', 'B1', 4, { lot: 'L2' });
  const move = (quantity, more) => w.change('moveStock', { sku: 'A', from: 'B1', to: 'B2', quantity, ...more });
  await expect(move(1)).rejects.toThrow('several lots (L1, L2)');
  await move(1, { lot: 'L2' });
  await move(6);
  expect(await w.list('balances', { orderBy: [{ field: 'lot' }] }, '{ location lot expiresOn onHand }')).toEqual([
    { location: 'B2', lot: 'L1', expiresOn: '2028-03-01', onHand: '3' },
    { location: 'B2', lot: 'L2', expiresOn: null, onHand: '4' },
  ]);
});

test('an item that tracks lots or expiry cannot be received without', async () => {
  await w.item('MILK', { tracksLots: true, tracksExpiry: true });
  await expect(w.receive('MILK', 'B1', 1)).rejects.toThrow('needs a lot');
  await expect(w.receive('MILK', 'B1', 1, { lot: 'L' })).rejects.toThrow('needs an expiry date');
});

test('a serial number is in one place, and a picker may take another piece', async () => {
  await w.item('TV', { tracksSerials: true });
  await expect(w.receive('TV', 'B1', 2, { serials: ['S1'] })).rejects.toThrow('need as many serial numbers, not 1');
  await expect(w.order(['TV', '0.5'])).rejects.toThrow('whole pieces');
  await w.receive('TV', 'B1', 3, { serials: ['S1', 'S2', 'S3'] });
  for (const location of ['B1', 'B2']) {
    await expect(w.receive('TV', location, 1, { serials: ['S2'] })).rejects.toMatchObject(
      refusal('CONFLICT', '"S2" is in'),
    );
  }
  await w.change('moveStock', { sku: 'TV', from: 'B1', to: 'B2', quantity: 1, serials: ['S3'] });
  const { id, picks } = await w.allocated(['TV', 1]);
  expect(picks).toMatchObject([{ serial: 'S1' }]);
  await expect(w.execute(picks[0].id, { serial: 'S3' })).rejects.toMatchObject({ code: 'CONFLICT' });
  await w.execute(picks[0].id, { serial: 'S2' });
  await w.change('shipOrder', id);
  expect(await w.list('balances', { orderBy: [{ field: 'serial' }] }, '{ serial }')).toEqual([
    { serial: 'S1' },
    { serial: 'S3' },
  ]);
  await w.receive('TV', 'B2', 1, { serials: ['S2'] });
});

test('blocked stock is not allocated, and reserved stock cannot be blocked, moved or removed', async () => {
  await w.receive('A', 'B1', 10);
  await w.change('blockStock', at('B1', 4, { blockReason: 'Damaged' }));
  expect((await w.allocated(['A', 10])).lines).toMatchObject([{ allocated: '6', short: '4' }]);
  expect(await w.stock('A', null, FULL)).toEqual({
    onHand: '10',
    reserved: '6',
    available: '0',
    blocked: '4',
    expired: '0',
  });
  const reserved = refusal('CONFLICT', 'Another 6 is reserved');
  await expect(w.change('blockStock', at('B1', 1, { blockReason: 'Wet' }))).rejects.toMatchObject(reserved);
  await expect(w.change('adjustStock', at('B1', -1, { reason: 'Lost' }))).rejects.toMatchObject(reserved);
  await expect(w.change('moveStock', { sku: 'A', from: 'B1', to: 'B2', quantity: 1 })).rejects.toMatchObject(reserved);
  await w.change('adjustStock', at('B1', -1, { reason: 'Scrapped', blockReason: 'Damaged' }));
  await w.change('unblockStock', at('B1', 2, { blockReason: 'Damaged' }));
  expect(await w.stock('A', null, FULL)).toMatchObject({ onHand: '9', reserved: '8', blocked: '1' });
});

test('a recalled lot loses its reservations until the block is lifted, and its history shows who got it', async () => {
  await w.receive('A', 'B1', 5, { lot: 'L' });
  const [first, second] = [await w.allocated(['A', 2]), await w.allocated(['A', 1])];
  await w.execute(first.picks[0].id);
  await w.change('shipOrder', first.id);
  const lot = await w.change('updateLot', { sku: 'A', lot: 'L', blockReason: 'Recall' }, '{ id }');
  expect(await w.stock('A', null, FULL)).toMatchObject({ onHand: '3', reserved: '0', blocked: '3' });
  await expect(w.execute(second.picks[0].id)).rejects.toMatchObject(refusal('CONFLICT', 'CANCELLED'));
  const where = { lotId: { eq: lot.id }, quantity: { ne: 0 } };
  expect(await w.list('ledger', { where }, '{ kind location quantity documentId }')).toEqual([
    { kind: 'RECEIVE', location: 'B1', quantity: '5', documentId: null },
    { kind: 'PICK', location: 'B1', quantity: '-2', documentId: first.id },
    { kind: 'PICK', location: 'STAGING', quantity: '2', documentId: first.id },
    { kind: 'SHIP', location: 'STAGING', quantity: '-2', documentId: first.id },
  ]);
  await w.change('updateLot', { sku: 'A', lot: 'L', blockReason: null });
  expect((await w.readOrder(second.id)).picks).toMatchObject([{ lot: 'L', quantity: '1' }]);
});

test('a planned movement reserves, and is executed or cancelled once', async () => {
  await w.receive('A', 'B1', 5);
  const plan = async () =>
    (await w.change('planMovement', { sku: 'A', from: 'B1', to: 'B2', quantity: 2 }, '{ id }'))[0].id;
  const [executed, cancelled] = [await plan(), await plan()];
  expect(await w.stock('A', 'B1')).toEqual({ onHand: '5', reserved: '4', available: '1' });
  await expect(w.execute(executed, { quantity: 3 })).rejects.toThrow('3 is too much');
  await w.execute(executed);
  await w.change('cancelMovement', { id: cancelled });
  for (const id of [executed, cancelled])
    await expect(w.execute(id)).rejects.toMatchObject(refusal('CONFLICT', 'PLANNED'));
  expect([await w.stock('A', 'B1'), await onHand('B2')]).toEqual([{ onHand: '3', reserved: '0', available: '3' }, '2']);
});

test('a pallet moves with its contents, and totals follow the tree', async () => {
  await w.location('DOCK', { kind: 'DOCK' });
  await w.location('PALLET', { kind: 'CONTAINER', parent: 'DOCK' });
  await w.location('BOX', { kind: 'CONTAINER', parent: 'PALLET' });
  await w.receive('A', 'BOX', 3, { lot: 'L' });
  await w.receive('A', 'PALLET', 4);
  expect([await onHand('DOCK'), await onHand('B1')]).toEqual(['7', '0']);
  const { id } = await w.allocated(['A', 7]);
  expect((await w.readOrder(id)).picks).toEqual([]);

  await expect(w.change('moveContainer', { container: 'PALLET', to: 'BOX' })).rejects.toThrow('inside itself');
  await expect(w.change('moveContainer', { container: 'B2', to: 'B1' })).rejects.toThrow('only a CONTAINER moves');
  await w.change('moveContainer', { container: 'PALLET', to: 'B1' });
  expect([await onHand('DOCK'), await onHand('B1')]).toEqual(['0', '7']);
  expect((await w.allocate(id)).lines).toMatchObject([{ allocated: '7' }]);
  const bin = await w.run('location', { code: 'B1' }, '{ childCount contents { sku onHand reserved } }');
  expect(bin).toEqual({ childCount: 1, contents: [{ sku: 'A', onHand: '7', reserved: '7' }] });
  expect(await w.list('balances', { where: { within: 'PALLET' } }, '{ id }')).toHaveLength(2);
  const carried = await w.list('ledger', { where: { lot: { eq: 'L' }, kind: { eq: 'CARRY' } } }, '{ reason }');
  expect(carried).toEqual([{ reason: 'PALLET moved to B1' }]);
});

test('picks come in walking order: by the nearest order given, then by code, numbers as numbers', async () => {
  await w.location('NEAR', { kind: 'AREA', walkOrder: 1 });
  const places = [
    ['N-10', { parent: 'NEAR' }],
    ['N-9', { parent: 'NEAR' }],
    ['Z', { walkOrder: 0 }],
    ['P', { kind: 'CONTAINER', parent: 'N-9' }],
  ];
  for (const [code, more] of places) await w.location(code, more);
  for (const code of ['B1', 'N-10', 'P', 'N-9', 'Z']) await w.receive('A', code, 1);
  const { id, picks } = await w.allocated(['A', 5]);
  expect(picks.map((pick) => pick.from)).toEqual(['Z', 'N-9', 'P', 'N-10', 'B1']);
  await w.change('moveContainer', { container: 'P', to: 'Z' });
  expect((await w.readOrder(id)).picks.map((pick) => pick.from)).toEqual(['Z', 'P', 'N-9', 'N-10', 'B1']);
});

test('a short pick is made up from another bin, and the missing stock waits for a count', async () => {
  await w.receive('A', 'B1', 5);
  await w.receive('A', 'B2', 5);
  const { id, picks } = await w.allocated(['A', 4]);
  await w.execute(picks[0].id, { quantity: 1, blockRest: true });
  expect(await w.stock('A', 'B1', FULL)).toMatchObject({ onHand: '4', blocked: '3', available: '1' });
  expect((await w.allocate(id)).picks).toMatchObject([{ from: 'B2', quantity: '3' }]);
  const count = await w.change('createStockCount', { location: 'B1' }, '{ id }');
  await w.change('completeStockCount', { id: count.id, lines: [{ sku: 'A', quantity: 2 }] });
  expect(await w.stock('A', 'B1', FULL)).toMatchObject({ onHand: '2', blocked: '0', available: '2' });
});

test('cancelling an order mid-pick releases everything, and staged goods are not allocated again', async () => {
  await w.receive('A', 'B1', 2);
  await w.receive('A', 'B2', 3);
  const { id, picks } = await w.allocated(['A', 5]);
  await w.execute(picks[0].id);
  for (let repeat = 0; repeat < 2; repeat++) {
    expect(await w.change('cancelOrder', id, ORDER)).toMatchObject({
      status: 'CANCELLED',
      picks: [],
      lines: [{ picked: '2' }],
    });
  }
  expect((await w.stock('A')).reserved).toBe('0');
  await expect(w.execute(picks[1].id)).rejects.toMatchObject({ code: 'CONFLICT', status: 'CANCELLED' });
  await expect(w.change('shipOrder', id)).rejects.toThrow('is CANCELLED');
  expect((await w.allocated(['A', 5])).picks).toMatchObject([{ from: 'B2', quantity: '3' }]);
});

test('a released order can be changed and allocated again, and a shipped order stays shipped', async () => {
  await w.receive('A', 'B1', 9);
  const { id } = await w.allocated(['A', 5]);
  const update = () => w.change('updateOrder', { id, lines: [{ sku: 'A', quantity: 2 }] }, ORDER);
  await w.change('releaseOrder', id);
  expect((await update()).lines).toMatchObject([{ quantity: '2', short: '0' }]);
  await w.change('startPicking', id);
  await expect(w.change('shipOrder', id)).rejects.toThrow('Nothing is picked');
  await w.execute((await w.allocate(id)).picks[0].id);
  await w.change('finishPicking', id);
  await w.change('shipOrder', id);
  for (const name of ['shipOrder', 'cancelOrder']) await expect(w.change(name, id)).rejects.toThrow('is SHIPPED');
  expect(await onHand()).toBe('7');
});

test('a count books differences, keeps damaged goods blocked, and cuts the latest reservations', async () => {
  await w.item('C');
  await w.item('D');
  await w.receive('A', 'B1', 10);
  await w.receive('C', 'B1', 1);
  await w.change('blockStock', at('B1', 2, { blockReason: 'Damaged' }));
  const orders = [await w.allocated(['A', 4]), await w.allocated(['A', 2]), await w.allocated(['A', 2])];
  const { id } = await w.change('createStockCount', { location: 'B1' }, '{ id }');
  const lines = [
    { sku: 'A', quantity: 4 },
    { sku: 'A', quantity: 3 },
    { sku: 'D', quantity: 1, lot: 'X' },
  ];
  const count = await w.change('completeStockCount', { id, lines }, '{ lines { sku lot difference } }');
  expect(count.lines.toSorted((left, right) => left.sku.localeCompare(right.sku))).toEqual([
    { sku: 'A', lot: null, difference: '-3' },
    { sku: 'C', lot: null, difference: '-1' },
    { sku: 'D', lot: 'X', difference: '1' },
  ]);
  expect(await w.stock('A', 'B1', FULL)).toMatchObject({ onHand: '7', blocked: '2', reserved: '5' });
  const allocated = await Promise.all(orders.map(async (order) => (await w.readOrder(order.id)).lines[0].allocated));
  expect(allocated).toEqual(['4', '1', '0']);
  await expect(w.change('completeStockCount', { id, lines })).rejects.toThrow('is COMPLETED');
});

test('a count is refused if stock moved while it was made', async () => {
  await w.receive('A', 'B1', 5);
  const { id } = await w.change('createStockCount', { location: 'B1', sku: 'A' }, '{ id }');
  const complete = (quantity) => w.change('completeStockCount', { id, lines: [{ sku: 'A', quantity }] });
  await w.change('startStockCount', id);
  await w.receive('A', 'B1', 1);
  await expect(complete(5)).rejects.toMatchObject({ code: 'CONFLICT', recount: true });
  await w.change('startStockCount', id);
  await complete(6);
  expect(await onHand()).toBe('6');
});

test('a delivery is received against its lines', async () => {
  setTime('2028-01-01');
  await w.item('C');
  await w.location('DOCK', { kind: 'DOCK' });
  const lines = [
    { sku: 'A', quantity: 5, lot: 'L', expiresOn: '2028-05-01' },
    { sku: 'C', quantity: 2 },
    { sku: 'C', quantity: 2 },
  ];
  const { id } = await w.change('createInboundDelivery', { reference: 'D1', location: 'DOCK', lines }, '{ id }');
  const receive = (sku, quantity, more) =>
    w.change('receiveInboundDelivery', { id, sku, quantity, ...more }, '{ status lines { received remaining } }');
  await expect(receive('A', 1, { lot: 'M' })).rejects.toThrow('in these lots: L. This is "M"');
  await expect(receive('A', 6)).rejects.toMatchObject(refusal('CONFLICT', 'has 5 of "A" to come'));
  await expect(receive('C', 1, { expiresOn: '2027-12-31' })).rejects.toThrow('only as blocked stock');
  await receive('A', 6, { allowExcess: true });
  expect(await receive('C', 3)).toEqual({
    status: 'RECEIVING',
    lines: [
      { received: '6', remaining: '0' },
      { received: '2', remaining: '0' },
      { received: '1', remaining: '1' },
    ],
  });
  expect(await w.run('lot', { sku: 'A', code: 'L' }, '{ expiresOn }')).toEqual({ expiresOn: '2028-05-01' });
  await w.change('closeInboundDelivery', id);
  await expect(receive('C', 1)).rejects.toThrow('is CLOSED');
});

test('put-away prefers a bin with a rule and room, then one that holds the item, then an empty one', async () => {
  await w.item('C');
  for (const code of ['B3', 'B4']) await w.location(code);
  await w.receive('C', 'B1', 1);
  await w.receive('A', 'B3', 1);
  await w.change('createReplenishmentRule', { sku: 'A', location: 'B4', minimum: 1, maximum: 2 });
  const suggested = async () => (await w.run('putAwayLocations', { sku: 'A' }, '{ code }')).map(({ code }) => code);
  expect(await suggested()).toEqual(['B4', 'B3', 'B2']);
  await w.receive('A', 'B4', 2);
  expect(await suggested()).toEqual(['B3', 'B2']);
});

test('a bin that falls below its minimum gets one replenishment order, once there is stock to bring', async () => {
  const open = () => w.list('replenishmentOrders', { where: { status: { eq: 'OPEN' } } }, '{ id location quantity }');
  await w.receive('A', 'B1', 5);
  await w.change('createReplenishmentRule', { sku: 'A', location: 'B1', minimum: 4, maximum: 10 });
  await w.change('adjustStock', at('B1', -2, { reason: 'Sold' }));
  expect(await open()).toEqual([]);
  await w.receive('A', 'B2', 20);
  await w.change('adjustStock', at('B1', -1, { reason: 'Sold' }));
  const orders = await open();
  expect(orders).toMatchObject([{ location: 'B1', quantity: '7' }]);

  const { picks } = await w.change('allocateReplenishmentOrder', { id: orders[0].id }, `{ picks ${PICKS} }`);
  expect(picks).toMatchObject([{ from: 'B2', quantity: '7' }]);
  await w.execute(picks[0].id);
  expect(await w.change('completeReplenishmentOrder', orders[0].id, '{ status moved }')).toEqual({
    status: 'COMPLETED',
    moved: '7',
  });
  expect([await onHand('B1'), await open()]).toEqual(['9', []]);
});

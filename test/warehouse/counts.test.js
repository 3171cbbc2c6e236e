import { beforeEach, expect, test, vi } from 'vitest';
import { refusal, setTime, useWarehouse, warehouseOf } from '../support/warehouse.js';

const SERIALS = Number(process.env.WAYBILL_COUNT_SERIALS ?? 1200);
const VERDICT = '{ outcome skus }';
const BOOKED = { outcome: 'BOOKED', skus: [] };

let w, supervisor;
useWarehouse((warehouse) => (w = warehouse));
beforeEach(async () => {
  supervisor = warehouseOf(await w.addUser(['writer']));
});

const create = async (location, more) => (await w.change('createStockCount', { location, ...more }, '{ id }')).id;
const record = (id, lines, more) => w.change('recordStockCount', { id, lines, ...more }, '{ uncounted { sku } }');
const submit = (id) => w.change('submitStockCount', id, VERDICT);
const approve = (id) => supervisor.change('approveStockCount', id, VERDICT);
const read = (id, selection) => w.run('stockCount', { id }, selection);
const onHand = async (sku, location) => (await w.stock(sku, location)).onHand;
const openCounts = () => w.list('stockCounts', { where: { status: { eq: 'OPEN' } } }, '{ id location sku priority }');
const piece = (serial) => ({ sku: 'S', quantity: 1, serials: [serial] });

async function counted(location, ...lines) {
  const id = await create(location);
  await w.change('startStockCount', id);
  await record(id, lines);
  return id;
}

test('goods that are picked during a count are counted again, and the other items stand', async () => {
  await w.item('C');
  await w.receive('A', 'B1', 20);
  await w.receive('C', 'B1', 5);
  const id = await counted('B1', { sku: 'A', quantity: 20 }, { sku: 'C', quantity: 4 });
  await w.execute((await w.allocated(['A', 20])).picks[0].id);
  expect(await submit(id)).toEqual({ outcome: 'STOCK_MOVED', skus: ['A'] });
  expect(await submit(id)).toEqual(BOOKED);
  expect([await onHand('A', 'B1'), await onHand('C', 'B1')]).toEqual(['0', '4']);
});

test('a count that was never started does not undo a pick', async () => {
  await w.receive('A', 'B1', 20);
  const id = await create('B1');
  await w.execute((await w.allocated(['A', 20])).picks[0].id);
  const complete = (quantity) => w.change('completeStockCount', { id, lines: [{ sku: 'A', quantity }] });
  await expect(complete(20)).rejects.toMatchObject({ code: 'CONFLICT', recount: true });
  await complete(1);
  expect(await onHand('A', 'B1')).toBe('1');
});

test("goods in a picker's hands are not written off", async () => {
  await w.receive('A', 'B1', 10);
  const [pick] = (await w.allocated(['A', 4])).picks;
  await w.change('startMovement', pick.id);
  const six = { sku: 'A', quantity: 6 };
  const id = await counted('B1', six);
  await expect(w.change('completeStockCount', { id, lines: [six] })).rejects.toMatchObject({ recount: true });
  expect(await submit(id)).toEqual({ outcome: 'BEING_PICKED', skus: ['A'] });

  await w.execute(pick.id);
  await w.change('resumeStockCount', id);
  await record(id, [six]);
  expect(await submit(id)).toEqual(BOOKED);
  expect(await onHand('A', 'B1')).toBe('6');
});

test('an unknown lot is queried, and differences are by lot', async () => {
  await w.receive('A', 'B1', 5, { lot: 'S3', expiresOn: '2199-01-01' });
  const id = await counted('B1');
  await expect(record(id, [{ sku: 'A', quantity: 5, lot: 's3' }])).rejects.toMatchObject({
    ...refusal('BAD_USER_INPUT', 'Did you mean "S3"?'),
    similarLot: 'S3',
  });
  expect(await record(id, [{ sku: 'A', quantity: 3, lot: 'S3' }])).toEqual({ uncounted: [] });
  await record(id, [{ sku: 'A', quantity: 2, lot: 'S4' }], { allowNewLots: true });
  expect((await read(id, '{ differences { lot expiresOn difference } }')).differences).toEqual([
    { lot: 'S3', expiresOn: '2199-01-01', difference: '-2' },
    { lot: 'S4', expiresOn: null, difference: '2' },
  ]);
});

test('a piece that is booked in another bin is moved, with its lot and its block', async () => {
  await w.item('S', { tracksSerials: true });
  await w.receive('S', 'B1', 1, { serials: ['own'] });
  await w.receive('S', 'B2', 1, { serials: ['reserved'], lot: 'L', expiresOn: '2190-01-01' });
  await w.receive('S', 'B2', 1, { serials: ['dented'], blockReason: 'Damaged' });
  await w.allocated(['S', 1]);
  const id = await counted('B1', ...['own', 'reserved', 'dented'].map(piece));
  await expect(record(id, [piece('own')])).rejects.toMatchObject({ code: 'CONFLICT', repeatedSerial: 'own' });
  expect(await submit(id)).toEqual(BOOKED);
  expect(await w.list('balances', { orderBy: [{ field: 'serial' }] }, '{ serial location lot blockReason }')).toEqual([
    { serial: 'dented', location: 'B1', lot: null, blockReason: 'Damaged' },
    { serial: 'own', location: 'B1', lot: null, blockReason: null },
    { serial: 'reserved', location: 'B1', lot: 'L', blockReason: null },
  ]);
});

test('a count of more serial numbers than fit in a request finishes, while pieces come and go', async () => {
  await w.item('S', { tracksSerials: true });
  const serials = Array.from({ length: SERIALS }, (_, index) => `N${index}`);
  const inThousands = async (all, send) => {
    for (let from = 0; from < all.length; from += 1000) await send(all.slice(from, from + 1000));
  };
  await inThousands(serials, (some) => w.receive('S', 'B1', some.length, { serials: some }));
  const id = await counted('B1');
  await inThousands(serials.slice(1), (some) => record(id, [{ sku: 'S', quantity: some.length, serials: some }]));
  await w.change('moveStock', { ...piece('N1'), from: 'B1', to: 'B2' });
  await w.receive('S', 'B1', 1, { serials: ['late'] });

  expect(await submit(id)).toEqual(BOOKED);
  const { lines, differences } = await read(id, '{ lines { serial } differences { serial difference } }');
  expect([lines.length, differences]).toEqual([SERIALS, [{ serial: 'N0', difference: '-1' }]]);
  expect([await onHand('S', 'B1'), await onHand('S', 'B2')]).toEqual([String(SERIALS - 1), '1']);
  const [{ after }] = await w.list('events', { where: { type: { eq: 'StockCountComplete' } } }, '{ after }');
  expect(after).toMatchObject({ lineCount: SERIALS, lines: [{ serial: 'N0' }] });
});

test('a difference beyond the tolerance waits for someone else, and work goes on meanwhile', async () => {
  await w.receive('A', 'B1', 498);
  const id = await counted('B1', { sku: 'A', quantity: 4900 });
  expect(await submit(id)).toEqual({ outcome: 'AWAITS_APPROVAL', skus: [] });
  expect(await onHand('A', 'B1')).toBe('498');
  await expect(w.change('approveStockCount', id)).rejects.toMatchObject(refusal('CONFLICT', 'took no part'));
  await expect(w.change('completeStockCount', { id, lines: [] })).rejects.toThrow('waits for approval');

  await supervisor.change('recountStockCount', id);
  await expect(approve(id)).rejects.toThrow('does not wait for approval');
  await record(id, [{ sku: 'A', quantity: 400 }]);
  await submit(id);
  await w.change('moveStock', { sku: 'A', from: 'B1', to: 'B2', quantity: 50 });
  expect(await approve(id)).toEqual(BOOKED);
  expect(await onHand('A', 'B1')).toBe('350');
  expect(await read(id, '{ status approvedBy }')).toEqual({ status: 'COMPLETED', approvedBy: supervisor.id });
});

test.for([
  ['was corrected by hand', () => w.change('adjustStock', { sku: 'A', location: 'B1', quantity: -8, reason: 'Lost' })],
  ['gave more than was counted', () => w.change('moveStock', { sku: 'A', from: 'B1', to: 'B2', quantity: 8 })],
])('an approval books nothing if the bin %s meanwhile', async ([, meanwhile]) => {
  await w.change('updateCountPolicy', { toleranceQuantity: 0 });
  await w.receive('A', 'B1', 10);
  const id = await counted('B1', { sku: 'A', quantity: 2 });
  await submit(id);
  await meanwhile();
  expect(await approve(id)).toEqual({ outcome: 'STOCK_MOVED', skus: ['A'] });
  expect(await onHand('A', 'B1')).toBe('2');
  expect(await read(id, '{ awaitsApproval uncounted { sku } }')).toEqual({
    awaitsApproval: false,
    uncounted: [{ sku: 'A' }],
  });
});

test('an area has a count for each bin, and is completed with the last', async () => {
  await w.location('AISLE', { kind: 'AREA' });
  for (const code of ['A-1', 'A-2']) await w.location(code, { parent: 'AISLE' });
  for (const code of ['FULL', 'EMPTY']) await w.location(code, { parent: 'A-2', kind: 'CONTAINER' });
  await w.receive('A', 'FULL', 1);
  const earlier = await create('A-1');
  const id = await create('AISLE', { priority: 2 });
  const parts = await w.list('stockCounts', { where: { parentId: { eq: id } } }, '{ id location priority }');
  expect(parts).toMatchObject([{ id: earlier, priority: 2 }, { location: 'A-2' }, { location: 'FULL' }]);
  await expect(w.change('completeStockCount', { id, lines: [] })).rejects.toThrow('is an area');
  for (const part of parts) {
    expect(await read(id, '{ status }')).toEqual({ status: 'OPEN' });
    await w.change('completeStockCount', { id: part.id, lines: [] });
  }
  expect(await read(id, '{ status }')).toEqual({ status: 'COMPLETED' });

  await w.change('cancelStockCount', await create('AISLE'));
  expect(await openCounts()).toEqual([]);
});

test('no goods are in two open counts', async () => {
  await create('B1', { sku: 'A', priority: 1 });
  const id = await create('B1');
  expect(await create('B1')).toBe(id);
  await expect(create('B1', { sku: 'A' })).rejects.toMatchObject({ code: 'CONFLICT', stockCountId: id });
  expect(await openCounts()).toEqual([{ id, location: 'B1', sku: null, priority: 1 }]);
});

test('cycle counts come round sooner for the locations whose items are picked most', async () => {
  setTime('2030-01-01T12:00:00Z');
  await w.location('B3');
  for (const sku of ['B', 'C']) await w.item(sku);
  for (const [sku, location] of Object.entries({ C: 'B1', B: 'B2', A: 'B3' })) await w.receive(sku, location, 10);
  for (const sku of 'AAAAB') await w.execute((await w.allocated([sku, 1])).picks[0].id);
  const due = async (args) =>
    (await w.run('dueCounts', args, '{ location class }')).map((each) => `${each.location} ${each.class}`);
  expect(await due({})).toEqual(['B3 A', 'B2 B', 'B1 C']);
  expect(await due({ location: 'B2' })).toEqual(['B2 B']);

  const order = (input) => w.change('createCycleCounts', input, '{ location }');
  expect(await order({ limit: 2 })).toEqual([{ location: 'B3' }, { location: 'B2' }]);
  expect(await order({})).toEqual([{ location: 'B1' }]);
  for (const { id, location } of await openCounts()) {
    const lines = await w.list('balances', { where: { location: { eq: location } } }, '{ sku quantity: onHand }');
    await w.change('completeStockCount', { id, lines });
  }
  expect(await due({})).toEqual([]);
  vi.setSystemTime('2030-02-01T12:00:00Z');
  expect(await due({})).toEqual(['B3 A']);
  await w.change('updateCountPolicy', { daysForC: 31 });
  expect(await due({})).toEqual(['B3 A', 'B1 C']);
});

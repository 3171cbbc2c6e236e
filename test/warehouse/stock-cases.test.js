// Faults that other warehouse systems shipped. Those of barcodes and files are with their own tests.
import { expect, test } from 'vitest';
import { openDatabase } from '../../src/database/index.js';
import { serveApi } from '../support/api.js';
import { emptyDatabase } from '../support/database.js';
import { ORDER, refusal, setTime, STOCK, useWarehouse, warehouseOf } from '../support/warehouse.js';

let w;
useWarehouse((warehouse) => (w = warehouse));

test('racing reservations: two orders for all 7 reserve 7 between them', async () => {
  await w.receive('A', 'B1', 7);
  const orders = [await w.order(['A', 7]), await w.order(['A', 7])];
  const allocated = await Promise.all(orders.map(({ id }) => w.allocate(id)));
  expect(allocated.map(({ lines }) => lines[0].allocated).toSorted((left, right) => left - right)).toEqual(['0', '7']);
  expect(await w.stock('A')).toEqual({ onHand: '7', reserved: '7', available: '0' });
});

test('racing removals: of two removals of 6 from 10, one is refused', async () => {
  await w.receive('A', 'B1', 10);
  const remove = () => w.change('adjustStock', { sku: 'A', location: 'B1', quantity: -6, reason: 'Broken' });
  const outcomes = await Promise.allSettled([remove(), remove()]);
  expect(outcomes.filter(({ reason }) => reason)).toMatchObject([
    { reason: refusal('CONFLICT', 'has 4 of "A" free, not 6') },
  ]);
  expect((await w.stock('A')).onHand).toBe('4');
  expect(await w.list('ledger', {}, '{ quantity }')).toEqual([{ quantity: '10' }, { quantity: '-6' }]);
});

test('two lines, one item: 8 in stock gives 5 and 3, short 2', async () => {
  await w.receive('A', 'B1', 8);
  const { lines } = await w.allocated(['A', 5], ['A', 5]);
  expect(lines).toMatchObject([
    { allocated: '5', short: '0' },
    { allocated: '3', short: '2' },
  ]);
});

test('short pick: 4 found of 9, with none elsewhere, is picked 4 and short 5', async () => {
  await w.receive('A', 'B1', 9);
  const { id, picks } = await w.allocated(['A', 9]);
  await w.execute(picks[0].id, { quantity: 4, reason: 'Bin empty' });
  expect(await w.allocate(id)).toMatchObject({ status: 'PICKING', picks: [], lines: [{ picked: '4', short: '5' }] });
  expect((await w.stock('A', 'STAGING')).onHand).toBe('4');
  expect(await w.stock('A', 'B1')).toMatchObject({ onHand: '5', reserved: '0' });
});

test('leftover reservation: shipping 7 of 12 reserved leaves 5 on hand and none reserved', async () => {
  await w.receive('A', 'B1', 7);
  await w.receive('A', 'B2', 5);
  const { id, picks } = await w.allocated(['A', 12]);
  await w.execute(picks[0].id);
  expect((await w.stock('A')).reserved).toBe('12');
  expect(await w.change('shipOrder', id, ORDER)).toMatchObject({
    status: 'SHIPPED',
    lines: [{ shipped: '7', short: '5' }],
  });
  expect(await w.stock('A')).toEqual({ onHand: '5', reserved: '0', available: '5' });
});

test('earliest expiry first, whichever came first', async () => {
  setTime('2028-01-01');
  await w.receive('A', 'B1', 6, { lot: 'B', expiresOn: '2028-06-01' });
  await w.receive('A', 'B1', 9);
  await w.receive('A', 'B2', 4, { lot: 'A', expiresOn: '2028-03-01' });
  const { picks } = await w.allocated(['A', 7]);
  expect(Object.fromEntries(picks.map(({ lot, quantity }) => [lot, quantity]))).toEqual({ A: '4', B: '3' });
});

test.each([
  ['Pacific/Auckland', '2028-03-01T10:59:59Z', '2028-03-01T11:00:00Z'],
  ['America/Los_Angeles', '2028-03-02T07:59:59Z', '2028-03-02T08:00:00Z'],
])(
  'expiry day: in %s stock is usable until %s at every step, and then at none',
  async (timeZone, lastSecond, dayAfter) => {
    await w.change('updateTenant', { timeZone });
    setTime(lastSecond);
    await w.receive('A', 'B1', 5, { lot: 'L', expiresOn: '2028-03-01' });
    const [shipped, staged, reserved] = [
      await w.allocated(['A', 1]),
      await w.allocated(['A', 1]),
      await w.allocated(['A', 1]),
    ];
    for (const { picks } of [shipped, staged]) await w.execute(picks[0].id);
    await w.change('shipOrder', shipped.id);
    expect((await w.stock('A')).available).toBe('2');

    setTime(dayAfter);
    const expired = refusal('CONFLICT', 'the lot "L" expired on 2028-03-01');
    expect((await w.allocated(['A', 1])).picks).toEqual([]);
    await expect(w.execute(reserved.picks[0].id)).rejects.toMatchObject(expired);
    await expect(w.change('shipOrder', staged.id)).rejects.toMatchObject(expired);
    await expect(w.change('planMovement', { sku: 'A', from: 'B1', to: 'B2', quantity: 1 })).rejects.toMatchObject(
      expired,
    );
    expect(await w.stock('A', null, '{ onHand reserved available expired }')).toEqual({
      onHand: '4',
      reserved: '2',
      available: '0',
      expired: '2',
    });
  },
);

test('exact quantities: a box of 7 less seven singles, and 0.3 less 0.1 and 0.2, are 0', async () => {
  const remove = (sku, quantity) => w.change('adjustStock', { sku, location: 'B1', quantity, reason: 'Used' }, STOCK);
  await w.item('EGG', { packs: [{ unit: 'box', quantity: 7 }] });
  expect((await w.receive('EGG', 'B1', 1, { unit: 'box' })).onHand).toBe('7');
  for (let single = 0; single < 7; single++) await remove('EGG', -1);
  await w.item('FLOUR', { unit: 'kg' });
  await w.receive('FLOUR', 'B1', '0.3');
  expect((await remove('FLOUR', '-0.1')).onHand).toBe('0.2');
  await remove('FLOUR', '-0.2');
  for (const sku of ['EGG', 'FLOUR'])
    expect(await w.stock(sku)).toEqual({ onHand: '0', reserved: '0', available: '0' });
});

test('lost reply: a receipt sent again after a restart books once and gets the first reply', async () => {
  const { options, remove } = await emptyDatabase();
  async function withServer(use) {
    const { server, database, admin } = await serveApi(await openDatabase(options));
    const own = warehouseOf(admin);
    await use(own, (quantity) =>
      own.change('receiveStock', { sku: 'A', location: 'B', quantity }, STOCK, { 'idempotency-key': 'K' }),
    );
    await server.close();
    await database.close();
  }
  await withServer(async (own, receive) => {
    await own.item('A');
    await own.location('B');
    await receive(6);
  });
  await withServer(async (own, receive) => {
    expect((await receive(6)).onHand).toBe('6');
    expect((await own.stock('A')).onHand).toBe('6');
    await expect(receive(8)).rejects.toMatchObject(refusal('CONFLICT', 'Idempotency-Key'));
    await own.receive('A', 'B', 1);
    expect((await receive(6)).onHand).toBe('6');
  });
  remove();
});

import { expect, test } from 'vitest';
import { ORDER, refusal, useWarehouse } from '../support/warehouse.js';

let w;
useWarehouse((warehouse) => (w = warehouse));

const places = async () =>
  (await w.list('balances', { orderBy: [{ field: 'location' }] }, '{ location onHand blockReason }')).map((row) =>
    Object.values(row).join(' ').trim(),
  );
const movements = (status) =>
  w.list('movements', { where: { status: { eq: status } } }, '{ id kind from to quantity reason }');
async function count(location, quantity) {
  const { id } = await w.change('createStockCount', { location }, '{ id }');
  await w.change('completeStockCount', { id, lines: [{ sku: 'A', quantity }] });
}
async function carriedOrder() {
  await w.receive('A', 'B1', 10);
  const { id, picks } = await w.allocated(['A', 3]);
  await w.execute(picks[0].id, { carrier: 'CART' });
  return id;
}

test('picked goods are on the carrier until they are staged, so a count of staging leaves them alone', async () => {
  const id = await carriedOrder();
  await count('STAGING', 0);
  expect(await places()).toEqual(['B1 7', 'CART 3']);
  expect(await w.readOrder(id)).toMatchObject({ status: 'PICKING', lines: [{ picked: '3' }] });
  expect((await w.stock('A', null, '{ allocatable }')).allocatable).toBe('7');

  for (let repeat = 0; repeat < 2; repeat++) expect((await w.change('stageOrder', id, ORDER)).status).toBe('PICKED');
  expect(await w.stock('A', 'STAGING')).toEqual({ onHand: '3', reserved: '3', available: '0' });
  expect(await w.run('location', { code: 'CART' }, '{ id }')).toBeNull();
  const where = { documentId: { eq: id }, quantity: { ne: 0 } };
  const entries = await w.list('ledger', { where }, '{ kind location quantity }');
  expect(entries.map((entry) => Object.values(entry).join(' '))).toEqual([
    'PICK B1 -3',
    'LOAD CART 3',
    'UNLOAD CART -3',
    'PICK STAGING 3',
  ]);
});

test('a bin of 64 that is counted while 12 are on their way to a refill keeps its 52', async () => {
  await w.receive('A', 'B1', 64);
  const { id } = await w.change('createReplenishmentOrder', { sku: 'A', location: 'B2', quantity: 12 }, '{ id }');
  const allocate = () => w.change('allocateReplenishmentOrder', { id }, '{ moved picks { id } }');
  await w.execute((await allocate()).picks[0].id, { carrier: 'CART' });
  await count('B1', 52);
  expect(await allocate()).toEqual({ moved: '0', picks: [] });
  await w.execute((await movements('PLANNED'))[0].id);
  expect([await places(), await allocate()]).toEqual([['B1 52', 'B2 12'], { moved: '12', picks: [] }]);
});

test.for([
  ['Order cancelled', (id) => w.change('cancelOrder', id)],
  ['Work ended', () => w.change('releaseCarrier', { carrier: 'CART' })],
])('what a carrier holds becomes put-back work: %s', async ([reason, end]) => {
  await end(await carriedOrder());
  const putBacks = await movements('REQUESTED');
  expect(putBacks).toMatchObject([{ kind: 'PUT_BACK', from: 'CART', to: 'B1', quantity: '3', reason }]);
  expect(await w.list('events', { where: { type: { eq: 'PutBackRequest' } } }, '{ id }')).toHaveLength(1);
  const [{ id }] = putBacks;
  await expect(w.change('cancelMovement', { id })).rejects.toMatchObject(refusal('CONFLICT', 'on a carrier'));
  await w.execute(id, { to: 'B2', quantity: 2 });
  await w.execute((await movements('REQUESTED'))[0].id, { quantity: 0, blockRest: true });
  expect((await places()).toSorted()).toEqual(['B1 1 MISSING', 'B1 7', 'B2 2']);
});

test('a transfer goes by carrier too, and goods that were moved onto one are not forgotten', async () => {
  await w.receive('A', 'B1', 10);
  const [{ id }] = await w.change('planMovement', { sku: 'A', from: 'B1', to: 'B2', quantity: 4 }, '{ id }');
  await w.execute(id, { carrier: 'CART' });
  expect(await movements('PLANNED')).toMatchObject([{ kind: 'TRANSFER', from: 'CART', to: 'B2', quantity: '4' }]);
  await w.change('moveStock', { sku: 'A', from: 'B1', to: 'CART', quantity: 1 });
  const putBacks = await w.change('releaseCarrier', { carrier: 'CART' }, '{ id to quantity }');
  expect(putBacks).toMatchObject([
    { to: 'B1', quantity: '4' },
    { to: null, quantity: '1' },
  ]);
  await expect(w.execute(putBacks[1].id)).rejects.toMatchObject(refusal('BAD_USER_INPUT', 'Give `to`'));
});

test('staged goods that a count did not find are reserved again, and nobody is sent to put them back', async () => {
  const id = await carriedOrder();
  await w.change('stageOrder', id);
  await count('STAGING', 1);
  expect(await w.readOrder(id)).toMatchObject({ status: 'PICKING', lines: [{ picked: '1', allocated: '2' }] });
  expect(await movements('REQUESTED')).toEqual([]);
});

test('a carrier is not confused with any other location', async () => {
  await carriedOrder();
  const [pick] = (await w.allocated(['A', 1])).picks;
  for (const [input, message] of [
    [{ carrier: 'B2' }, 'not a CARRIER'],
    [{ to: 'CART' }, 'as `carrier`'],
    [{ to: 'B2', carrier: 'CART' }, 'not both'],
  ]) {
    await expect(w.execute(pick.id, input)).rejects.toMatchObject(refusal('BAD_USER_INPUT', message));
  }
  await expect(w.location('X', { kind: 'CARRIER' })).rejects.toMatchObject(refusal('BAD_USER_INPUT', 'taking goods'));
  expect(await places()).toEqual(['B1 7', 'CART 3']);
});

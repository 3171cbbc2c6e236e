import { describe, expect, test } from 'vitest';
import { ORDER, refusal, setTime, useWarehouse } from '../support/warehouse.js';

let w;
useWarehouse((warehouse) => (w = warehouse));

async function queued(reference, quantity, more) {
  const { id } = await w.change('createOrder', { reference, lines: [{ sku: 'A', quantity }], ...more }, '{ id }');
  return more?.hold ? { id } : await w.allocate(id);
}
const allocatedTo = (...orders) =>
  Promise.all(orders.map(async ({ id }) => (await w.readOrder(id)).lines[0].allocated));
const binsOf = async ({ id }) => (await w.readOrder(id)).picks.map(({ from, quantity }) => `${from} ${quantity}`);
const isReady = async ({ id }) => (await w.run('order', { id }, '{ readyToPick }')).readyToPick;

describe('the queue', () => {
  test('serves by priority, then due time, then age, in the change that brings the stock', async () => {
    const orders = [
      await queued('slow', 2, { priority: 5 }),
      await queued('old', 2),
      await queued('young', 2),
      await queued('late', 2, { dueAt: '2060-02-01T00:00:00Z' }),
      await queued('soon', 2, { dueAt: '2060-01-01T00:00:00Z' }),
      await queued('urgent', 2, { priority: 1 }),
    ];
    expect(await w.receive('A', 'B1', 3)).toEqual({ onHand: '3', reserved: '3', available: '0' });
    expect(await allocatedTo(...orders)).toEqual(['0', '0', '0', '0', '1', '2']);
    await w.receive('A', 'B2', 4);
    expect(await allocatedTo(...orders, await queued('later', 1, { priority: 5 }))).toEqual('0102220'.split(''));
  });

  test.for([
    ['a cancellation', async () => (await w.allocated(['A', 4])).id, (id) => w.change('cancelOrder', id)],
    ['a hold', async () => (await w.allocated(['A', 4])).id, (id) => w.change('holdOrder', id)],
    [
      'a smaller order',
      async () => (await w.allocated(['A', 4])).id,
      (id) => w.change('updateOrder', { id, lines: [{ sku: 'A', quantity: 1 }] }),
    ],
    [
      'an unblocking',
      () => w.change('blockStock', { sku: 'A', location: 'B1', quantity: 4, blockReason: 'Wet' }),
      () => w.change('unblockStock', { sku: 'A', location: 'B1', quantity: 4, blockReason: 'Wet' }),
    ],
    [
      'a lot that is released',
      () => w.change('updateLot', { sku: 'A', lot: 'L', blockReason: 'Test' }),
      () => w.change('updateLot', { sku: 'A', lot: 'L', blockReason: null }),
    ],
    [
      'a bin that becomes a pick face',
      async () => (await w.change('updateLocation', { id: await idOf('B1'), role: 'HOLD' }, '{ id }')).id,
      (id) => w.change('updateLocation', { id, role: 'PICK_FACE' }),
    ],
  ])('is served by %s', async ([, bind, free]) => {
    await w.receive('A', 'B1', 4, { lot: 'L' });
    const bound = await bind();
    const waiting = await queued('waiting', 3);
    expect(await allocatedTo(waiting)).toEqual(['0']);
    await free(bound);
    expect(await allocatedTo(waiting)).toEqual(['3']);
  });

  test('back-order: 12 ordered, 9 reserved, 3 arrive', async () => {
    await w.receive('A', 'B1', 9);
    const { id } = await queued('back', 12);
    await w.receive('A', 'B1', 3);
    expect((await w.readOrder(id)).lines).toMatchObject([{ quantity: '12', allocated: '12', short: '0' }]);
  });

  test('leaves alone an order that is new, released, held, or has had a pick cancelled', async () => {
    await w.receive('A', 'B1', 1);
    const trimmed = await queued('trimmed', 1);
    await w.change('cancelMovement', { id: trimmed.picks[0].id });
    const [fresh, released, held] = [
      await w.order(['A', 1]),
      await queued('r', 2),
      await queued('h', 1, { hold: true }),
    ];
    await w.change('releaseOrder', released.id);
    expect((await w.receive('A', 'B1', 9)).reserved).toBe('0');
    for (const name of ['startPicking', 'shipOrder', 'expediteOrder']) {
      await expect(w.change(name, held.id)).rejects.toMatchObject(refusal('CONFLICT', 'is held'));
    }
    await expect(w.allocate(held.id)).rejects.toMatchObject(refusal('CONFLICT', 'is held'));
    await w.change('unholdOrder', held.id);
    expect(await allocatedTo(trimmed, fresh, released, held)).toEqual(['0', '0', '0', '1']);
  });

  test('an order that is to ship complete keeps its place, and is neither picked nor shipped in part', async () => {
    await w.receive('A', 'B1', 2);
    const order = await queued('whole', 3, { shipComplete: true });
    expect([await allocatedTo(order), await isReady(order)]).toEqual([['2'], false]);
    await w.receive('A', 'B2', 1);
    expect(await isReady(order)).toBe(true);
    await w.execute(order.picks[0].id);
    await expect(w.change('shipOrder', order.id)).rejects.toMatchObject(refusal('CONFLICT', '2 of 3 "A" are picked'));
    await w.change('updateOrder', { id: order.id, shipComplete: false });
    expect((await w.change('shipOrder', order.id, ORDER)).lines).toMatchObject([{ shipped: '2' }]);
  });

  test('an expedited order takes from the least urgent orders that nobody has begun', async () => {
    await w.receive('A', 'B1', 8);
    const others = [
      await queued('equal', 2, { priority: 2 }),
      await queued('normal', 2),
      await queued('slow', 2, { priority: 5 }),
      await queued('begun', 2, { priority: 5 }),
    ];
    await w.change('startPicking', others[3].id);
    const [first, urgent] = [await queued('first', 1, { priority: 1 }), await queued('urgent', 3, { priority: 2 })];
    expect((await w.change('expediteOrder', urgent.id, ORDER)).lines).toMatchObject([{ allocated: '3' }]);
    expect(await allocatedTo(first, ...others)).toEqual(['0', '2', '1', '0', '2']);
    await w.receive('A', 'B2', 4);
    expect(await allocatedTo(first, ...others)).toEqual(['1', '2', '2', '2', '2']);
  });
});

const idOf = async (code) => (await w.run('location', { code }, '{ id }')).id;

describe('where an order takes from', () => {
  test('not from a location that has become unpickable', async () => {
    for (const bin of ['B1', 'B2']) await w.receive('A', bin, 5);
    const order = await queued('O', 2);
    await w.change('updateLocation', { id: await idOf('B1'), pickable: false });
    expect(await binsOf(order)).toEqual(['B2 2']);
  });

  test('not from below an excluded area, now or when stock comes', async () => {
    await w.location('AREA', { kind: 'AREA' });
    await w.location('A1', { parent: 'AREA' });
    await w.receive('A', 'A1', 1);
    const order = await queued('O', 2);
    expect((await w.allocate(order.id, { excludeLocations: ['AREA'] })).picks).toEqual([]);
    await w.receive('A', 'A1', 5);
    await w.receive('A', 'B1', 5);
    expect(await binsOf(order)).toEqual(['B1 2']);
  });

  test('not from another site: North 10, South 10, and an order that changes site', async () => {
    for (const site of ['N', 'S']) {
      await w.change('createSite', { code: site });
      await w.location(`${site}1`, { site });
      await w.receive('A', `${site}1`, 10);
    }
    const order = await queued('O', 14, { site: 'N' });
    expect(await binsOf(order)).toEqual(['N1 10']);
    await w.change('updateOrder', { id: order.id, site: 'S' });
    expect(await binsOf(order)).toEqual(['S1 10']);
    await w.change('cancelOrder', order.id);
    expect(await w.stock('A')).toEqual({ onHand: '20', reserved: '0', available: '20' });
  });

  test('not from a dock or staging, which `allocatable` leaves out too', async () => {
    await w.location('DOCK', { kind: 'DOCK' });
    await w.location('STAGING');
    await w.receive('A', 'DOCK', 10);
    await w.receive('A', 'STAGING', 3);
    const level = () => w.stock('A', null, '{ available allocatable }');
    expect(await level()).toEqual({ available: '13', allocatable: '0' });
    await w.receive('A', 'B1', 5);
    await queued('O', 1);
    expect(await level()).toEqual({ available: '17', allocatable: '4' });
  });

  test.for([
    [
      'counted',
      async () => w.change('completeStockCount', { id: await countOf('B1'), lines: [{ sku: 'A', quantity: 5 }] }),
    ],
    ['refilled', () => w.receive('A', 'B1', 1)],
  ])('from a bin where it was short only once that is %s', async ([, mend]) => {
    await w.receive('A', 'B1', 9);
    const order = await queued('O', 9);
    await w.execute(order.picks[0].id, { quantity: 4 });
    expect(await w.change('finishPicking', order.id, ORDER)).toMatchObject({ status: 'PICKED', picks: [] });
    await mend();
    expect(await w.readOrder(order.id)).toMatchObject({ status: 'PICKING', picks: [{ from: 'B1', quantity: '5' }] });
  });

  test('from a container, whose slot the pick names', async () => {
    await w.location('PALLET', { kind: 'CONTAINER', parent: 'B1' });
    await w.location('BOX', { kind: 'CONTAINER', parent: 'PALLET' });
    await w.receive('A', 'BOX', 1);
    await w.receive('A', 'B2', 1);
    const { id } = await queued('O', 2);
    expect((await w.run('order', { id }, '{ picks { from slot } }')).picks).toEqual([
      { from: 'BOX', slot: 'B1' },
      { from: 'B2', slot: 'B2' },
    ]);
  });
});

const countOf = async (location) => (await w.change('createStockCount', { location }, '{ id }')).id;

describe('a reserve', () => {
  const openRefills = () =>
    w.list('replenishmentOrders', { where: { status: { eq: 'OPEN' } } }, '{ id location quantity priority }');
  async function carryOut({ id }) {
    const { picks } = await w.change('allocateReplenishmentOrder', { id }, '{ picks { id } }');
    for (const pick of picks) await w.execute(pick.id);
    await w.change('completeReplenishmentOrder', id);
  }

  test("feeds a rule's refill", async () => {
    await w.location('RACK', { pickable: false });
    await w.receive('A', 'RACK', 50);
    await w.change('createReplenishmentRule', { sku: 'A', location: 'B2', minimum: 2, maximum: 6 });
    await carryOut((await openRefills())[0]);
    expect((await w.stock('A', 'B2')).onHand).toBe('6');
  });

  test('serves waiting orders through one refill at a time, which is as urgent as they are', async () => {
    await w.location('RACK', { role: 'RESERVE' });
    await w.receive('A', 'RACK', 50);
    await w.receive('A', 'B2', 1);
    const orders = [await queued('first', 4), await queued('second', 2, { priority: 1 })];
    expect(await openRefills()).toMatchObject([{ location: 'B2', quantity: '3', priority: 1 }]);
    await carryOut((await openRefills())[0]);
    expect(await allocatedTo(...orders)).toEqual(['2', '2']);
    expect(await openRefills()).toMatchObject([{ quantity: '2', priority: 3 }]);
    await carryOut((await openRefills())[0]);
    expect([await allocatedTo(...orders), await openRefills()]).toEqual([['4', '2'], []]);
  });

  test('refills an empty bin when the item has no pick face, and a cancelled refill stays cancelled', async () => {
    await queued('O', 4);
    await w.location('RACK', { role: 'RESERVE' });
    await w.receive('A', 'RACK', 3);
    const refills = await openRefills();
    expect(refills).toMatchObject([{ location: 'B1', quantity: '3' }]);
    await w.change('cancelReplenishmentOrder', refills[0].id);
    expect(await openRefills()).toEqual([]);
  });
});

describe('an order that is under way', () => {
  test('can have any line changed that is not picked', async () => {
    for (const sku of ['C', 'D']) await w.item(sku);
    for (const sku of ['A', 'C', 'D']) await w.receive(sku, 'B1', 9);
    const { id, picks } = await w.allocated(['A', 2], ['C', 5]);
    await w.execute(picks.find(({ sku }) => sku === 'A').id);
    const edit = async (...lines) =>
      (await w.change('updateOrder', { id, lines: lines.map(([sku, quantity]) => ({ sku, quantity })) }, ORDER)).lines;
    await expect(edit(['A', 1])).rejects.toMatchObject(refusal('CONFLICT', '2 of "A" are picked for line 1'));
    await expect(edit(['C', 1])).rejects.toMatchObject(refusal('CONFLICT', 'cannot be reduced to 0'));
    expect(await edit(['D', 1], ['C', 3], ['A', 4])).toMatchObject([
      { sku: 'D', allocated: '1', picked: '0' },
      { sku: 'C', allocated: '3', picked: '0' },
      { sku: 'A', allocated: '2', picked: '2' },
    ]);
    expect(await edit(['A', 2])).toMatchObject([{ allocated: '0', picked: '2', short: '0' }]);
    expect((await w.stock('C')).reserved).toBe('0');
  });

  test('waits for stock again when nothing was found', async () => {
    await w.receive('A', 'B1', 1);
    const order = await queued('O', 1);
    await w.execute(order.picks[0].id, { quantity: 0, blockRest: true });
    expect((await w.change('finishPicking', order.id, ORDER)).status).toBe('OPEN');
    await w.receive('A', 'B2', 1);
    expect(await binsOf(order)).toEqual(['B2 1']);
  });

  test.for([
    ['is recalled', () => w.change('updateLot', { sku: 'A', lot: 'L', blockReason: 'Recall' })],
    ['expires', (id) => (setTime('2028-03-02T12:00:00Z'), w.allocate(id))],
  ])('waits for stock again when its staged lot %s, and that is put back', async ([, spoil]) => {
    setTime('2028-01-01');
    await w.receive('A', 'B1', 1, { lot: 'L', expiresOn: '2028-03-01' });
    const order = await queued('O', 1);
    await w.execute(order.picks[0].id);
    await w.change('finishPicking', order.id);
    await spoil(order.id);
    expect(await w.readOrder(order.id)).toMatchObject({ status: 'OPEN', lines: [{ picked: '0', short: '1' }] });
    const putBacks = await w.list('movements', { where: { status: { eq: 'REQUESTED' } } }, '{ id from to }');
    expect(putBacks).toMatchObject([{ from: 'STAGING', to: 'B1' }]);
    await w.execute(putBacks[0].id);
    await w.receive('A', 'B2', 1, { lot: 'M' });
    expect(await binsOf(order)).toEqual(['B2 1']);
  });
});

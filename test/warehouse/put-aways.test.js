import { expect, test } from 'vitest';
import { refusal, useWarehouse } from '../support/warehouse.js';

let w;
useWarehouse(async (warehouse) => {
  w = warehouse;
  await w.location('DOCK', { kind: 'DOCK' });
});

const SSCC = '095212340000000020';
const open = () =>
  w.list('putAways', { where: { status: { eq: 'OPEN' } } }, '{ id location place waiting { quantity } }');
const openAt = async () => (await open()).map(({ location }) => location);
const move = (from, to, quantity, more) => w.change('moveStock', { sku: 'A', from, to, quantity, ...more });
const carrier = (code) => w.run('location', { code }, '{ kind }');

async function announce(more) {
  const lines = [{ sku: 'A', quantity: 5, ...more }];
  return (await w.change('createInboundDelivery', { reference: 'D', location: 'DOCK', lines }, '{ id }')).id;
}

test('loose goods on a dock have one put-away, until the last of them is in a bin', async () => {
  await w.receive('A', 'DOCK', 3);
  await w.receive('A', 'DOCK', 2);
  const [{ id }] = await open();
  expect(await open()).toEqual([{ id, location: 'DOCK', place: 'DOCK', waiting: [{ quantity: '5' }] }]);
  await expect(w.change('completePutAway', id)).rejects.toMatchObject(refusal('CONFLICT', 'still has goods'));
  await expect(w.change('takeForPutAway', { id, carrier: 'T' })).rejects.toThrow('say which `goods`');
  await move('DOCK', 'B1', 1);
  await w.change('takeForPutAway', { id, carrier: 'T', goods: { sku: 'A', quantity: 4 } });
  expect(await open()).toMatchObject([{ id, waiting: [] }]);
  await move('T', 'B1', 4);
  expect([await open(), await carrier('T')]).toEqual([[], null]);
});

test('blocked goods and a dock on hold raise none, and a cancelled one is raised by the next change', async () => {
  await w.location('DOOR', { kind: 'DOCK', role: 'HOLD' });
  await w.receive('A', 'DOOR', 1);
  const damaged = { sku: 'A', location: 'DOCK', quantity: 1, blockReason: 'DAMAGED' };
  await w.change('receiveStock', damaged);
  expect(await open()).toEqual([]);
  await w.change('unblockStock', damaged);
  await w.change('cancelPutAway', (await open())[0].id);
  expect(await open()).toEqual([]);
  await w.receive('A', 'DOCK', 1);
  expect(await open()).toMatchObject([{ waiting: [{ quantity: '2' }] }]);
});

test('each outermost container on a dock has its own', async () => {
  for (const code of ['PALLET', 'BOX']) await w.location(code, { kind: 'CONTAINER', parent: 'DOCK' });
  await w.receive('A', 'BOX', 4);
  expect(await openAt()).toEqual(['BOX']);
  const put = (container, to) => w.change('moveContainer', { container, to });
  await put('BOX', 'PALLET');
  expect(await openAt()).toEqual(['PALLET']);
  await put('BOX', 'B1');
  expect(await openAt()).toEqual([]);
});

test('what a receiver carries is not on the dock for a count, and raises work only when it is left there', async () => {
  await w.change('receiveInboundDelivery', { id: await announce(), sku: 'A', quantity: 5, carrier: 'T' });
  const count = await w.change('createStockCount', { location: 'DOCK' }, '{ id }');
  await w.change('completeStockCount', { id: count.id, lines: [] });
  expect([(await w.stock('A')).onHand, await open()]).toEqual(['5', []]);
  await move('T', 'DOCK', 5);
  expect(await openAt()).toEqual(['DOCK']);
});

test('a pallet on a carrier whose work has ended is put away by someone else', async () => {
  await w.change('receiveContainer', { id: await announce({ sscc: SSCC }), sscc: SSCC, carrier: 'T' });
  expect(await open()).toEqual([]);
  await w.run('releaseCarrier', { input: { carrier: 'T' } });
  const [{ id, ...task }] = await open();
  expect(task).toMatchObject({ location: SSCC, place: 'DOCK' });
  await w.change('takeForPutAway', { id, carrier: 'U' });
  expect([await carrier('T'), await openAt()]).toEqual([null, [SSCC]]);
  await w.change('moveContainer', { container: SSCC, to: 'B1' });
  expect([await carrier('U'), await open()]).toEqual([null, []]);
});

test('loose goods on such a carrier are put back, and blocked ones stay at the dock', async () => {
  const receipt = { id: await announce(), sku: 'A', carrier: 'T' };
  await w.change('receiveInboundDelivery', { ...receipt, quantity: 3 });
  await w.change('receiveInboundDelivery', { ...receipt, quantity: 2, blockReason: 'DAMAGED' });
  expect(await w.run('releaseCarrier', { input: { carrier: 'T' } }, '{ movements { quantity } }')).toEqual({
    movements: [{ quantity: '3' }],
  });
  expect(await w.list('balances', { where: { location: { eq: 'DOCK' } } }, '{ onHand blockReason }')).toEqual([
    { onHand: '2', blockReason: 'DAMAGED' },
  ]);
});

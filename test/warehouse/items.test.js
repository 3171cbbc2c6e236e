import { expect, test } from 'vitest';
import { refusal, useWarehouse } from '../support/warehouse.js';

let w;
useWarehouse((warehouse) => (w = warehouse));

test('an item in whole units is neither received, ordered nor picked in fractions', async () => {
  await w.item('MUG', { wholeUnits: true, packs: [{ unit: 'box', quantity: 6 }] });
  const fraction = refusal('BAD_USER_INPUT', '"MUG" comes in whole units, and 1.5 is not');
  await expect(w.receive('MUG', 'B1', '1.5')).rejects.toMatchObject(fraction);
  await expect(w.order(['MUG', '1.5'])).rejects.toMatchObject(fraction);
  expect(await w.receive('MUG', 'B1', '0.5', { unit: 'box' })).toMatchObject({ onHand: '3' });
  const { picks } = await w.allocated(['MUG', 2]);
  await expect(w.execute(picks[0].id, { quantity: '1.5' })).rejects.toMatchObject(fraction);
  await expect(w.item('X', { wholeUnits: true, packs: [{ unit: 'half', quantity: '0.5' }] })).rejects.toThrow(
    'a half cannot hold 0.5',
  );
});

test('an item is limited to whole units only once no fraction of it is left', async () => {
  const { id } = await w.item('X');
  const limit = () => w.change('updateItem', { id, wholeUnits: true }, '{ wholeUnits }');
  await w.receive('X', 'B1', '1.5');
  await expect(limit()).rejects.toMatchObject(refusal('CONFLICT', 'a fraction of one is in stock'));
  await w.receive('X', 'B1', '0.5');
  const order = await w.order(['X', '0.5']);
  await expect(limit()).rejects.toMatchObject({ code: 'CONFLICT' });
  await w.change('cancelOrder', order.id);
  expect(await limit()).toEqual({ wholeUnits: true });
});

test("no item's SKU is another's barcode, however that is padded", async () => {
  const mug = await w.item('MUG', { barcodes: ['9521234500018'] });
  const other = await w.item('9521234500049', { barcodes: ['9521234500049'] });
  const taken = refusal('CONFLICT', 'is a barcode of the item "MUG"');
  await expect(w.item('09521234500018')).rejects.toMatchObject(taken);
  await expect(w.change('updateItem', { id: other.id, sku: '9521234500018' })).rejects.toMatchObject(taken);
  await w.change('updateItem', { id: other.id, barcodes: [] });
  for (const barcode of ['A', '09521234500049']) {
    await expect(w.item('X', { barcodes: [barcode] })).rejects.toMatchObject(
      refusal('CONFLICT', 'is the SKU of another'),
    );
  }
  await w.change('deleteItem', mug.id);
  await w.item('9521234500018');
  await expect(w.change('restoreItem', mug.id)).rejects.toThrow('is the SKU of another');
});

test('packs that arrive smaller than they were sent leave the rest to come', async () => {
  await w.item('X', {
    packs: [
      { unit: 'pack', quantity: 20 },
      { unit: 'small pack', quantity: 18 },
    ],
  });
  const lines = [{ sku: 'X', quantity: 3, unit: 'pack' }];
  const { id } = await w.change('createInboundDelivery', { reference: 'D', location: 'B1', lines }, '{ id }');
  const receipt = { id, sku: 'X', quantity: 3, unit: 'small pack' };
  expect(await w.change('receiveInboundDelivery', receipt, '{ lines { quantity received remaining } }')).toEqual({
    lines: [{ quantity: '60', received: '54', remaining: '6' }],
  });
});

test('a box is reserved from several lots', async () => {
  await w.item('X', { packs: [{ unit: 'box', quantity: 10 }] });
  await w.receive('X', 'B1', 2, { lot: 'A', expiresOn: '2090-01-01' });
  await w.receive('X', 'B1', 30, { lot: 'B', expiresOn: '2091-01-01' });
  const lines = [{ sku: 'X', quantity: 1, unit: 'box' }];
  const { picks } = await w.allocate((await w.change('createOrder', { reference: 'O', lines }, '{ id }')).id);
  expect(picks.map(({ lot, quantity }) => `${lot} ${quantity}`).toSorted()).toEqual(['A 2', 'B 8']);
});

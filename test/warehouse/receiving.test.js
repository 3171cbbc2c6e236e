import { expect, test } from 'vitest';
import { refusal, useWarehouse } from '../support/warehouse.js';

let w;
useWarehouse((warehouse) => (w = warehouse));

const [FIRST, SECOND] = ['095212340000000020', '095212340000000037'];
const LINES = '{ lines { remaining } }';
const announce = async (lines, more) =>
  (await w.change('createInboundDelivery', { reference: 'D', lines, ...more }, '{ id }')).id;
const remaining = ({ lines }) => lines.map((line) => line.remaining);
const held = async () =>
  (await w.list('balances', {}, '{ location sku lot onHand }')).map((row) => Object.values(row).join(' ')).toSorted();

test('an announced pallet is received whole, once, at the dock of its site', async () => {
  await w.item('C');
  await w.change('createSite', { code: 'SOUTH' });
  const lines = [
    { sku: 'A', quantity: 5, lot: 'L', sscc: FIRST },
    { sku: 'A', quantity: 6, lot: 'L', sscc: SECOND },
    { sku: 'C', quantity: 2, lot: 'M', sscc: SECOND },
  ];
  const id = await announce(lines, { site: 'SOUTH' });
  const receive = (sscc, more) => w.change('receiveContainer', { id, sscc, ...more }, LINES);
  await expect(receive(SECOND, { location: 'B1' })).rejects.toThrow('at the site "MAIN"');
  await expect(receive('395212340000000014')).rejects.toThrow('announces no container');
  expect(remaining(await receive(SECOND))).toEqual(['5', '0', '0']);
  await expect(receive(SECOND)).rejects.toMatchObject(refusal('CONFLICT', 'received already'));
  expect(await held()).toEqual([`${SECOND} A L 6`, `${SECOND} C M 2`]);
  expect(await w.run('location', { code: SECOND }, '{ sscc slot }')).toEqual({ sscc: SECOND, slot: 'RECEIVING-SOUTH' });
  expect(await w.list('inboundDeliveries', { where: { sscc: FIRST } }, '{ id }')).toEqual([{ id }]);
});

test('a pallet of which one line cannot be received leaves nothing behind', async () => {
  await w.item('S', { tracksSerials: true });
  const id = await announce([
    { sku: 'A', quantity: 5, sscc: FIRST },
    { sku: 'S', quantity: 1, sscc: FIRST },
  ]);
  await expect(w.change('receiveContainer', { id, sscc: FIRST })).rejects.toThrow('serial numbers');
  expect([await held(), await w.run('location', { code: FIRST })]).toEqual([[], null]);
});

test("counted goods go against their pallet's lines, and loose goods against loose lines first", async () => {
  const id = await announce([
    { sku: 'A', quantity: 5, sscc: FIRST },
    { sku: 'A', quantity: 5, sscc: SECOND },
    { sku: 'A', quantity: 2 },
  ]);
  const receive = (quantity, sscc) => w.change('receiveInboundDelivery', { id, sku: 'A', quantity, sscc }, LINES);
  expect(remaining(await receive(4, SECOND))).toEqual(['5', '1', '2']);
  await expect(receive(2, SECOND)).rejects.toThrow('has 1 of "A" to come');
  expect(remaining(await receive(2))).toEqual(['5', '1', '0']);
  await w.change('moveContainer', { container: SECOND, to: 'B1' });
  await expect(receive(1, SECOND)).rejects.toMatchObject(refusal('CONFLICT', 'in stock already'));
});

test("another lot than announced is received if that is allowed, without the announced lot's date", async () => {
  const id = await announce([{ sku: 'A', quantity: 5, lot: 'L', expiresOn: '2090-01-01' }]);
  const receipt = { id, sku: 'A', quantity: 5, lot: 'M', allowOtherLot: true };
  expect(remaining(await w.change('receiveInboundDelivery', receipt, LINES))).toEqual(['0']);
  expect(await w.list('ledger', {}, '{ lot expiresOn reason }')).toEqual([
    { lot: 'M', expiresOn: null, reason: 'Announced as lot L' },
  ]);
});

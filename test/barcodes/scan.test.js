import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTestApi } from '../support/api.js';
import { warehouseOf } from '../support/warehouse.js';

const GTINS = { kg: '09521234500018', lbs: '19521234500015', each: '29521234500012', Litre: '39521234500019' };
const DATED = '49521234500016';

let api;
const scan = async (code) => (await api.admin.call(`{ scan(code: "${code}") { problem quantity serial } }`)).scan;

beforeAll(async () => {
  api = await startTestApi();
  const w = warehouseOf(api.admin);
  const add = (input) => w.change('createItem', { name: 'Item', ...input }, '{ id }');
  for (const [unit, gtin] of Object.entries(GTINS)) await add({ sku: unit, unit, barcodes: [gtin] });
  await add({ sku: 'dated', barcodes: [DATED], tracksExpiry: true, tracksSerials: true });
});
afterAll(() => api?.close());

test.each([
  ['kg', '(3202)002756(30)4', '12.501'],
  ['kg', '(3202)002756(3102)001250', '12.5'],
  ['kg', '(30)4', null],
  ['kg', '(3302)001300', null],
  ['lbs', '(3202)002756', '27.56'],
  ['Litre', '(3163)000020(3100)000018', '20'],
  ['each', '(3202)002756(30)4', '4'],
])('for an item kept in %s, %s is %s', async (unit, fields, quantity) => {
  expect(await scan(`(01)${GTINS[unit]}${fields}`)).toMatchObject({ problem: null, quantity });
});

test('a numeric serial number that ends like a date is doubted only where a date is missing', async () => {
  const serial = '400917280315';
  expect(await scan(`01${GTINS.each}21${serial}`)).toMatchObject({ problem: null, serial });
  expect(await scan(`01${DATED}1730010121400911250315`)).toMatchObject({ problem: null });
  expect((await scan(`01${DATED}21${serial}`)).problem).toMatch(/or 4009 with the expiry date/);
});

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { csv, faults, load, loadAll, withTenants } from './routes.js';

withTenants();

const fileOf = (name) => readFileSync(new URL(`exports/${name}`, import.meta.url), 'utf8');
const SET_UP = {
  items:
    'sku,name,unit,packs,tracks\n0042,Mug,each,dozen=12,\nMUG-R,Mug,each,,\nTEA,Tea,kg,,\nSCALE,Scale,each,,serials',
  locations: 'code\nA-1\nShop',
  customers: 'code,name\nCafe Rosa,Rosa',
};
const IN_SHOP = { set: 'location=Shop' };
const EAN = '9521234500018';

test.each([
  [
    'shopify-products.csv',
    'items',
    [`0042,Enamel mug - Blue / Large,each,${EAN}`, 'MUG-R,Enamel mug - Red / Small,each', 'TEA,Green tea,each'],
  ],
  ['shopify-products-new.csv', 'items', [`0042,Enamel mug - Blue,each,${EAN}`, 'MUG-R,Enamel mug - Red,each']],
  ['shopify-products.csv', 'stock', ['0042,Shop,12'], IN_SHOP],
  ['shopify-inventory.csv', 'stock', ['0042,A-1,12', 'MUG-R,Shop,4']],
  ['shopify-available.csv', 'stock', ['0042,A-1,2', '0042,Shop,10', 'MUG-R,A-1,3']],
  ['shopify-orders.csv', 'orders', ['#1001,0042,2', '#1003,MUG-R,3']],
  [
    'woocommerce-products.csv',
    'items',
    [`0042,Enamel mug - Blue,each,${EAN}`, 'MUG-R,Enamel mug - Red,each', 'TEA,Green tea,each'],
  ],
  ['woocommerce-products.csv', 'stock', ['0042,Shop,12'], IN_SHOP],
  ['woocommerce-orders.csv', 'orders', ['501,0042,2']],
  [
    'amazon-listings.txt',
    'items',
    [`0042,"""Camper mug, blue",each,${EAN}`, 'MUG-R,"Red mug 3""",each', 'TEA,Green tea,each'],
  ],
  ['amazon-listings.txt', 'stock', ['0042,Shop,12', 'MUG-R,Shop,3'], IN_SHOP],
  ['amazon-inventory.txt', 'stock', ['0042,Shop,12'], IN_SHOP],
  [
    'amazon-unshipped.txt',
    'orders',
    [
      '302-0000001-0000001,0042,2,2060-01-07T22:59:59.000Z',
      '302-0000002-0000002,TEA,1,2060-01-08T22:59:59.000Z',
      '302-0000002-0000002,MUG-R,1,2060-01-08T22:59:59.000Z',
    ],
  ],
  ['amazon-all-orders.txt', 'orders', ['302-1,0042,2']],
  ['odoo-products.csv', 'items', [`0042,Enamel mug,Units,${EAN}`, 'TEA,Green tea,kg']],
  ['odoo-products.csv', 'stock', ['0042,Shop,12', 'TEA,Shop,2.5'], IN_SHOP],
  ['odoo-stock.csv', 'stock', ['0042,A-1,12', 'SCALE,A-1,1,,,SN-1', 'TEA,A-1,2.5,L7']],
  [
    'odoo-orders.csv',
    'orders',
    ['S00001,0042,12,Cafe Rosa,2060-01-07T12:00:00.000Z', 'S00001,TEA,0.5,Cafe Rosa,2060-01-07T12:00:00.000Z'],
  ],
  ['erpnext-items.csv', 'items', [`0042,Enamel mug,Nos,${EAN},Box=6:19521234500015`, 'TEA,Green tea,Kg']],
  ['erpnext-stock.csv', 'stock', ['0042,Shop,12', 'TEA,Shop,2.5']],
  ['erpnext-orders.csv', 'orders', ['SAL-ORD-1,0042,24,Cafe Rosa,2060-01-07T23:59:59.000Z']],
])('%s loads as %s', async (name, table, rows, options = {}) => {
  if (table !== 'items') await loadAll(SET_UP);
  expect(await load(table, fileOf(name), options)).toMatchObject({
    errors: [],
    reading: { source: name.split('-')[0] },
  });
  expect((await csv(table)).replaceAll(/,+$/gm, '').split('\n').slice(1, -1)).toEqual(rows);
});

test('each row that is skipped is named with its reason, and a partly fulfilled line is refused', async () => {
  await loadAll(SET_UP);
  const file = fileOf('shopify-orders.csv');
  expect(faults(await load('orders', file.replace('true,pending,Bo', 'true,partial,Bo')))).toEqual([
    expect.stringMatching(/^7 quantity: The line is partly fulfilled/),
  ]);
  expect((await load('orders', file)).notes.slice(0, 4)).toEqual([
    "Read as Shopify's export of orders.",
    'Row 3: skipped, since the line is fulfilled.',
    'Row 4: skipped, since the line needs no shipping.',
    'Rows 5, 6: skipped, since the order is cancelled.',
  ]);
});

test('the source can be named, or turned off', async () => {
  const file = 'Type,SKU,Name\nvariable,MUG,Mug\nvariation,MUG-R,Red mug';
  const count = async (...args) => (await load('items', args[0], { ...args[1], dryRun: true })).rows;
  expect([await count(file), await count(file, { source: 'woocommerce' })]).toEqual([2, 1]);
  expect(await count(fileOf('woocommerce-products.csv'), { source: 'none' })).toBe(5);
  expect((await load('customers', 'code,name', { source: 'odoo' })).status).toBe(400);
});

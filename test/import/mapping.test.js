import { beforeEach, describe, expect, test } from 'vitest';
import { api, csv, faults, load, loadAll, request, tenant, withTenants } from './routes.js';
import { STYLE, workbook } from './workbook.js';

withTenants();
beforeEach(() =>
  loadAll({
    items: 'sku,name,unit,packs\nMUG,Mug,each,box=12|sleeve=5\nCUP,Cup,each,\nTEA,Tea,kg,',
    locations: 'code\nA\nB',
  }),
);

const stock = async () => (await csv('stock')).split('\n').slice(1, -1);

describe('units', () => {
  test.each([
    ['Qty,Unit', 'MUG,3,Boxes', '36'],
    ['Qty,UoM', 'MUG,3,PCS', '3'],
    ['Qty (box)', 'MUG,3', '36'],
    ['Menge [in Sleeve]', 'MUG,3', '15'],
    ['Qty (counted)', 'MUG,3', '3'],
    ['Qty (units)', 'TEA,3', '3'],
    ['Qty (g)', 'TEA,250', '0.25'],
    ['Qty,Unit', 'TEA,27.56,lb', '12.501'],
  ])('under %s, %s is %s', async (headings, row, quantity) => {
    await loadAll({ stock: `bin,sku,${headings}\nA,${row}`, orders: `order,sku,${headings}\nR,${row}` });
    expect((await stock())[0].split(',')[2]).toBe(quantity);
    expect(await csv('orders')).toBe(`reference,sku,quantity\nR,${row.split(',')[0]},${quantity}\n`);
  });

  test.each([
    ['Qty (box)', 'CUP,3', /is in "box", and the item "CUP" has only each/],
    ['Qty (sleeve)', 'MUG,1\nA,CUP,3', /is in "sleeve"/],
    ['Qty (cases of 6)', 'MUG,3', /is in "cases of 6"/],
    ['Qty (x12)', 'MUG,3', /is in "x12"/],
    ['Qty,Unit', 'TEA,3,each', /has only kg/],
    ['Qty (box),Unit', 'MUG,3,each', /marked as "box", but the row's unit is "each"/],
  ])('under %s, %j is refused', async (headings, row, message) => {
    expect(faults(await load('stock', `bin,sku,${headings}\nA,${row}`))).toEqual([expect.stringMatching(message)]);
  });

  test("a unit also comes from a cell's format or a chosen heading, and one that is set overrules them", async () => {
    const shown = { xml: `<c s="${STYLE.custom}"><v>2</v></c>` };
    await loadAll({
      stock: workbook(
        {
          A: [
            ['sku', 'bin', 'qty'],
            ['MUG', 'A', shown],
          ],
        },
        { format: '0" boxes"' },
      ),
    });
    await loadAll({ stock: 'sku,bin,Boxes counted\nMUG,B,1' }, { column: 'quantity=Boxes counted' });
    await loadAll({ stock: 'sku,bin,Qty (box)\nCUP,B,1' }, { set: 'unit=each' });
    expect(await stock()).toEqual(['CUP,B,1,,', 'MUG,A,24,,', 'MUG,B,12,,']);
  });
});

test('a product may be written with its name, unless that is a SKU itself', async () => {
  await loadAll({ items: "sku,name\n[MUG] Large,Large mug\n''07,Old" });
  await loadAll({ items: 'Product\n[JUG] Milk jug' }, { column: ['sku=Product', 'name=Product'] });
  await loadAll({ stock: "sku,bin,qty\n[MUG] Mug,A,1\n[MUG] Large,A,2\n[JUG] Jug,A,3\n'07,A,4" });
  expect(await stock()).toEqual(["''07,A,4,,", 'JUG,A,3,,', 'MUG,A,1,,', '[MUG] Large,A,2,,']);
  expect(await csv('items')).toContain('JUG,Milk jug,');
});

test('a missing or doubled column is refused with the headings to choose from', async () => {
  expect(await load('stock', 'sku;Where;qty\nMUG;A;1')).toMatchObject({
    headings: ['sku', 'Where', 'qty'],
    mapping: { sku: 'sku', quantity: 'qty' },
    errors: [{ row: 1, option: { name: 'column', fields: ['location'], choices: ['sku', 'Where', 'qty'] } }],
  });
  const doubled = 'sku,bin,Qty (counted),Qty (booked)\nMUG,A,1,2';
  expect((await load('stock', doubled)).errors).toMatchObject([
    { option: { choices: ['Qty (counted)', 'Qty (booked)'] } },
  ]);
  await loadAll({ stock: doubled }, { column: 'quantity=qty (booked)' });
  expect(await stock()).toEqual(['MUG,A,2,,']);
});

test('a value that is set fills empty cells, or all of them if the column is not read', async () => {
  const file = 'sku,bin,qty\nMUG,A,1\nCUP,,1';
  const locationsOf = async (options) =>
    (await load('stock', file, { ...options, dryRun: true })).preview.map(({ values }) => values.location);
  expect(await locationsOf({ set: 'location=B' })).toEqual(['A', 'B']);
  expect(await locationsOf({ set: 'location=B', column: 'location=' })).toEqual(['B', 'B']);
});

test.each([
  [{ column: 'colour=Farbe' }, 400, /no field "colour". Its fields are sku, location/],
  [{ column: 'sku' }, 400, /must be written FIELD=HEADING/],
  [{ set: ['lot=1', 'lot=2'] }, 400, /names a field twice/],
  [{ column: 'lot=Charge' }, 422, /no column "Charge"; it has "sku", "bin", "qty"/],
  [{ set: 'expires_on=soon' }, 422, /was set cannot be read. "soon" is not a date/],
  [{ mapping: 'none' }, 404, /no saved mapping "none" for stock/],
])('%j is refused', async (options, status, message) => {
  expect(await load('stock', 'sku,bin,qty\nMUG,A,1', options)).toMatchObject({
    status,
    errors: [{ message: expect.stringMatching(message) }],
  });
});

test('only a real import saves its mapping, which belongs to the tenant and yields to options', async () => {
  const saved = async (caller) => (await (await request('/import/mappings', { caller })).json()).mappings;
  const options = { column: ['sku=Mat', 'quantity=Free'], set: 'location=A', decimal: 'comma', saveMapping: 'erp' };
  await loadAll({ stock: 'Mat;Free\nTEA;1,250' }, { ...options, dryRun: true });
  expect((await load('stock', 'Mat;Free\nNONE;1', options)).status).toBe(422);
  expect(await saved()).toEqual([]);

  await loadAll({ stock: 'Mat;Free\nTEA;1,250' }, { ...options, existing: 'add' });
  await loadAll({ stock: 'Mat;Free\nTEA;2,500' }, { mapping: 'erp', set: 'location=B' });
  expect(await stock()).toEqual(['TEA,A,1.25,,', 'TEA,B,2.5,,']);
  expect(await saved()).toEqual([
    {
      table: 'stock',
      name: 'erp',
      options: { decimal: 'comma', column: { sku: 'Mat', quantity: 'Free' }, set: { location: 'A' } },
    },
  ]);

  const other = await api.admin.addTenant('other');
  const remove = async (caller) =>
    (await request('/import/mappings?table=stock&name=erp', { method: 'DELETE', caller })).status;
  expect(await saved(other)).toEqual([]);
  expect([await remove(other), await remove(await tenant.addUser(['reader'])), await remove()]).toEqual([
    404, 403, 204,
  ]);
  expect(await saved()).toEqual([]);
});

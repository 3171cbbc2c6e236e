import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { progressBar } from '../../src/cli/files/progress-bar.js';
import { scratchFolder, WAYBILL } from '../support/processes.js';
import { api, csv, download, faults, load, loadAll, request, tenant, withTenants } from './routes.js';

const FILES = {
  items: 'sku,name,unit,barcode\n00420,Café,kg,9521234500018\n12E3,=SUM(A1),each,\nA1,Mug,each,\n',
  locations: 'code,parent\nA,\nA-1,A\nA-2,A\n',
  stock: 'sku,location,quantity,lot,expires_on\n00420,A-1,0.025,L7,2060-03-15\nA1,A-2,7,,\n',
  orders: 'reference,sku,quantity\nSO-1,A1,2\nSO-1,00420,0.005\nSO-2,A1,1\n',
};
const STOCK_HEADER = 'sku,location,quantity,lot,expires_on\n';

withTenants();

const withMasterData = () => loadAll({ items: FILES.items, locations: FILES.locations });
const eventCount = async () => (await tenant.call('{ events { totalCount } }')).events.totalCount;

describe('warehouse cases', () => {
  test('decimal comma', async () => {
    await withMasterData();
    const refused = await load('stock', 'location;sku;quantity\nA-1;00420;1,250\n');
    expect(refused).toMatchObject({
      status: 422,
      errors: [{ row: 2, column: 'quantity', option: { name: 'decimal' } }],
    });
    await loadAll({ stock: 'location;sku;quantity\nA-1;00420;2,75\n' });
    expect(await csv('stock')).toBe(`${STOCK_HEADER}00420,A-1,2.75,,\n`);
  });

  test('preview and load', async () => {
    for (const [table, file] of Object.entries(FILES)) {
      for (const body of [`${file}"faulty,`, `${file},,,,1`, file]) {
        const before = [await csv(table), await eventCount()];
        const preview = await load(table, body, { dryRun: true });
        expect([await csv(table), await eventCount()]).toEqual(before);
        expect(await load(table, body)).toEqual({ ...preview, ok: body === file, dryRun: false });
      }
    }
  });

  test('encodings, headers and identifiers', async () => {
    await loadAll({ items: Buffer.from('SKU; Name \r\n00420;Caf\xE9\r\n', 'latin1') });
    expect(await load('items', '\ufeffsku,name\n00420,Café\n12E3,B\n')).toMatchObject({ created: 1, unchanged: 1 });
    expect(await csv('items')).toBe('sku,name,unit,barcode\n00420,Café,each,\n12E3,B,each,\n');
    expect(faults(await load('items', 'sku,name,barcode\nC,C,9.52123E+12'))).toEqual([
      expect.stringMatching(/^2 barcode: .*spreadsheet/),
    ]);
  });

  test.each(['csv', 'xlsx'])('export as %s imports again unchanged, here and elsewhere', async (format) => {
    await loadAll(FILES);
    expect(await csv('items')).toBe(FILES.items.replace('=SUM', "'=SUM"));
    expect(await csv('stock')).toBe(FILES.stock);
    await loadAll({
      items: 'sku,name,barcode,tracks\nN,Numbered,X1|X2,serials|lots',
      locations: 'code,location_kind,walk_order\nD,dock,0',
      stock: 'sku,location,quantity,lot,serial,block_reason\nN,D,1,L,n1,\nA1,A-2,1,,,Damaged',
      orders: 'reference,sku,quantity,priority\nSO-3,N,1,1',
    });
    const other = await api.admin.addTenant(`copy-${format}`);
    for (const table of Object.keys(FILES)) {
      const file = await download(table, format);
      expect(await load(table, file)).toMatchObject({ ok: true, created: 0, updated: 0 });
      await loadAll({ [table]: file }, { caller: other });
      expect(await csv(table, other)).toBe(await csv(table));
    }
    expect(
      await other.call('{ item(sku: "12E3") { name } location(code: "D") { kind } stock(sku: "A1") { blocked } }'),
    ).toEqual({
      item: { name: '=SUM(A1)' },
      location: { kind: 'DOCK' },
      stock: { blocked: '1' },
    });
  });
});

test('pieces come in whole units unless the file says otherwise, and a SKU is no other barcode', async () => {
  await withMasterData();
  await loadAll({ items: 'sku,name,unit,whole_units\nCAKE,Cake,pcs,no\nROLL,Roll,roll,yes' });
  const stock = (...skus) => ['sku,location,quantity', ...skus.map((sku) => `${sku},A-1,1.5`)].join('\n');
  expect(faults(await load('stock', stock('A1', 'CAKE', 'ROLL')))).toEqual([
    expect.stringMatching(/^2 quantity: .*whole units/),
    expect.stringMatching(/^4 quantity: .*whole units/),
  ]);
  await loadAll({ stock: stock('CAKE') });
  expect(await csv('items')).toContain('CAKE,Cake,pcs,,no\nROLL,Roll,roll,,yes\n');
  expect(faults(await load('items', 'sku,name,barcode\n09521234500018,X,\nY,Y,A1'))).toEqual([
    '2 sku: This SKU is a barcode of the item "00420".',
    '3 barcode: The barcode A1 is the SKU of another item.',
  ]);
});

test("a location's site, role, capacity and SSCC are imported and exported", async () => {
  await withMasterData();
  await tenant.call('mutation { createSite(input: { code: "SOUTH" }) { __typename } }');
  const header = 'code,parent,location_kind,site_code,location_role,container_capacity,sscc\n';
  const rows = 'R,,,SOUTH,RESERVE,2,\nP,R,CONTAINER,SOUTH,,,095212340000000037\n';
  const orders = 'reference,sku,quantity,site_code\nSO-1,A1,1,SOUTH\n';
  await loadAll({ locations: header + rows, orders });
  expect(await csv('locations')).toBe(`${header}A,,,,,,\nA-1,A,,,,,\nA-2,A,,,,,\n${rows}`);
  expect(await csv('orders')).toBe(orders);
  expect(faults(await load('locations', 'code,site_code\nA,SOUTH'))).toEqual([
    expect.stringContaining('at the site "MAIN"'),
  ]);
});

test('every faulty row is named, and none of the good ones is kept', async () => {
  await withMasterData();
  const rows = [
    'A1,A-1,1,L,2060-01-01',
    'X,Y,1,,',
    'A1,A-1,-1,,',
    'A1,A-1,0.0000001,,',
    '',
    'A1,A-2,1,L,2060-01-02',
    'A1,,x,,',
  ];
  expect(faults(await load('stock', STOCK_HEADER + rows.join('\n')))).toEqual([
    '3 sku: There is no item "X".',
    '3 location: There is no location "Y".',
    '4 quantity: The quantity must not be negative, and is "-1".',
    '5 quantity: The quantity may have at most 6 decimal places, and is "0.0000001".',
    '7 expires_on: The lot "L" of "A1" expires on 2060-01-01, not 2060-01-02.',
    '8 location: The cell is empty.',
    '8 quantity: "x" is not a number.',
  ]);
  expect(await csv('stock')).toBe(STOCK_HEADER);
  const many = await load('stock', STOCK_HEADER + 'X,A,1\n'.repeat(500));
  expect([many.errorCount, many.errors.length, many.errors.at(-1).row]).toEqual([500, 100, 101]);
});

test('stock that is there already is added to or replaced only on request', async () => {
  await withMasterData();
  const stock = (quantity) => `${STOCK_HEADER}A1,A-1,${quantity},,\nA1,A-1,1,,\n`;
  const onHand = async () => (await tenant.call('{ stock(sku: "A1") { onHand } }')).stock.onHand;
  await loadAll({ stock: stock(4) });
  expect(await load('stock', stock(4))).toMatchObject({
    unchanged: 2,
    notes: [expect.stringMatching(/--existing add/)],
  });
  expect((await load('stock', stock(2))).errors).toMatchObject([{ option: { name: 'existing' } }]);
  expect(await onHand()).toBe('5');

  const once = { existing: 'add', headers: { 'idempotency-key': 'K' } };
  expect(await load('stock', stock(2), once)).toEqual(await load('stock', stock(2), once));
  expect((await load('stock', stock(3), once)).status).toBe(409);
  expect(await onHand()).toBe('8');

  await tenant.call(
    'mutation { planMovement(input: { sku: "A1", from: "A-1", to: "A-2", quantity: 3 }) { __typename } }',
  );
  expect(faults(await load('stock', stock(1), { existing: 'replace' }))).toEqual([
    expect.stringMatching(/3 are reserved/),
  ]);
  for (const quantity of [2, 9]) {
    await loadAll({ stock: stock(quantity) }, { existing: 'replace' });
    expect(await onHand()).toBe(String(quantity + 1));
  }
});

test('items are updated, gain barcodes, and cannot take another item’s', async () => {
  await withMasterData();
  expect(await load('items', 'sku,name,barcode\n00420,Coffee,09521234500018\n00420,Coffee,X\n')).toMatchObject({
    updated: 1,
  });
  expect(await csv('items')).toContain('00420,Coffee,kg,9521234500018|X\n');
  expect(faults(await load('items', `sku,name,barcode\nB,B,X\nC,C,\nC,D,\n${'E'.repeat(101)},E,`))).toEqual([
    '2 barcode: The item "00420" has the barcode X.',
    '4 name: An earlier row gives "C" another name.',
    '5 sku: The value may have at most 100 characters.',
  ]);
});

test('locations may come before their parents, but not in a circle', async () => {
  await loadAll({ locations: 'code,parent\nC,B\nB,A\nA,\n' });
  expect(await load('locations', 'code,parent\nC,A\nB,\n')).toMatchObject({ updated: 1, unchanged: 1 });
  expect(await csv('locations')).toBe('code,parent\nA,\nB,A\nC,A\n');
  expect(faults(await load('locations', 'code,parent\nX,Y\nY,X\nZ,Q\nZ1,Z\nA,B'))).toEqual([
    '2 parent: The parents of "X" go round in a circle.',
    '3 parent: The parents of "Y" go round in a circle.',
    '4 parent: There is no location "Q".',
    expect.stringMatching(/^6 .* cannot be put inside itself/),
  ]);
});

test('orders raise their events once, and an existing one is never changed', async () => {
  await loadAll(FILES);
  expect(await load('orders', FILES.orders)).toMatchObject({ created: 0, unchanged: 2 });
  expect(
    (await tenant.call('{ events(where: { type: { eq: "OrderCreate" } }) { totalCount } }')).events.totalCount,
  ).toBe(2);
  expect(
    faults(await load('orders', 'reference,sku,quantity,priority\nSO-2,A1,5,\nSO-4,A1,0,\nSO-5,A1,1,high')),
  ).toEqual([
    '2 reference: The order "SO-2" exists already, with other lines.',
    '3 quantity: The quantity must be more than 0.',
    '4 priority: The value must be from 1 (most urgent) to 5.',
  ]);
});

test('the routes check the caller and the request', async () => {
  const [reader, picker] = [await tenant.addUser(['reader']), await tenant.addUser(['picker'])];
  expect((await load('items', FILES.items, { caller: { token: 'wrong' } })).status).toBe(401);
  expect((await load('items', FILES.items, { caller: reader })).status).toBe(403);
  expect((await request('/export/items', { caller: picker })).status).toBe(403);
  expect((await load('users', FILES.items)).status).toBe(400);
  expect((await load('items', FILES.items, { dryrun: true })).status).toBe(400);
  expect(await csv('items', reader)).toBe('sku,name,unit,barcode\n');
});

describe('the commands', () => {
  let folder;
  beforeAll(() => void (folder = scratchFolder()));
  afterAll(() => folder.remove());

  let token;
  beforeEach(() => void (token = tenant.token));

  function waybill(...args) {
    const options = { cwd: folder.path, env: { ...process.env, WAYBILL_URL: api.url, WAYBILL_TOKEN: token } };
    return new Promise((resolve) => {
      execFile(process.execPath, [WAYBILL, ...args], options, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      );
    });
  }

  test('refuse an ambiguous file with the flag that settles it, preview it, import it and export it', async () => {
    await withMasterData();
    writeFileSync(join(folder.path, 'in.csv'), 'sku;location;quantity;expires_on\nA1;A-1;3;01/02/2060\n');
    expect(await waybill('import', 'stock', 'in.csv')).toEqual({
      code: 1,
      stdout: '',
      stderr:
        'waybill: in.csv has 1 error, so nothing was imported.\n  row 2, column expires_on: "01/02/2060" could be ' +
        '2060-02-01 (day first) or 2060-01-02 (month first). Settle it with --date-order dmy or --date-order mdy.\n',
    });
    expect((await waybill('import', 'stock', 'in.csv', '--date-order', 'dmy', '--dry-run')).stdout).toMatch(
      /2060-02-01\nDry run/,
    );
    expect((await waybill('import', 'stock', 'in.csv', '--date-order', 'dmy')).stdout).toMatch(
      /Imported 1 row of stock: 1 new/,
    );
    expect((await waybill('export', 'stock', 'out.XLSX')).code).toBe(0);
    expect(await load('stock', readFileSync(join(folder.path, 'out.XLSX')))).toMatchObject({
      unchanged: 1,
      reading: { format: 'xlsx' },
    });
  });

  test('show the headings and the flag for a missing column, and save, list and delete a mapping', async () => {
    await withMasterData();
    writeFileSync(join(folder.path, 'erp.csv'), 'Mat,Free stock\nA1,3\n');
    expect((await waybill('import', 'stock', 'erp.csv')).stderr).toMatch(
      /has "Mat", "Free stock"\. Name the heading with --column sku=HEADING --column location=HEADING .* --set sku=VALUE/,
    );
    const flags = ['--column', 'sku=Mat', '--column', 'quantity=Free stock', '--set', 'location=A-1'];
    expect((await waybill('import', 'stock', 'erp.csv', ...flags, '--save-mapping', 'erp')).stdout).toMatch(/1 new/);
    expect((await waybill('mappings', 'list')).stdout).toBe(
      'stock erp: --column sku=Mat --column "quantity=Free stock" --set location=A-1\n',
    );
    expect((await waybill('mappings', 'delete', 'stock', 'erp')).stdout).toBe('Deleted the mapping erp for stock.\n');
  });

  test('name the cause of a failure in one line', async () => {
    expect((await waybill('import', 'items', 'none.csv')).stderr).toBe(
      'waybill: Cannot read none.csv: there is no such file or folder.\n',
    );
    ({ token } = await tenant.addUser(['picker']));
    expect(await waybill('export', 'items', 'no.csv')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^waybill: This needs the role .*\n$/),
    });
    expect(existsSync(join(folder.path, 'no.csv'))).toBe(false);
  });

  test('draw progress on a terminal, from the lines that the route sends', async () => {
    const response = await request('/import/items', {
      method: 'POST',
      body: FILES.items,
      headers: { accept: 'application/x-ndjson' },
    });
    const lines = (await response.text())
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect([lines[0], lines.at(-1)]).toMatchObject([{ progress: { done: 0, total: 3 } }, { report: { created: 3 } }]);
    const drawn = [];
    progressBar({ isTTY: true, write: (text) => drawn.push(text) }).show('Importing', 1, 3);
    expect(drawn).toEqual([expect.stringMatching(/Importing █{10}░{20} 33% 1\/3$/)]);
  });
});

test('new items are written in batches, with the events and barcodes that createItem gives them', async () => {
  const rows = Array.from({ length: 501 }, (_, index) => `S${index},Item,B${index}`);
  const file = (...more) => ['sku,name,barcode', ...rows, ...more].join('\n');
  expect(faults(await load('items', file('X,Item,B0', 'Y,Item,B500')))).toEqual([
    '503 barcode: The item "S0" has the barcode B0.',
    '504 barcode: The item "S500" has the barcode B500.',
  ]);
  expect(await load('items', file())).toMatchObject({ created: 501 });
  await tenant.call('mutation { createItem(input: { sku: "one", name: "Item", barcodes: ["B"] }) { item { id } } }');
  const { events, scan } = await tenant.call(`{
    events(where: { type: { eq: "ItemCreate" } }, last: 2) { totalCount nodes { entityId after } }
    scan(code: "B500") { item { id } }
  }`);
  const [imported, created] = events.nodes;
  const own = {
    id: scan.item.id,
    sku: 'S500',
    barcodes: ['B500'],
    createdAt: expect.any(String),
    updatedAt: expect.any(String),
  };
  expect([events.totalCount, imported]).toEqual([502, { entityId: own.id, after: { ...created.after, ...own } }]);
});

import { expect, test } from 'vitest';
import { TABLE_NAMES } from '../../src/warehouse/import/tables.js';
import { warehouseOf } from '../support/warehouse.js';
import { api, csv, download, faults, load, loadAll, tenant, withTenants } from './routes.js';

withTenants();

const DATA = '"{""colour"":""e\\u0301\\u00a0""}"';
const FILES = {
  'data-types':
    'name,entity,schema,description,unique,is_default\nlook,Item,"{""type"":""object""}",Looks,"[""/colour""]",no\n',
  sites: "code,name,cross_aisles\nNORTH,Depot,'-2|12.5\nEAST,,\n",
  items: `sku,name,unit,barcode,tracks,description,packs,custom_data,custom_data_type
MUG,'90s mug,each,9521234500018,,"Two
lines",box=12:19521234500015|case=48,${DATA},look
TEA,Tea,kg,,lots,,"[{""unit"":""a=b"",""quantity"":""0.5"",""barcode"":null}]",,
`,
  locations: `code,parent,location_kind,walk_order,name,site_code,location_role,x,y,custom_data
A,,AREA,1,Aisle,,RESERVE,0,-2.5,[1]
A-1,A,,,,,,,,
D,,DOCK,,,EAST,HOLD,,,
`,
  customers: `code,name,email,phone,address,custom_data\n007,Café,a@example.com,'+49 30 1,"Street 1\nTown",${DATA}\n`,
  suppliers: 'code,name,email,phone,address\nS1,Tea & Co,,,\n',
  stock: 'sku,location,quantity,lot,expires_on,lot_block_reason\nTEA,A-1,2.5,L7,2060-03-15,Recall\n',
  'refill-rules': 'sku,location,minimum,maximum,custom_data\nMUG,A-1,2,24,7\n',
  deliveries: `reference,sku,quantity,lot,expires_on,supplier,location,expected_on,site_code
PO-1,MUG,24,,,S1,D,2060-01-05,EAST
PO-1,TEA,1.5,L8,2060-04-01,S1,D,2060-01-05,EAST
`,
  orders: `reference,sku,quantity,priority,customer,due_at,site_code,on_hold,ship_complete,custom_data
SO-1,MUG,2,1,007,2060-01-06T08:30:00.250Z,EAST,yes,yes,${DATA}
SO-2,TEA,1,,,,,,,
`,
};

test.each(['csv', 'xlsx'])(
  'every table exports as %s, imports into an empty warehouse, and exports the same',
  async (format) => {
    await loadAll(FILES);
    const other = await api.admin.addTenant(`copy-${format}`);
    for (const table of TABLE_NAMES) {
      expect(await csv(table)).toBe(FILES[table]);
      const file = await download(table, format);
      expect(await load(table, file)).toMatchObject({ errors: [], created: 0, updated: 0 });
      expect(await load(table, file, { caller: other })).toMatchObject({ errors: [], updated: 0, unchanged: 0 });
      expect(await csv(table, other)).toBe(FILES[table]);
    }
    expect((await other.call('{ item(sku: "MUG") { data } }')).item.data).toEqual({ colour: 'e\u0301\xa0' });
  },
);

test('a row updates what it states, and leaves the rest', async () => {
  await loadAll(FILES);
  const changes = {
    'data-types': ['name,entity,schema\nlook,Item,{}', 'look,Item,{},Looks'],
    sites: ['code,name\nNORTH,Hall', "NORTH,Hall,'-2|12.5"],
    items: ['sku,name,packs\nMUG,Mug,"box=6|tray=2,0"', 'box=6:19521234500015|case=48|tray=2,"{'],
    locations: ['code,X (cm),Y (cm)\nA,150,0', 'RESERVE,1.5,0,[1]'],
    customers: ['Customer No.,Name\n007,Bar', '007,Bar,a@example.com'],
    'refill-rules': ['sku,bin,min,max,unit\nMUG,A-1,1,2,case', 'MUG,A-1,48,96,7'],
  };
  for (const [table, [file, result]] of Object.entries(changes)) {
    expect(await load(table, file)).toMatchObject({ errors: [], updated: 1 });
    expect(await csv(table)).toContain(result);
  }
});

test('faults in the new tables name their row and column', async () => {
  await loadAll(FILES);
  for (const [table, file, fault] of [
    ['items', 'sku,name,custom_data\nX,X,{', /^2 custom_data: .* is not JSON/],
    ['items', 'sku,name,custom_data,custom_data_type\nX,X,1,look', /^2 .*object/],
    ['items', 'sku,name,packs\nX,X,each=2', /^2 .*Each pack needs a unit/],
    ['items', 'sku,name,barcode,packs\nX,X,B1,\nY,Y,,box=2:B1', /^3 .*"X" has the barcode B1/],
    ['sites', 'code,cross_aisles\nX,1|far', /^2 cross_aisles: .* not a list of metres/],
    ['locations', 'code,site_code\nA,EAST', /^2 site_code: .*at the site "NORTH"/],
    ['orders', 'reference,sku,quantity,site_code\nR,MUG,1,WEST', /^2 site_code: There is no site "WEST"/],
    ['orders', 'reference,sku,quantity,due_at\nR,MUG,1,01/02/2060', /^2 due_at: .* could be/],
    ['deliveries', 'reference,sku,quantity,supplier\nR,MUG,1,S9', /^2 supplier: There is no supplier "S9"/],
    ['refill-rules', 'sku,bin,min,max\nTEA,A-1,1,2\nTEA,A-1,1,3', /^3 location: Row 2 has a rule/],
    ['stock', 'sku,bin,qty,lot_block_reason\nMUG,A-1,1,Recall', /^2 lot_block_reason: The row has no lot/],
    ['data-types', 'name,entity,schema\nlook,Order,{}', /^2 entity: .* cannot change/],
  ])
    expect(faults(await load(table, file))).toEqual([expect.stringMatching(fault)]);
  expect((await load('data-types', FILES['data-types'], { caller: await tenant.addUser(['writer']) })).status).toBe(
    403,
  );
});

test('a column that may mean something else is left out with a note, unless it was named', async () => {
  await loadAll({ items: 'sku,name\nMUG,Mug' });
  const file = 'order,sku,qty,Customer,Due\nR,MUG,1,Jo Doe,soon';
  expect(faults(await load('orders', file, { column: 'customer=Customer' }))).toEqual([
    '2 customer: There is no customer "Jo Doe".',
  ]);
  expect(await load('orders', file)).toMatchObject({
    created: 1,
    notes: ['due_at', 'customer'].map((column) => expect.stringContaining(`Row 2: the ${column} is left out.`)),
  });
});

test("a due time without an offset is the warehouse's, and a due date is its end", async () => {
  await tenant.call('mutation { updateTenant(input: { timeZone: "Europe/Berlin" }) { __typename } }');
  const times = {
    58447.5: '2060-01-07T11:00:00.000Z',
    '15.01.2060': '2060-01-15T22:59:59.000Z',
    '2060-07-15 14:30': '2060-07-15T12:30:00.000Z',
    '7/15/2060 12:05 AM': '2060-07-14T22:05:00.000Z',
    '2060-07-15 14:30:00 -0500': '2060-07-15T19:30:00.000Z',
  };
  const rows = Object.keys(times).map((time, index) => `R${index},MUG,1,${time}`);
  await loadAll({ items: 'sku,name\nMUG,Mug', orders: ['reference,sku,quantity,due_at', ...rows].join('\n') });
  expect((await csv('orders')).match(/\d{4}-.*/g)).toEqual(Object.values(times));
});

test("another warehouse's carrier becomes a container, which takes its stock", async () => {
  const locations = 'code,parent,location_kind,location_role\nC-1,,CARRIER,HOLD\n';
  await loadAll({ items: 'sku,name\nMUG,Mug', locations, stock: 'sku,location,quantity\nMUG,C-1,2' });
  expect(await csv('locations')).toBe(locations.replace('CARRIER', 'CONTAINER'));
  expect(await load('locations', locations)).toMatchObject({ unchanged: 1 });
});

test('a delivery is exported with what remains to come', async () => {
  await loadAll({ items: 'sku,name\nMUG,Mug', locations: 'code\nD', deliveries: 'ref,sku,qty,dock\nP,MUG,5,D' });
  const [{ id }] = (await tenant.call('{ inboundDeliveries { nodes { id } } }')).inboundDeliveries.nodes;
  await warehouseOf(tenant).change('receiveInboundDelivery', { id, sku: 'MUG', quantity: 2 }, '{ id }');
  expect(await csv('deliveries')).toContain('P,MUG,3,');
  expect(await load('deliveries', await download('deliveries', 'csv'))).toMatchObject({ unchanged: 1 });
});

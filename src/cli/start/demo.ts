import { ApiError, type Schema, WaybillClient } from '../../sdk/client/index.js';
import type { ApiAccess } from '../../sdk/worker/index.js';

const FLOOR_ROLES = ['picker', 'receiver', 'counter', 'replenisher', 'supervisor'];

// GS1 keeps the prefix 952 for examples, so these barcodes are nobody's products.
const ITEMS: Schema.CreateItemInput[] = [
  { sku: 'MUG-BLUE', name: 'Stoneware mug, blue', barcodes: ['9521234500018'] },
  { sku: 'MUG-WHITE', name: 'Stoneware mug, white', barcodes: ['9521234500025'] },
  { sku: 'KETTLE-1L', name: 'Gooseneck kettle, 1 l', barcodes: ['9521234500032'] },
  {
    sku: 'FILTER-02',
    name: 'Paper filters, size 02',
    barcodes: ['9521234500049'],
    packs: [{ unit: 'carton', quantity: 12, barcode: '19521234500046' }],
  },
  {
    sku: 'BEANS-250',
    name: 'Espresso beans, 250 g',
    barcodes: ['9521234500056'],
    tracksLots: true,
    tracksExpiry: true,
  },
  { sku: 'TEA-SENCHA', name: 'Sencha, loose', unit: 'kg', barcodes: ['9521234500063'], tracksLots: true },
  { sku: 'GRINDER', name: 'Hand grinder', barcodes: ['9521234500070'], tracksSerials: true },
  { sku: 'SCALE', name: 'Brewing scale', barcodes: ['9521234500087'] },
];

function aisle(code: string, name: string, walkOrder: number): Schema.CreateLocationInput[] {
  const bins = ['01-01', '01-02', '02-01', '02-02'].map((place) => ({ code: `${code}-${place}`, parent: code }));
  return [{ code, name, kind: 'AREA', walkOrder }, ...bins];
}

const LOCATIONS: Schema.CreateLocationInput[] = [
  ...aisle('A', 'Aisle A: equipment', 10),
  ...aisle('B', 'Aisle B: coffee and tea', 20),
  ...aisle('R', 'Reserve racks', 30),
  { code: 'RECEIVING', name: 'Goods in', kind: 'DOCK' },
  { code: 'STAGING', name: 'Goods out' },
];

const ORDERS: [reference: string, priority: number, quantities: Record<string, string>][] = [
  ['SO-1001', 1, { 'BEANS-250': '3', 'MUG-BLUE': '2', 'KETTLE-1L': '1' }],
  ['SO-1002', 2, { 'MUG-WHITE': '6', 'TEA-SENCHA': '0.25' }],
  ['SO-1003', 2, { GRINDER: '1', 'BEANS-250': '8', SCALE: '1' }],
];

function inDays(days: number): string {
  return new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
}

function stock(): Schema.ReceiveStockInput[] {
  return [
    { sku: 'MUG-BLUE', location: 'A-01-01', quantity: 24 },
    { sku: 'MUG-BLUE', location: 'R-01-01', quantity: 72 },
    { sku: 'MUG-WHITE', location: 'A-01-02', quantity: 18 },
    { sku: 'KETTLE-1L', location: 'A-02-01', quantity: 7 },
    { sku: 'SCALE', location: 'A-02-01', quantity: 5 },
    { sku: 'GRINDER', location: 'A-02-02', quantity: 3, serials: ['HG-1041', 'HG-1042', 'HG-1043'] },
    { sku: 'BEANS-250', location: 'B-01-01', quantity: 12, lot: 'L7', expiresOn: inDays(120) },
    { sku: 'BEANS-250', location: 'B-01-02', quantity: 40, lot: 'L9', expiresOn: inDays(300) },
    { sku: 'TEA-SENCHA', location: 'B-02-01', quantity: '12.5', lot: 'S3', expiresOn: inDays(500) },
    { sku: 'FILTER-02', location: 'B-02-02', quantity: 4 },
    { sku: 'FILTER-02', location: 'R-01-02', quantity: 96 },
  ];
}

/** Each mutation with its input, in order. The last makes the only stock count, which marks the demo as complete. */
function steps(): [mutation: string, input: object][] {
  const each = (mutation: string, inputs: object[]): [string, object][] => inputs.map((input) => [mutation, input]);
  const orders = ORDERS.map(([reference, priority, quantities]) => {
    const lines = Object.entries(quantities).map(([sku, quantity]) => ({ sku, quantity }));
    return { reference, priority, customer: 'CAFE', lines };
  });
  const lines = [
    { sku: 'KETTLE-1L', quantity: 6 },
    { sku: 'BEANS-250', quantity: 24, lot: 'L12', expiresOn: inDays(360) },
  ];
  return [
    ...each('createItem', ITEMS),
    ...each('createLocation', LOCATIONS),
    ...each('receiveStock', stock()),
    ['createCustomer', { code: 'CAFE', name: 'Example Café' }],
    ['createSupplier', { code: 'ROASTERY', name: 'Example Roastery' }],
    ...each('createOrder', orders),
    ['createInboundDelivery', { reference: 'PO-2001', supplier: 'ROASTERY', location: 'RECEIVING', lines }],
    ['createReplenishmentRule', { sku: 'FILTER-02', location: 'B-02-02', minimum: 12, maximum: 36 }],
    ['createStockCount', { location: 'A-02-01', priority: 4 }],
  ];
}

/**
 * Fills an empty warehouse with stock and with work for each bundled flow, and gives the caller their roles. It
 * finishes a demo that was interrupted, and leaves any other warehouse alone.
 */
export async function seedDemo(api: ApiAccess): Promise<void> {
  const client = new WaybillClient(api);
  const everything = { first: 1, includeDeleted: true };
  const [oldest] = (await client.query('items', everything, { nodes: { sku: true, name: true } })).nodes;
  const taken = await client.query(oldest ? 'stockCounts' : 'locations', everything, { totalCount: true });
  if (taken.totalCount > 0 || (oldest && oldest.name !== ITEMS[0]!.name)) return;

  const { id, roles } = await client.query('me', {}, { id: true, roles: true });
  const input = { id, roles: [...new Set([...roles, ...FLOOR_ROLES])] };
  await client.mutate('updateUser', { input }, { user: { id: true } });
  for (const [index, [mutation, given]] of steps().entries()) {
    const type = `${mutation[0]!.toUpperCase()}${mutation.slice(1)}Input`;
    const document = `mutation ($input: ${type}!) { ${mutation}(input: $input) { __typename } }`;
    await client.request(document, { input: given }, { idempotencyKey: `demo ${index}` }).catch((error: unknown) => {
      // A step that was made on an earlier day had other dates.
      if (!(error instanceof ApiError && error.code === 'CONFLICT')) throw error;
    });
  }
}

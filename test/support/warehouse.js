import { getNamedType, isLeafType } from 'graphql';
import { afterAll, afterEach, beforeAll, beforeEach, expect, vi } from 'vitest';
import { schema } from '../../src/api/graphql/schema.js';
import { startTestApi } from './api.js';

export const STOCK = '{ onHand reserved available }';
export const PICKS = '{ id sku from lot serial quantity }';
export const ORDER = `{ id status lines { sku quantity allocated picked shipped short } picks ${PICKS} }`;

/** The document for one operation of the schema, with a variable for each of its arguments. */
export function documentFor(name, selection) {
  const kind = ['query', 'mutation', 'subscription'].find((each) => schema.getRootType(each).getFields()[name]);
  const { args } = schema.getRootType(kind).getFields()[name];
  const list = (print) => (args.length ? `(${args.map(print).join(', ')})` : '');
  return `${kind} ${list((arg) => `$${arg.name}: ${String(arg.type)}`)} { ${name}${list((arg) => `${arg.name}: $${arg.name}`)} ${selection} }`;
}

/** Shorthands for one caller's calls to the warehouse. */
export function warehouseOf(caller) {
  const run = async (name, args, selection = '{ __typename }', headers = {}) =>
    (await caller.call(documentFor(name, selection), args, headers))[name];

  /** Runs a mutation on an input or an id, and gives the one thing that its result holds. */
  async function change(name, inputOrId, selection = '{ __typename }', headers = {}) {
    const fields = Object.values(schema.getMutationType().getFields()[name].type.ofType.getFields());
    const key = fields.find((field) => field.name !== 'workflows' && !isLeafType(getNamedType(field.type))).name;
    const args = typeof inputOrId === 'string' ? { id: inputOrId } : { input: inputOrId };
    return (await run(name, args, `{ ${key} ${selection} }`, headers))[key];
  }

  let orders = 0;
  const order = (...lines) =>
    change(
      'createOrder',
      { reference: `O${++orders}`, lines: lines.map(([sku, quantity]) => ({ sku, quantity })) },
      ORDER,
    );
  const allocate = (id, options) => change('allocateOrder', { id, ...options }, ORDER);
  return {
    ...caller,
    run,
    change,
    order,
    allocate,
    item: (sku, more) => change('createItem', { sku, name: sku, ...more }, '{ id }'),
    location: (code, more) => change('createLocation', { code, ...more }, '{ id }'),
    receive: (sku, location, quantity, more) => change('receiveStock', { sku, location, quantity, ...more }, STOCK),
    stock: (sku, location, selection = STOCK) => run('stock', { sku, location }, selection),
    allocated: async (...lines) => await allocate((await order(...lines)).id),
    execute: (id, more) => change('executeMovement', { id, ...more }, '{ status moved serial }'),
    readOrder: (id) => run('order', { id }, ORDER),
    list: async (name, args, selection) => (await run(name, args, `{ nodes ${selection} }`)).nodes,
  };
}

/** One server for the file, and for each test a new tenant with the item `A` and the bins `B1` and `B2`. */
export function useWarehouse(onTest, options) {
  let api;
  let tenants = 0;
  beforeAll(async () => {
    api = await startTestApi(options);
  });
  afterAll(() => api.close());
  beforeEach(async () => {
    const warehouse = warehouseOf(await api.admin.addTenant(`tenant-${++tenants}`));
    await warehouse.item('A');
    for (const code of ['B1', 'B2']) await warehouse.location(code);
    await onTest(warehouse, api);
  });
  afterEach(async () => {
    vi.useRealTimers();
    await expectBooksToBalance(api.database);
  });
}

export function setTime(time) {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(time) });
}

export function refusal(code, message = '') {
  return { code, message: expect.stringContaining(message) };
}

/** Balances equal the ledger, which never went negative, and what is reserved is what planned movements hold. */
export async function expectBooksToBalance({ db }) {
  const read = (table) => db.selectFrom(table).selectAll();
  const keyOf = (row) =>
    JSON.stringify([row.itemId, row.locationId ?? row.fromId, row.lotId, row.serial, row.blockReason ?? null]);
  const sums = new Map();
  for (const entry of await read('ledger').orderBy('sequence').execute()) {
    const { onHand = 0, reserved = 0 } = sums.get(keyOf(entry)) ?? {};
    const next = { onHand: onHand + entry.quantity, reserved: reserved + entry.reserved };
    if (next.reserved < 0 || next.reserved > next.onHand)
      expect.fail(`Entry ${entry.sequence} left ${JSON.stringify(next)}`);
    sums.set(keyOf(entry), next);
    if (next.onHand === 0) sums.delete(keyOf(entry));
  }
  const balances = await read('balances').execute();
  expect(new Map(balances.map(({ onHand, reserved, ...row }) => [keyOf(row), { onHand, reserved }]))).toEqual(sums);

  const planned = new Map();
  for (const movement of await read('movements').where('status', '=', 'PLANNED').execute()) {
    planned.set(keyOf(movement), (planned.get(keyOf(movement)) ?? 0) + movement.quantity);
  }
  expect(new Map(balances.filter((row) => row.reserved).map((row) => [keyOf(row), row.reserved]))).toEqual(planned);
}

import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createTenant, systemCaller } from '../../src/access/index.js';
import { openDatabase, parseInput, readPage, WaybillError } from '../../src/database/index.js';
import * as exported from '../../src/warehouse/index.js';
import { DIALECT, openTestDatabase } from '../support/database.js';
import { expectBooksToBalance } from '../support/warehouse.js';

const warehouse = { ...exported };
const SEED = Number(process.env.SEED ?? 6);
const RUNS = Number(process.env.RUNS ?? 6);

let opened;
/** On PostgreSQL, two pools that share nothing but the server, as two processes would. */
let databases;
beforeAll(async () => {
  opened = await openTestDatabase();
  databases = [opened.database, DIALECT === 'postgres' ? await openDatabase(opened.options) : opened.database];
});
afterAll(async () => {
  if (databases[1] !== opened.database) await databases[1].close();
  await opened.close();
});

const INPUTS = {
  unblockStock: 'blockStockInput',
  allocateOrder: 'allocateInput',
  allocateReplenishmentOrder: 'allocateInput',
};
const call = (change, name, input) =>
  warehouse[name](
    change,
    typeof input === 'string' ? input : parseInput(warehouse[INPUTS[name] ?? `${name}Input`], input),
  );

async function pick(change, listing, statuses, choice) {
  const { edges } = await readPage(change, listing, { where: { status: { in: statuses } } });
  return edges[choice % edges.length]?.node.id ?? 'none';
}
const anOrder = (change, { choice }) => pick(change, warehouse.orders, ['OPEN', 'PICKING', 'PICKED'], choice);
const aMovement = (change, { choice }) => pick(change, warehouse.movements, ['PLANNED'], choice);
const micros = warehouse.toMicros;

/** Each returns by how much it has changed what the warehouse holds. */
const OPERATIONS = {
  async receive(change, step) {
    await call(change, 'receiveStock', step);
    return micros(step.quantity);
  },
  async remove(change, step) {
    await call(change, 'adjustStock', { ...step, quantity: `-${step.quantity}`, reason: 'Lost' });
    return -micros(step.quantity);
  },
  async count(change, step) {
    const { id } = await call(change, 'createStockCount', step);
    const { lines } = await call(change, 'completeStockCount', { id, lines: [step] });
    return lines.reduce((total, line) => total + micros(line.difference), 0);
  },
  async ship(change, step) {
    const { lines } = await call(change, 'shipOrder', await anOrder(change, step));
    return lines.reduce((total, line) => total - micros(line.shipped), 0);
  },
  async order(change, step) {
    const { id } = await call(change, 'createOrder', { reference: crypto.randomUUID(), lines: [step, step] });
    await call(change, 'allocateOrder', { id });
  },
  async replenish(change, step) {
    await call(change, 'allocateReplenishmentOrder', {
      id: await pick(change, warehouse.replenishmentOrders, ['OPEN'], step.choice),
    });
  },
  move: (change, step) => call(change, 'moveStock', { ...step, from: step.location }),
  plan: (change, step) => call(change, 'planMovement', { ...step, from: step.location }),
  block: (change, step) => call(change, 'blockStock', { ...step, blockReason: 'Damaged' }),
  unblock: (change, step) => call(change, 'unblockStock', { ...step, blockReason: 'Damaged' }),
  carry: (change, step) => call(change, 'moveContainer', { container: 'PALLET', to: step.to }),
  allocate: async (change, step) => call(change, 'allocateOrder', { id: await anOrder(change, step) }),
  cancel: async (change, step) => call(change, 'cancelOrder', await anOrder(change, step)),
  finish: async (change, step) => call(change, 'finishPicking', await anOrder(change, step)),
  execute: async (change, step) => call(change, 'executeMovement', { id: await aMovement(change, step) }),
  executeShort: async (change, step) =>
    call(change, 'executeMovement', {
      id: await aMovement(change, step),
      quantity: '0.1',
      blockRest: step.choice % 2 === 0,
    }),
  unplan: async (change, step) => call(change, 'cancelMovement', { id: await aMovement(change, step) }),
};

const place = fc.constantFrom('B1', 'B2', 'PALLET');
const steps = fc.record({
  operation: fc.constantFrom(
    ...Object.keys(OPERATIONS),
    'receive',
    'receive',
    'order',
    'order',
    'execute',
    'execute',
    'execute',
    'block',
    'ship',
  ),
  sku: fc.constant('A'),
  location: place,
  to: place,
  lot: fc.constantFrom(null, 'L'),
  quantity: fc.constantFrom('0.1', '0.2', '1', '3', '7'),
  choice: fc.nat(20),
  failsAfterwards: fc.nat(9).map((roll) => roll === 5),
});

const OPENING_STOCK = ['B1', 'B2', 'PALLET'].flatMap((location) => [
  { location },
  { location, lot: 'L' },
  { location, blockReason: 'Damaged' },
]);

async function newTenant() {
  return await opened.database.transaction(async (transaction) => {
    const { tenant, change } = await createTenant(transaction, { name: 'T', namespace: crypto.randomUUID() });
    await call(change, 'createItem', { sku: 'A', name: 'A' });
    for (const code of ['B1', 'B2', 'PALLET'])
      await call(change, 'createLocation', { code, kind: code === 'PALLET' ? 'CONTAINER' : 'BIN' });
    for (const goods of OPENING_STOCK) await call(change, 'receiveStock', { sku: 'A', quantity: '2', ...goods });
    await call(change, 'createReplenishmentRule', { sku: 'A', location: 'B1', minimum: '5', maximum: '6' });
    return systemCaller(tenant);
  });
}

test('whatever runs at once, balances equal the ledger, are never negative, and hold just what was acknowledged', async () => {
  const succeeded = new Set();
  const property = fc.asyncProperty(fc.array(steps, { minLength: 60, maxLength: 90 }), async (list) => {
    const caller = await newTenant();
    let acknowledged = OPENING_STOCK.length * micros('2');
    async function run(step, index) {
      try {
        const result = await databases[index % 2].change(caller, async (change) => {
          const outcome = await OPERATIONS[step.operation](change, step);
          if (step.failsAfterwards) throw new WaybillError('UNAVAILABLE', 'Rolled back.');
          return outcome;
        });
        if (typeof result === 'number') acknowledged += result;
        succeeded.add(step.operation);
      } catch (error) {
        if (!(error instanceof WaybillError)) throw error;
      }
    }
    await Promise.all(list.map(run));

    const scope = opened.database.scope(caller);
    const { onHand, allocatable: _allocatable, ...parts } = await warehouse.readStock(scope, 'A');
    expect(micros(onHand)).toBe(acknowledged);
    expect(Object.values(parts).reduce((total, part) => total + micros(part), 0)).toBe(acknowledged);
    for (const { node } of (await readPage(scope, warehouse.orders, {})).edges) {
      for (const line of node.lines) {
        expect(micros(line.picked) + micros(line.allocated)).toBeLessThanOrEqual(micros(line.quantity));
        if (['PICKED', 'SHIPPED', 'CANCELLED'].includes(node.status)) expect(line.allocated).toBe('0');
      }
    }
    await expectBooksToBalance(opened.database);
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
  // The order in which PostgreSQL's two pools get their turns is not seeded, so a rare one may never have its chance.
  if (DIALECT === 'postgres') expect(succeeded.size).toBeGreaterThan(10);
  else expect(Object.keys(OPERATIONS).filter((name) => !succeeded.has(name))).toEqual([]);
});

test('any text is read as a quantity that prints as the same number, or is refused', () => {
  const decimal = fc.stringMatching(/^-?\d{1,9}(\.\d{1,6})?$/);
  fc.assert(
    fc.property(fc.oneof(decimal, fc.string({ unit: fc.constantFrom(...'0123456789.,-+e '.split('')) })), (text) => {
      const read = warehouse.readQuantity(text);
      if (typeof read !== 'number') {
        expect(text).not.toMatch(/^-?\d{1,9}(\.\d{1,6})?$/);
        return;
      }
      expect(Number(warehouse.formatQuantity(read)) + 0).toBe(Number(text) + 0);
      expect(warehouse.formatQuantity(read)).toMatch(/^(0|-?(0|[1-9]\d*)(\.\d*[1-9])?)$/);
    }),
    { seed: SEED, numRuns: 2000 },
  );
});

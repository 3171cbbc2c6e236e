// Stock look-up and allocation with a small ledger and with a large one, in interleaved rounds of one run.
// Usage: npm run build && node bench/ledger.js [--rows 1000000] [--postgres]
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { ensureFirstTenant, systemCaller } from '../dist/access/index.js';
import { batches, newEntityColumns, openDatabase } from '../dist/database/index.js';
import * as warehouse from '../dist/warehouse/index.js';
import { startPostgres } from '../test/support/postgres.js';
import { scratchFolder } from '../test/support/processes.js';
import { median } from './figures.js';

const SMALL_ROWS = 10_000;
const BUSY_ITEMS = 100;
const BINS = 500;
const BINS_PER_ITEM = 5;
const ROWS_PER_COMMIT = 10_000;
const ROUNDS = 15;
const CALLS_PER_ROUND = 20;

const { values: flags } = parseArgs({
  options: { rows: { type: 'string', default: '1000000' }, postgres: { type: 'boolean' } },
});

async function addItems(change, count) {
  const plain = {
    description: null,
    unit: 'each',
    barcodes: '[]',
    packs: '[]',
    tracksLots: 0,
    tracksExpiry: 0,
    tracksSerials: 0,
  };
  const rows = Array.from({ length: count }, (_, index) => ({
    ...newEntityColumns(change),
    ...plain,
    sku: `S${index}`,
    name: 'Item',
  }));
  for (const batch of batches(rows)) await change.db.insertInto('items').values(batch).execute();
  return rows;
}

/**
 * Half the entries are of the 100 items that are measured, so their history grows with the ledger. The other half are
 * of further items, 50 entries each, so the items and the balances grow too.
 */
async function fill(options, ledgerRows) {
  const database = await openDatabase(options);
  const caller = systemCaller((await ensureFirstTenant(database)).tenant);
  const otherItems = ledgerRows / 100;
  const bins = [];
  const items = await database.change(caller, async (change) => {
    await warehouse.createLocation(change, { code: 'HALL', kind: 'AREA' });
    for (let bin = 0; bin < BINS; bin++)
      bins.push(await warehouse.createLocation(change, { code: `B${bin}`, parent: 'HALL' }));
    return await addItems(change, BUSY_ITEMS + otherItems);
  });
  function arrival(row) {
    const turn = Math.floor(row / 2);
    const [first, count] = row % 2 ? [BUSY_ITEMS, otherItems] : [0, BUSY_ITEMS];
    const [index, place] = [first + (turn % count), Math.floor(turn / count) % BINS_PER_ITEM];
    const locationId = bins[(index * BINS_PER_ITEM + place) % BINS].id;
    return {
      item: items[index],
      locationId,
      quantity: 100 * warehouse.ONE,
      lot: `L${place}`,
      expiresOn: `209${place}-01-01`,
    };
  }
  for (let start = 0; start < ledgerRows; start += ROWS_PER_COMMIT) {
    const arrivals = Array.from({ length: ROWS_PER_COMMIT }, (_, offset) => arrival(start + offset));
    await database.change(caller, (change) => warehouse.postArrivals(change, arrivals));
  }
  const count = async (table) =>
    (
      await database.db
        .selectFrom(table)
        .select((row) => row.fn.countAll().as('n'))
        .executeTakeFirst()
    ).n;
  console.log(
    `${await count('ledger')} ledger rows, ${await count('balances')} balances, ${await count('items')} items`,
  );
  return { database, caller, calls: 0 };
}

const nextSku = (site) => `S${site.calls++ % BUSY_ITEMS}`;

/** Each prepares one call, and returns it. */
const MEASURES = {
  'look-up, whole warehouse': (site) => () => warehouse.readStock(site.database.scope(site.caller), nextSku(site)),
  'look-up, subtree': (site) => () => warehouse.readStock(site.database.scope(site.caller), nextSku(site), 'HALL'),
  async 'allocation, three lines'(site) {
    const lines = [1, 2, 3].map(() => ({ sku: nextSku(site), quantity: warehouse.ONE }));
    const change = (work) => site.database.change(site.caller, work);
    const { id } = await change((each) => warehouse.createOrder(each, { reference: `O${site.calls}`, lines }));
    return async () => {
      const order = await change((each) => warehouse.allocateOrder(each, { id }));
      if (order.lines.some((line) => line.allocated !== '1')) throw new Error('The order was not allocated.');
    };
  },
};

async function round(site, prepare) {
  const calls = [];
  for (let call = 0; call < CALLS_PER_ROUND; call++) calls.push(await prepare(site));
  const cpuBefore = process.cpuUsage();
  const timesMs = [];
  for (const call of calls) {
    const startMs = performance.now();
    await call();
    timesMs.push(performance.now() - startMs);
  }
  const { user, system } = process.cpuUsage(cpuBefore);
  return { elapsed: median(timesMs), CPU: (user + system) / 1000 / CALLS_PER_ROUND };
}

const folder = scratchFolder();
const postgres = flags.postgres ? await startPostgres() : undefined;
const sites = [];
try {
  console.log(`${postgres ? 'PostgreSQL' : 'SQLite'}, Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
  for (const rows of [SMALL_ROWS, Number(flags.rows)]) {
    const file = join(folder.path, `${sites.length}.db`);
    sites.push(await fill(postgres ? { url: await postgres.createDatabase() } : { file }, rows));
  }
  const table = {};
  for (const [name, prepare] of Object.entries(MEASURES)) {
    const rounds = sites.map(() => []);
    for (let turn = 0; turn < ROUNDS; turn++) {
      for (const index of turn % 2 ? [0, 1] : [1, 0]) rounds[index].push(await round(sites[index], prepare));
    }
    // PostgreSQL's own processes do the work that depends on size, and their CPU time is not ours.
    for (const clock of postgres ? ['elapsed'] : ['elapsed', 'CPU']) {
      const [small, large] = rounds.map((results) => median(results.map((result) => result[clock])));
      table[`${name} (${clock})`] = {
        'small, ms': +small.toFixed(2),
        'large, ms': +large.toFixed(2),
        ratio: +(large / small).toFixed(2),
      };
    }
  }
  console.table(table);
  if (Object.values(table).some(({ ratio }) => ratio > 2)) process.exitCode = 1;
} finally {
  for (const { database } of sites) await database.close();
  await postgres?.close();
  folder.remove();
}

// Imports 10,000 and 100,000 stock rows, each time in a new process on a new SQLite file, and compares the two.
// Usage: npm run build && node bench/import.js
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ensureFirstTenant, systemCaller } from '../dist/access/index.js';
import { batches, openDatabase } from '../dist/database/index.js';
import { writeCsv } from '../dist/warehouse/export/write-csv.js';
import { writeXlsx } from '../dist/warehouse/export/write-xlsx.js';
import { importFile } from '../dist/warehouse/import/index.js';
import { TABLES } from '../dist/warehouse/import/tables.js';
import { collector, printRatios } from './figures.js';

const SIZES = [100_000, 10_000];
const ITEMS = 5000;
const LOCATIONS = 2003;
const ROUNDS = 3;

async function withImporter(file, work) {
  const database = await openDatabase({ file });
  const { tenant } = await ensureFirstTenant(database, { adminToken: 'benchmark-admin-token', timeZone: 'UTC' });
  try {
    return await work(async (table, content) => {
      const report = await importFile(database, systemCaller(tenant), {
        table,
        bytes: Buffer.from(content),
        options: {},
      });
      if (!report.ok || report.created !== report.rows) throw new Error(JSON.stringify(report.errors));
    });
  } finally {
    await database.close();
  }
}

function measure(databaseFile, stockFile) {
  return withImporter(databaseFile, async (load) => {
    const [startMs, startCpu, startBytes] = [performance.now(), process.cpuUsage(), process.memoryUsage.rss()];
    // The system's own peak would be the parent's, which a child inherits.
    let peakBytes = startBytes;
    const sample = () => (peakBytes = Math.max(peakBytes, process.memoryUsage.rss()));
    const sampler = setInterval(sample, 5);
    await load('stock', readFileSync(stockFile));
    clearInterval(sampler);
    const { user, system } = process.cpuUsage(startCpu);
    const peakMiB = sample() / 2 ** 20;
    return {
      wallMs: performance.now() - startMs,
      cpuMs: (user + system) / 1000,
      peakMiB,
      addedMiB: peakMiB - startBytes / 2 ** 20,
    };
  });
}

/** Every row is a balance of its own, and every second item comes in lots. */
function stockRows(count) {
  return Array.from({ length: count }, (_, index) => ({
    sku: `SKU-${index % ITEMS}`,
    location: `BIN-${(index * 7) % LOCATIONS}`,
    quantity: String(1 + (index % 997) / 4),
    ...(index % 2 === 0 && { lot: `LOT-${index}`, expires_on: `2060-0${1 + (index % 9)}-15` }),
  }));
}

async function compare(folder) {
  const master = join(folder, 'master.db');
  const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
  await withImporter(master, async (load) => {
    await load('items', `sku,name\n${lines(ITEMS, (index) => `SKU-${index},Item ${index}`)}`);
    await load('locations', `code\n${lines(LOCATIONS, (index) => `BIN-${index}`)}`);
  });

  const columns = TABLES.stock.filter(({ extra }) => !extra);
  for (const format of ['csv', 'xlsx']) {
    for (const size of SIZES) {
      const pages = batches(stockRows(size));
      await writeFile(
        join(folder, `${size}`),
        format === 'csv' ? writeCsv(columns, pages) : writeXlsx('stock', columns, pages),
      );
    }
    const { samples, note } = collector();
    for (let round = 0; round < ROUNDS; round++) {
      for (const size of SIZES) {
        const copy = join(folder, 'copy.db');
        copyFileSync(master, copy);
        const output = execFileSync(process.execPath, [fileURLToPath(import.meta.url), copy, join(folder, `${size}`)]);
        for (const [figure, value] of Object.entries(JSON.parse(output)))
          note(`${format}, ${size} rows`, figure, value);
      }
    }
    printRatios(samples);
  }
}

const [databaseFile, stockFile] = process.argv.slice(2);
if (databaseFile) console.log(JSON.stringify(await measure(databaseFile, stockFile)));
else {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-bench-'));
  await compare(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}

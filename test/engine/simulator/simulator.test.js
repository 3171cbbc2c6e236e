import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../support/processes.js';
import { simulate } from './simulate.js';

const first = Number(process.env.WAYBILL_FIRST_SEED ?? 1);
const count = Number(process.env.WAYBILL_SEEDS ?? 30);

test(
  `${count} seeded runs with crashes lose nothing acknowledged, repeat nothing, and finish`,
  { timeout: 120_000 + count * 2000 },
  async () => {
    const folder = scratchFolder();
    onTestFinished(folder.remove);
    const totals = { crashes: 0, runs: 0, acknowledged: 0 };
    for (let seed = first; seed < first + count; seed++) {
      const db = join(folder.path, `${seed}.db`);
      const stats = await simulate(seed, db).catch((cause) =>
        Promise.reject(new Error(`Seed ${seed}: ${cause.message}`, { cause })),
      );
      for (const name in totals) totals[name] += stats[name];
      rmSync(db);
    }
    if (process.env.WAYBILL_SEEDS) console.log(totals);
    expect(totals.crashes).toBeGreaterThan(0);
    expect(totals.acknowledged).toBeGreaterThan(count);
  },
);

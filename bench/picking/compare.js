// A picker's step with one activity: through Waybill's GraphQL API, beside a bare signal and poll on Temporal.
// Usage: npm run bench:picking (Linux, with `temporal` on PATH)
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { collector, median, printRatios, quantile, rounded } from '../figures.js';
import { temporalSide, waybillSide } from './sides.js';

const WARM_UP_PICKERS = 5;
const WARM_UP_STEPS = 300;
const ROUNDS = 10;
const STEPS_PER_ROUND = 20;
/** Long enough for both sides to fall idle between two steps. */
const PAUSE_MS = 50;
const PICKERS = 50;
const PERIOD_MS = 1000;
const CROWD_SECONDS = 60;
/** When in each second each picker answers, as a share of it. */
const TIMINGS = {
  'evenly spread': Array.from({ length: PICKERS * CROWD_SECONDS }, (_, at) => (at % PICKERS) / PICKERS),
  'at random': fc.sample(fc.noBias(fc.nat(999)), { seed: 1, numRuns: PICKERS * CROWD_SECONDS }).map((n) => n / 1000),
};

const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));

async function warmUp(side) {
  await times(WARM_UP_PICKERS, async () => {
    const answer = await side.newPicker();
    for (let step = 0; step < WARM_UP_STEPS; step++) await answer();
  });
}

/** A step counts from when it was due, so a picker who falls behind is not spared the wait. */
async function crowd(side, pickers, timing) {
  const [beganMs, serverMs, usage] = [performance.now(), side.cpuMs(), process.cpuUsage()];
  const stepsMs = [];
  await times(PICKERS, async (index) => {
    for (let second = 0; second < CROWD_SECONDS; second++) {
      const dueMs = beganMs + (second + timing[second * PICKERS + index]) * PERIOD_MS;
      await sleep(Math.max(0, dueMs - performance.now()));
      await pickers[index]();
      stepsMs.push(performance.now() - dueMs);
    }
  });
  const { user, system } = process.cpuUsage(usage);
  return {
    'median, ms': median(stepsMs),
    'p99, ms': quantile(stepsMs, 0.99),
    "Waybill's CPU, ms a step": (side.cpuMs() - serverMs) / stepsMs.length,
    "the worker's and pickers'": (user + system) / 1000 / stepsMs.length,
  };
}

const sides = { Waybill: await waybillSide(), Temporal: await temporalSide() };
const { samples, note } = collector();
const ALONE = 'ms for one step alone';
for (const side of Object.values(sides)) await warmUp(side);
for (let round = 0; round < ROUNDS; round++) {
  for (const [name, side] of Object.entries(sides)) {
    const answer = await side.newPicker();
    for (let step = 0; step < STEPS_PER_ROUND; step++) {
      await sleep(PAUSE_MS);
      const beganMs = performance.now();
      await answer();
      note(name, ALONE, performance.now() - beganMs);
    }
  }
}
await sides.Temporal.close();
printRatios(samples);

const pickers = [];
while (pickers.length < PICKERS) pickers.push(await sides.Waybill.newPicker());
const rows = {};
for (const [name, timing] of Object.entries(TIMINGS)) {
  const row = await crowd(sides.Waybill, pickers, timing);
  row['p99 to a step alone'] = row['p99, ms'] / median(samples.Waybill[ALONE]);
  rows[`${PICKERS} pickers, ${name}`] = Object.fromEntries(
    Object.entries(row).map(([key, value]) => [key, rounded(value)]),
  );
}
await sides.Waybill.close();
console.table(rows);

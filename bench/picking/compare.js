// A picker's step with one activity: through Waybill's GraphQL API, beside a bare signal and poll on Temporal.
// Usage: npm run bench:picking (Linux, with `temporal` on PATH)
import { setTimeout as sleep } from 'node:timers/promises';
import { collector, median, printRatios, quantile } from '../figures.js';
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
/** Multiples of it spread over the period, with gaps of several lengths. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));

async function warmUp(side) {
  await times(WARM_UP_PICKERS, async () => {
    const answer = await side.newPicker();
    for (let step = 0; step < WARM_UP_STEPS; step++) await answer();
  });
}

/** A step counts from when it was due, so a picker who falls behind is not spared the wait. */
async function crowd(side) {
  const pickers = [];
  while (pickers.length < PICKERS) pickers.push(await side.newPicker());
  const [beganMs, serverMs, usage] = [performance.now(), side.cpuMs(), process.cpuUsage()];
  const stepsMs = [];
  await times(PICKERS, async (index) => {
    for (let second = 0; second < CROWD_SECONDS; second++) {
      const dueMs = beganMs + (second + ((index * GOLDEN_RATIO) % 1)) * PERIOD_MS;
      await sleep(Math.max(0, dueMs - performance.now()));
      await pickers[index]();
      stepsMs.push(performance.now() - dueMs);
    }
  });
  const { user, system } = process.cpuUsage(usage);
  const cpuMs = { waybill: side.cpuMs() - serverMs, others: (user + system) / 1000 };
  return { stepsMs, cpuMs };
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

const { stepsMs, cpuMs } = await crowd(sides.Waybill);
await sides.Waybill.close();
const [p99, idle] = [quantile(stepsMs, 0.99), median(samples.Waybill[ALONE])];
const each = (totalMs) => (totalMs / stepsMs.length).toFixed(1);
console.log(`${PICKERS} pickers: median ${median(stepsMs).toFixed(1)} ms, p99 ${p99.toFixed(1)} ms.`);
console.log(`That p99 is ${(p99 / idle).toFixed(2)} times the median of a step alone.`);
console.log(
  `CPU for a step: ${each(cpuMs.waybill)} ms in Waybill, ${each(cpuMs.others)} ms in the worker and the pickers.`,
);

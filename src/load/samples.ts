import type { Sample } from './model.js';

const MAX_INTERVALS = 60;

/** Keeps the last sample of each interval. The interval doubles as the run goes on, so any run fits one chart. */
export function addSample(samples: Sample[], latest: Sample): Sample[] {
  let intervalMs = 1000;
  while (latest.elapsedMs >= MAX_INTERVALS * intervalMs) intervalMs *= 2;
  const byInterval = new Map([...samples, latest].map((sample) => [Math.floor(sample.elapsedMs / intervalMs), sample]));
  return [...byInterval.values()];
}

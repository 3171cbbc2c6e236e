/** A length of time. The parts add up. */
export interface Duration {
  days?: number;
  hours?: number;
  minutes?: number;
  seconds?: number;
  milliseconds?: number;
}

const UNIT_MS = new Map([
  ['days', 86_400_000],
  ['hours', 3_600_000],
  ['minutes', 60_000],
  ['seconds', 1000],
  ['milliseconds', 1],
]);
const MAX_DAYS = 36_500;

export function durationMs(duration: Duration): number {
  const parts = typeof duration === 'object' && duration !== null ? Object.entries(duration) : [];
  if (parts.length === 0) {
    throw new TypeError(`Expected a duration such as { minutes: 5 }, but found ${JSON.stringify(duration)}.`);
  }
  let totalMs = 0;
  for (const [unit, amount = 0] of parts) {
    const unitMs = UNIT_MS.get(unit);
    if (!unitMs) throw new TypeError(`A duration has ${[...UNIT_MS.keys()].join(', ')}, but not "${unit}".`);
    if (!Number.isFinite(amount) || amount < 0) {
      throw new TypeError(`A duration's ${unit} must be a number from 0 up, but found ${String(amount)}.`);
    }
    totalMs += amount * unitMs;
  }
  if (totalMs > MAX_DAYS * 86_400_000) throw new RangeError(`A duration may be at most ${MAX_DAYS} days.`);
  return Math.ceil(totalMs);
}

const DURATION =
  /^P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:([\d.]+)D)?(?:T(?=.)(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/;
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?(?:\[[\w/+-]+\])?)?$/;
const MAX_WAIT_MS = 100 * 365 * 86_400_000;

/** When a timer fires. */
export interface Timing {
  firstMs: number;
  times: number;
  nextMs(afterMs: number): number;
}

/** Months and years go by the calendar in UTC, and stop at the end of a shorter month. */
function later(fromMs: number, duration: string): number {
  const parts = DURATION.exec(duration)?.slice(1);
  if (!parts) return Number.NaN;
  const [years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = parts.map((part) =>
    Number(part ?? 0),
  );
  const date = new Date(fromMs);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + years * 12 + months);
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  return date.getTime() + Math.round(((((weeks * 7 + days) * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000);
}

/** A time without a zone is in UTC, so that it is the same on every worker. */
function moment(text: string): number {
  const [, day, time = '00:00', zone = 'Z'] = MOMENT.exec(text) ?? [];
  return day ? Date.parse(`${day}T${time}${zone}`) : Number.NaN;
}

/** Reads an ISO 8601 duration, time or repeating interval. */
export function readTiming(text: string, nowMs: number): Timing | undefined {
  const [, count, start, interval] = /^R(\d*)\/(?:([^P].*)\/)?(P[^/]*)$/.exec(text) ?? [];
  const timing: Timing = {
    firstMs: start ? moment(start) : text.startsWith('P') || interval ? later(nowMs, interval ?? text) : moment(text),
    times: interval ? Number(count || Infinity) : 1,
    nextMs: (afterMs) => later(afterMs, interval ?? 'PT1S'),
  };
  const intervalMs = timing.nextMs(nowMs) - nowMs;
  return timing.firstMs - nowMs <= MAX_WAIT_MS && intervalMs >= 1000 && intervalMs <= MAX_WAIT_MS ? timing : undefined;
}

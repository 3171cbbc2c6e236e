import type { schedule } from '../protocol/proto.js';
import { clockChangeMs, DAY_MS, SECOND_MS, type TimeZone } from './time-zone.js';

/** Each field of a calendar, with its least and greatest value. */
export const FIELDS = {
  second: [0, 59],
  minute: [0, 59],
  hour: [0, 23],
  dayOfMonth: [1, 31],
  month: [1, 12],
  year: [2000, 2100],
  dayOfWeek: [0, 6],
} as const;
export type FieldName = keyof typeof FIELDS;
export const FIELD_NAMES = Object.keys(FIELDS) as FieldName[];

/** No schedule acts at or after this time. */
export const END_OF_TIME_MS = Date.UTC(FIELDS.year[1] + 1, 0);

/** The times of day and dates that a wall clock must show. A field without ranges matches nothing, except the year. */
export class Calendar {
  /** For each field, its values in rising order. */
  readonly #values: Record<FieldName, number[]>;

  constructor(
    spec: schedule.IStructuredCalendarSpec,
    private readonly zone: TimeZone,
  ) {
    const entries = FIELD_NAMES.map((name) => {
      const [least, greatest] = FIELDS[name];
      const ranges = name === 'year' && !spec.year?.length ? [{ start: least, end: greatest }] : (spec[name] ?? []);
      const all = Array.from({ length: greatest - least + 1 }, (_, at) => least + at);
      return [name, all.filter((value) => ranges.some((range) => contains(range, value)))];
    });
    this.#values = Object.fromEntries(entries) as Record<FieldName, number[]>;
  }

  /** The first match after `afterMs`, or Infinity. A time that the clocks skip never comes; one they repeat comes twice. */
  nextMs(afterMs: number): number {
    let fromMs = (Math.floor(afterMs / SECOND_MS) + 1) * SECOND_MS;
    while (fromMs < END_OF_TIME_MS) {
      const offsetMs = this.zone(fromMs);
      const matchMs = this.#nextOnWall(fromMs + offsetMs) - offsetMs;
      const horizonMs = Math.min(matchMs, fromMs + DAY_MS);
      const changeMs = clockChangeMs(this.zone, fromMs, horizonMs);
      if (changeMs === undefined && horizonMs === matchMs) return matchMs;
      // For a distant match, the search starts again a day before it, because the zone's offset may be different by
      // then.
      fromMs = changeMs ?? Math.max(horizonMs, matchMs - DAY_MS);
    }
    return Infinity;
  }

  /** If `timeMs` matches: a time up to which every second is known to match too. */
  matchesUntilMs(timeMs: number): number | undefined {
    const wallMs = timeMs + this.zone(timeMs);
    const { second, minute, hour } = this.#values;
    const wall = new Date(wallMs);
    const isMatch =
      second.includes(wall.getUTCSeconds()) &&
      minute.includes(wall.getUTCMinutes()) &&
      hour.includes(wall.getUTCHours()) &&
      this.#hasDate(wall);
    if (!isMatch) return undefined;
    const spanMs = second.length < 60 ? SECOND_MS : minute.length < 60 ? 60_000 : hour.length < 24 ? 3_600_000 : DAY_MS;
    const lastMs = timeMs - (wallMs % spanMs) + spanMs - SECOND_MS;
    return (clockChangeMs(this.zone, timeMs, lastMs) ?? lastMs + SECOND_MS) - SECOND_MS;
  }

  #hasDate(wall: Date): boolean {
    const { year, month, dayOfMonth, dayOfWeek } = this.#values;
    return (
      dayOfMonth.includes(wall.getUTCDate()) &&
      dayOfWeek.includes(wall.getUTCDay()) &&
      month.includes(wall.getUTCMonth() + 1) &&
      year.includes(wall.getUTCFullYear())
    );
  }

  /** Wall-clock times are handled as if they were UTC, where no hour is skipped or repeated. */
  #nextOnWall(fromMs: number): number {
    const from = new Date(fromMs);
    const todayMs = Math.floor(fromMs / DAY_MS) * DAY_MS;
    const laterTodayMs = this.#hasDate(from) ? this.#timeOfDayMs(fromMs - todayMs) : Infinity;
    if (laterTodayMs < Infinity) return todayMs + laterTodayMs;
    const { year: years, month: months, dayOfMonth: days, dayOfWeek } = this.#values;
    for (const year of years) {
      if (year < from.getUTCFullYear()) continue;
      for (const month of months) {
        const endMs = Date.UTC(year, month);
        if (endMs <= todayMs) continue;
        for (const day of days) {
          const dayMs = Date.UTC(year, month - 1, day);
          if (dayMs > todayMs && dayMs < endMs && dayOfWeek.includes(new Date(dayMs).getUTCDay())) {
            return dayMs + this.#timeOfDayMs(0);
          }
        }
      }
    }
    return Infinity;
  }

  #timeOfDayMs(fromMs: number): number {
    const from = fromMs / SECOND_MS;
    for (const hour of this.#values.hour) {
      if ((hour + 1) * 3600 <= from) continue;
      for (const minute of this.#values.minute) {
        const start = hour * 3600 + minute * 60;
        const second = start + 60 <= from ? undefined : this.#values.second.find((value) => start + value >= from);
        if (second !== undefined) return (start + second) * SECOND_MS;
      }
    }
    return Infinity;
  }
}

function contains(range: schedule.IRange, value: number): boolean {
  const start = range.start ?? 0;
  return value >= start && value <= Math.max(range.end ?? 0, start) && (value - start) % (range.step || 1) === 0;
}

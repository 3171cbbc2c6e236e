import { createHash } from 'node:crypto';
import type { schedule } from '../protocol/proto.js';
import { durationMs, timestampMs } from '../protocol/scalars.js';
import { Calendar, END_OF_TIME_MS } from './calendar.js';
import { findTimeZone, SECOND_MS } from './time-zone.js';

/** Bounds one search, in calendars and intervals consulted, for a spec that excludes nearly all of its own times. */
const MAX_SEARCH_STEPS = 200_000;

export interface ActionTime {
  /** What the spec names. */
  readonly nominalMs: number;
  /** With jitter added. Infinity when the spec has no more times. */
  readonly dueMs: number;
  /** The search gave up at `dueMs` without finding a time, and can be taken up from there. */
  readonly isUnfinished?: boolean;
}

const NEVER: ActionTime = { nominalMs: Infinity, dueMs: Infinity };

/** The times of a canonical spec. */
export class Timetable {
  readonly #sources: ((afterMs: number) => number)[];
  readonly #exclusions: Calendar[];
  readonly #startMs: number;
  readonly #endMs: number;
  readonly #jitterMs: number;

  /** The same `seed` gives the same jitter, so described times are the real ones, also after a restart. */
  constructor(
    spec: schedule.IScheduleSpec,
    private readonly seed: string,
  ) {
    const zone = findTimeZone(spec.timezoneName ?? '') ?? (() => 0);
    const calendars = (spec.structuredCalendar ?? []).map((calendar) => new Calendar(calendar, zone));
    this.#sources = [
      ...calendars.map((calendar) => calendarSource(calendar)),
      ...(spec.interval ?? []).map(intervalSource),
    ];
    this.#exclusions = (spec.excludeStructuredCalendar ?? []).map((calendar) => new Calendar(calendar, zone));
    this.#startMs = Math.max(timestampMs(spec.startTime), 0);
    this.#endMs = Math.min(spec.endTime ? timestampMs(spec.endTime) : Infinity, END_OF_TIME_MS - 1);
    this.#jitterMs = Math.max(durationMs(spec.jitter), 0);
  }

  /** The first time whose nominal time is after `afterMs`. */
  next(afterMs: number): ActionTime {
    afterMs = Math.max(afterMs, this.#startMs - SECOND_MS);
    for (let steps = 0; steps < MAX_SEARCH_STEPS; steps += this.#sources.length + this.#exclusions.length) {
      const nominalMs = afterMs < this.#endMs ? this.#nextNamedMs(afterMs) : Infinity;
      if (nominalMs > this.#endMs) return NEVER;
      afterMs = Math.max(...this.#exclusions.map((calendar) => calendar.matchesUntilMs(nominalMs) ?? -Infinity));
      if (afterMs === -Infinity) return { nominalMs, dueMs: nominalMs + this.#jitterOfMs(nominalMs) };
    }
    return { nominalMs: afterMs, dueMs: afterMs, isUnfinished: true };
  }

  /** The due times of up to `count` actions after `afterMs`, and whether the search gave up before it had them. */
  list(afterMs: number, count: number, untilMs = Infinity): { dueMs: number[]; isUnfinished: boolean } {
    const dueMs: number[] = [];
    while (dueMs.length < count) {
      const time = this.next(afterMs);
      if (time.dueMs === Infinity || time.dueMs > untilMs) break;
      if (time.isUnfinished) return { dueMs, isUnfinished: true };
      dueMs.push(time.dueMs);
      afterMs = time.nominalMs;
    }
    return { dueMs, isUnfinished: false };
  }

  #nextNamedMs(afterMs: number): number {
    return Math.min(...this.#sources.map((source) => source(afterMs)));
  }

  /** Less than the gap to the following time, so that jitter never reorders actions. */
  #jitterOfMs(nominalMs: number): number {
    if (this.#jitterMs === 0) return 0;
    const share = createHash('sha256').update(`${this.seed}/${nominalMs}`).digest().readUInt32BE() / 2 ** 32;
    return Math.floor(share * Math.min(this.#jitterMs, this.#nextNamedMs(nominalMs) - nominalMs));
  }
}

/** Remembers its last answer, which holds until that time has passed, so a spec of many calendars stays cheap. */
function calendarSource(calendar: Calendar): (afterMs: number) => number {
  let [askedMs, nextMs] = [Infinity, Infinity];
  return (afterMs) => {
    if (afterMs < askedMs || afterMs >= nextMs) [askedMs, nextMs] = [afterMs, calendar.nextMs(afterMs)];
    return nextMs;
  };
}

/** Intervals count whole seconds from 1970, whatever the time zone. */
function intervalSource(spec: schedule.IIntervalSpec): (afterMs: number) => number {
  const wholeMs = (ms: number): number => Math.floor(ms / SECOND_MS) * SECOND_MS;
  const everyMs = wholeMs(durationMs(spec.interval));
  const phaseMs = wholeMs(durationMs(spec.phase));
  return (afterMs) => (Math.floor((afterMs - phaseMs) / everyMs) + 1) * everyMs + phaseMs;
}

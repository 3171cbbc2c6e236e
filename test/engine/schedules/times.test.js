import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Code } from '../../../src/engine/protocol/errors.js';
import { duration, timestamp } from '../../../src/engine/protocol/scalars.js';
import { nextCronMs } from '../../../src/engine/schedules/cron.js';
import { canonicalSpec } from '../../../src/engine/schedules/spec.js';
import { Timetable } from '../../../src/engine/schedules/timetable.js';

const HOUR_MS = 3_600_000;
const at = (text) => Date.parse(`${text}Z`);
const shown = (ms) => new Date(ms).toISOString().slice(0, 19).replace(/:00$/, '');
const times = (spec, after, count) => new Timetable(canonicalSpec(spec), 'seed').list(at(after), count).dueMs;
const cron = (line, rest) => ({ cronString: [line], ...rest });

describe('the times of a spec', () => {
  test.each([
    ['weekdays', cron('30 9 * * mon-fri'), '2030-01-04T09:30', ['2030-01-07T09:30', '2030-01-08T09:30']],
    ['both day fields', cron('0 0 13 * fri'), '2030-01-01T00:00', ['2030-09-13T00:00', '2030-12-13T00:00']],
    ['Sunday as 7', cron('0 0 * * 6-7'), '2030-01-01T00:00', ['2030-01-05T00:00', '2030-01-06T00:00']],
    ['leap days', cron('0 0 29 feb *'), '2030-01-01T00:00', ['2032-02-29T00:00', '2036-02-29T00:00']],
    ['seconds and a year', cron('15 0 0 1 1 * 2031 # once'), '2030-01-01T00:00', ['2031-01-01T00:00:15']],
    ['a date that never comes', cron('0 0 30 2 *'), '2030-01-01T00:00', []],
    ['a phase', cron('@every 2h/15m'), '2030-01-01T00:15', ['2030-01-01T02:15', '2030-01-01T04:15']],
    [
      'a skipped hour',
      cron('TZ=America/New_York 30 2 * * *'),
      '2030-03-09T00:00',
      ['2030-03-09T07:30', '2030-03-11T06:30'],
    ],
    [
      'a repeated hour',
      cron('TZ=Europe/Berlin 30 2 * * *'),
      '2030-10-26T12:00',
      ['2030-10-27T00:30', '2030-10-27T01:30'],
    ],
    [
      'a far date in summer',
      cron('TZ=Europe/Berlin 0 0 1 7 *'),
      '2030-01-01T00:00',
      ['2030-06-30T22:00', '2031-06-30T22:00'],
    ],
    [
      'both ends included',
      cron('@hourly', { startTime: timestamp(at('2030-05-01T00:00')), endTime: timestamp(at('2030-05-01T00:00')) }),
      '2030-01-01T00:00',
      ['2030-05-01T00:00'],
    ],
    [
      'every second, except for a whole year',
      cron('@every 1s', { excludeCalendar: [{ second: '*', minute: '*', hour: '*', year: '2030' }] }),
      '2030-01-01T00:00',
      ['2031-01-01T00:00', '2031-01-01T00:00:01'],
    ],
  ])('%s', (_, spec, after, expected) => {
    expect(times(spec, after, 2).map(shown)).toEqual(expected);
  });

  test('around changes of the clocks, they are the moments when a wall clock matches', () => {
    const changes = fc.constantFrom(
      ['America/New_York', '2030-03-10'],
      ['America/New_York', '2030-11-03'],
      ['Australia/Lord_Howe', '2030-04-06'],
      ['Australia/Lord_Howe', '2030-10-05'],
      ['America/Santiago', '2030-09-08'],
      ['America/Havana', '2030-11-03'],
      ['Pacific/Apia', '2011-12-30'],
    );
    const hours = fc.subarray([0, 1, 2, 3, 12, 23], { minLength: 1 });
    const minutes = fc.subarray([0, 15, 30, 45], { minLength: 1 });
    const property = fc.property(changes, hours, minutes, ([timeZone, day], hour, minute) => {
      const wall = new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'short' });
      const fromMs = at(`${day}T00:00`) - 30 * HOUR_MS;
      const quarters = Array.from({ length: 4 * 72 }, (_, index) => fromMs + ((index + 1) * HOUR_MS) / 4);
      const expected = quarters.filter((ms) => {
        const [h, m] = wall.format(ms).split(':').map(Number);
        return hour.includes(h) && minute.includes(m);
      });
      const spec = canonicalSpec({ calendar: [{ hour: hour.join(), minute: minute.join() }], timezoneName: timeZone });
      expect(new Timetable(spec, '').list(fromMs, 1000, quarters.at(-1)).dueMs).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test('jitter is repeatable, spread out, and never reaches the following time', () => {
    const spec = cron('@hourly', { jitter: duration(5 * HOUR_MS) });
    const dueMs = times(spec, '2030-01-01T00:00', 100);
    const delaysMs = dueMs.map((ms, index) => ms - at('2030-01-01T01:00') - index * HOUR_MS);
    expect(delaysMs.every((ms) => ms >= 0 && ms < HOUR_MS)).toBe(true);
    expect(Math.max(...delaysMs) - Math.min(...delaysMs)).toBeGreaterThan(0.8 * HOUR_MS);
    expect(times(spec, '2030-01-01T00:00', 100)).toEqual(dueMs);
  });

  test('a search through endless exclusions gives up', () => {
    const spec = canonicalSpec(cron('@every 1m', { excludeCalendar: [{ minute: '*', hour: '*' }] }));
    expect(new Timetable(spec, '').list(at('2030-01-01T00:00'), 1)).toEqual({ dueMs: [], isUnfinished: true });
  });
});

test.each([
  [cron('* * *'), 'CronString does not have 5-7 fields'],
  [cron('60 * * * *'), 'Minute is not in range [0-59]'],
  [cron('* 5-2 * * *'), 'Hour End is before Start'],
  [cron('*/0 * * * *'), 'Minute has invalid Step'],
  [cron('@every soon'), 'CronString does not have an interval'],
  [cron('TZ=Asia/Tokyo @daily', { timezoneName: 'Europe/Oslo' }), 'conflicting timezone names'],
  [{ timezoneName: 'Mars/Olympus' }, 'unknown time zone Mars/Olympus'],
  [{ interval: [{ interval: duration(500) }] }, 'interval is too small'],
  [{ interval: [{ interval: duration(1000), phase: duration(1000) }] }, 'phase cannot be greater than Interval'],
  [{ structuredCalendar: [{ month: [{ start: 13 }] }] }, 'invalid calendar spec: Month Start is not in range [1-12]'],
])('refuses bad spec %#', (spec, message) => {
  expect(() => canonicalSpec(spec)).toThrow(`Invalid schedule spec: ${message}`);
});

describe("a workflow's cron line", () => {
  test.each([
    ['*/15 * * * *', '2030-01-01T10:15'],
    ['0 0 13 * fri', '2030-01-04T00:00'],
    ['0 0 ? * fri', '2030-01-04T00:00'],
    ['@monthly', '2030-02-01T00:00'],
    ['@every 1h30m', '2030-01-01T11:37'],
    ['CRON_TZ=Asia/Kolkata 0 9 * * *', '2030-01-02T03:30'],
  ])('%s', (line, expected) => {
    expect(shown(nextCronMs(line, at('2030-01-01T10:07')))).toBe(expected);
  });

  test.each(['', '0 0 0 * * *', '0 0 30 2 *', '@every', 'TZ=Nowhere * * * * *'])('refuses "%s"', (line) => {
    expect(() => nextCronMs(line, at('2030-01-01T00:00'))).toThrow('invalid CronSchedule');
  });
});

test('any cron line gives a later time or a refusal', () => {
  const field = fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom('*', '1', '*/5', '2-6', '1,3', '3/2') },
    fc.stringMatching(/^[0-9*/,?#@a-z-]{0,5}$/),
  );
  const afterMs = at('2030-01-01T00:00');
  const property = fc.property(fc.array(field, { minLength: 4, maxLength: 8 }), (fields) => {
    const line = fields.join(' ');
    for (const next of [() => nextCronMs(line, afterMs), () => times(cron(line), '2030-01-01T00:00', 1)[0]]) {
      try {
        expect(next() ?? Infinity).toBeGreaterThan(afterMs);
      } catch (error) {
        if (error.code !== Code.INVALID_ARGUMENT) throw error;
      }
    }
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
});

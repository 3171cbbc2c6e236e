// A workflow's `cronSchedule`. It differs from a schedule's cron line: five fields only, `?` for `*`, `@every` counted
// from the previous run, and a day matches if either of two restricted day fields does.
import { invalidArgument } from '../protocol/errors.js';
import { parseGoDurationMs } from '../settings.js';
import { parseCalendar, SpecError, splitCron } from './calendar-text.js';
import { Calendar } from './calendar.js';
import { findTimeZone, SECOND_MS } from './time-zone.js';

/** The first time after `afterMs` that `cron` names. */
export function nextCronMs(cron: string, afterMs: number): number {
  let nextMs: number;
  try {
    nextMs = findNextMs(cron, afterMs);
  } catch (error) {
    throw error instanceof SpecError ? invalidArgument(`invalid CronSchedule: ${error.message}.`) : error;
  }
  if (nextMs === Infinity) throw invalidArgument('invalid CronSchedule, no time can be found to satisfy the schedule');
  return nextMs;
}

function findNextMs(cron: string, afterMs: number): number {
  const { zoneName, fields } = splitCron(cron);
  const zone = findTimeZone(zoneName);
  if (!zone) throw new SpecError(`unknown time zone ${zoneName}`);
  if (fields[0] === '@every') {
    const everyMs = fields.length === 2 ? parseGoDurationMs(fields[1] ?? '') : undefined;
    if (everyMs === undefined) throw new SpecError('@every takes one duration, such as 1h30m');
    return (Math.floor(afterMs / SECOND_MS) + Math.max(Math.floor(everyMs / SECOND_MS), 1)) * SECOND_MS;
  }
  if (fields.length !== 5) throw new SpecError(`expected 5 fields, found ${fields.length}`);
  const [minute, hour, dayOfMonth = '', month, dayOfWeek = ''] = fields.map((field) => field.replaceAll('?', '*'));
  const isEitherDay = [dayOfMonth, dayOfWeek].every((field) => !/(?:^|,)\*(?:\/1)?(?:,|$)/.test(field));
  const days = isEitherDay ? [{ dayOfMonth }, { dayOfWeek }] : [{ dayOfMonth, dayOfWeek }];
  const calendars = days.map((day) => new Calendar(parseCalendar({ minute, hour, month, ...day }), zone));
  return Math.min(...calendars.map((calendar) => calendar.nextMs(afterMs)));
}

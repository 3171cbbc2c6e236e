// Reads the text forms of a calendar: fields such as `mon-fri` or `*/15`, and cron lines.
import type { schedule } from '../protocol/proto.js';
import { FIELD_NAMES, FIELDS, type FieldName } from './calendar.js';

/** What is wrong with a spec, in words that the caller puts into its refusal. */
export class SpecError extends Error {}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');
const LATE_SUNDAY = 7;

const SHORTHANDS = new Map([
  ['@yearly', '0 0 1 1 *'],
  ['@annually', '0 0 1 1 *'],
  ['@monthly', '0 0 1 * *'],
  ['@weekly', '0 0 * * 0'],
  ['@daily', '0 0 * * *'],
  ['@midnight', '0 0 * * *'],
  ['@hourly', '0 * * * *'],
]);

export function fieldLabel(name: FieldName): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** Splits a cron line into its zone, if it names one, and its fields, with shorthands such as `@daily` written out. */
export function splitCron(line: string): { zoneName: string; fields: string[] } {
  const words = line.trim().split(/\s+/);
  const zoneName = /^(?:CRON_)?TZ=(.*)/.exec(words[0] ?? '')?.[1];
  if (zoneName !== undefined && words.length === 1) throw new SpecError('CronString has time zone but missing fields');
  const fields = words.slice(zoneName === undefined ? 0 : 1);
  return { zoneName: zoneName ?? '', fields: SHORTHANDS.get(fields.join(' '))?.split(' ') ?? fields };
}

/** An empty time field means 0, and an empty date field means every value. */
export function parseCalendar(spec: schedule.ICalendarSpec): schedule.IStructuredCalendarSpec {
  const structured: schedule.IStructuredCalendarSpec = { comment: spec.comment };
  for (const name of FIELD_NAMES) {
    const text = spec[name]?.trim() || (['second', 'minute', 'hour'].includes(name) ? '0' : '*');
    structured[name] = name === 'year' && text === '*' ? [] : text.split(',').flatMap((part) => parseRange(part, name));
  }
  return structured;
}

function parseRange(text: string, name: FieldName): schedule.IRange[] {
  const label = fieldLabel(name);
  const least = FIELDS[name][0];
  const greatest = name === 'dayOfWeek' ? LATE_SUNDAY : FIELDS[name][1];
  const [span = '', stepText, ...moreSteps] = text.split('/');
  const [first = '', last, ...moreEnds] = span.split('-');
  if (moreSteps.length > 0) throw new SpecError(`${label} has too many slashes`);
  if (moreEnds.length > 0) throw new SpecError(`${label} has too many dashes`);
  if (stepText === '') throw new SpecError(`${label} missing step value`);
  const step = stepText === undefined ? 1 : /^\d{1,9}$/.test(stepText) ? Number(stepText) : 0;
  if (step < 1) throw new SpecError(`${label} has invalid Step`);

  const bounds = `not in range [${least}-${greatest}]`;
  const start = span === '*' ? least : parseValue(first, name);
  if (!(start >= least && start <= greatest)) throw new SpecError(`${label}${last ? ' Start' : ''} is ${bounds}`);
  const end = last !== undefined ? parseValue(last, name) : span === '*' || stepText ? greatest : start;
  if (!(end >= start && end <= greatest)) throw new SpecError(`${label} End is before Start or ${bounds}`);
  if (name !== 'dayOfWeek' || end < LATE_SUNDAY) return [{ start, end, step }];

  // Ranges know Sunday only as 0.
  const needsSunday = start > 0 && (LATE_SUNDAY - start) % step === 0;
  return [
    ...(needsSunday ? [{ start: 0, end: 0, step: 1 }] : []),
    ...(start < LATE_SUNDAY ? [{ start, end: LATE_SUNDAY - 1, step }] : []),
  ];
}

function parseValue(text: string, name: FieldName): number {
  if (/^\d+$/.test(text)) return Number(text);
  const isNamed = (full: string): boolean => full.startsWith(text.toLowerCase());
  if (name === 'month' && text.length >= 3) return MONTHS.findIndex(isNamed) + 1;
  return name === 'dayOfWeek' && text.length >= 2 ? WEEKDAYS.findIndex(isNamed) : NaN;
}

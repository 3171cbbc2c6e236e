// Checks a schedule's spec, and brings it to the one form that is stored and described: calendars and intervals.
import { invalidArgument } from '../protocol/errors.js';
import type { schedule } from '../protocol/proto.js';
import { duration, durationMs } from '../protocol/scalars.js';
import { parseGoDurationMs } from '../settings.js';
import { fieldLabel, parseCalendar, SpecError, splitCron } from './calendar-text.js';
import { FIELD_NAMES, FIELDS } from './calendar.js';
import { findTimeZone, SECOND_MS } from './time-zone.js';

const MAX_SPEC_PARTS = 1000;
const MAX_RANGES = 200;
const MAX_COMMENT_BYTES = 200;

export function canonicalSpec(spec: schedule.IScheduleSpec | null | undefined): schedule.IScheduleSpec {
  try {
    return canonicalize(spec ?? {});
  } catch (error) {
    // SDKs recognise this prefix.
    throw error instanceof SpecError ? invalidArgument(`Invalid schedule spec: ${error.message}`) : error;
  }
}

function canonicalize(spec: schedule.IScheduleSpec): schedule.IScheduleSpec {
  const { calendar, cronString, excludeCalendar, excludeStructuredCalendar, interval, structuredCalendar } = spec;
  const parts = [calendar, cronString, excludeCalendar, excludeStructuredCalendar, interval, structuredCalendar];
  if (parts.reduce((sum, part) => sum + (part?.length ?? 0), 0) > MAX_SPEC_PARTS) {
    throw new SpecError(`it has more than ${MAX_SPEC_PARTS} calendars, intervals and cron strings`);
  }
  const crons = (cronString ?? []).map(parseCron);
  return {
    structuredCalendar: [
      ...(structuredCalendar ?? []),
      ...(calendar ?? []).map(parseCalendar),
      ...crons.flatMap((cron) => cron.calendar ?? []),
    ].map(checkedCalendar),
    excludeStructuredCalendar: [
      ...(excludeStructuredCalendar ?? []),
      ...(excludeCalendar ?? []).map(parseCalendar),
    ].map(checkedCalendar),
    interval: [...(interval ?? []), ...crons.flatMap((cron) => cron.interval ?? [])].map(checkedInterval),
    startTime: spec.startTime,
    endTime: spec.endTime,
    jitter: spec.jitter,
    timezoneName: checkedZoneName(spec, new Set(crons.map((cron) => cron.zoneName))),
    timezoneData: spec.timezoneData?.length ? spec.timezoneData : undefined,
  };
}

interface Cron {
  zoneName: string;
  calendar?: schedule.IStructuredCalendarSpec;
  interval?: schedule.IIntervalSpec;
}

function parseCron(line: string): Cron {
  const [text = '', ...comment] = line.split('#');
  const { zoneName, fields } = splitCron(text);
  if (fields[0] === '@every') {
    const texts = fields.length === 2 ? (fields[1] ?? '').split('/') : [];
    const [intervalMs, phaseMs] = texts.map(parseGoDurationMs);
    if (intervalMs === undefined || texts.length !== (phaseMs === undefined ? 1 : 2)) {
      throw new SpecError('CronString does not have an interval such as 1h or 1h/15m after @every');
    }
    return { zoneName, interval: { interval: duration(intervalMs), phase: phaseMs ? duration(phaseMs) : undefined } };
  }
  if (fields.length < 5 || fields.length > 7) throw new SpecError('CronString does not have 5-7 fields');
  const [second, minute, hour, dayOfMonth, month, dayOfWeek, year] = fields.length === 7 ? fields : ['', ...fields];
  const date = { dayOfMonth, month, dayOfWeek, year };
  return { zoneName, calendar: parseCalendar({ second, minute, hour, ...date, comment: comment.join('#').trim() }) };
}

function checkedZoneName(spec: schedule.IScheduleSpec, cronZones: Set<string>): string {
  const [cronZone] = cronZones;
  const name = spec.timezoneName || cronZone || '';
  if (cronZones.size > 1 || (cronZone && cronZone !== name)) throw new SpecError('conflicting timezone names');
  if (spec.timezoneData?.length && !name) throw new SpecError('timezoneData needs the IANA name of its time zone');
  if (!findTimeZone(name)) throw new SpecError(`unknown time zone ${name}`);
  return name;
}

/** With every range's end and step filled in. */
function checkedCalendar(calendar: schedule.IStructuredCalendarSpec): schedule.IStructuredCalendarSpec {
  const refuse = (problem: string): Error => new SpecError(`invalid calendar spec: ${problem}`);
  if (Buffer.byteLength(calendar.comment ?? '') > MAX_COMMENT_BYTES) throw refuse('comment is too long');
  const checked: schedule.IStructuredCalendarSpec = { comment: calendar.comment || undefined };
  for (const name of FIELD_NAMES) {
    const [least, greatest] = FIELDS[name];
    const label = fieldLabel(name);
    const ranges = calendar[name] ?? [];
    if (ranges.length > MAX_RANGES) throw refuse(`${label} has more than ${MAX_RANGES} ranges`);
    checked[name] = ranges.map((range) => {
      const start = range.start ?? 0;
      const end = range.end || start;
      const step = range.step || 1;
      if (start < least || start > greatest) throw refuse(`${label} Start is not in range [${least}-${greatest}]`);
      if (end < start || end > greatest) {
        throw refuse(`${label} End is before Start or not in range [${least}-${greatest}]`);
      }
      if (step < 0) throw refuse(`${label} has invalid Step`);
      return { start, end, step };
    });
  }
  return checked;
}

function checkedInterval(spec: schedule.IIntervalSpec): schedule.IIntervalSpec {
  const intervalMs = durationMs(spec.interval);
  const phaseMs = durationMs(spec.phase);
  if (intervalMs < SECOND_MS) throw new SpecError('interval is too small');
  if (phaseMs < 0) throw new SpecError('phase is negative');
  if (phaseMs >= intervalMs) throw new SpecError('phase cannot be greater than Interval');
  return spec;
}

const formats = new Map<string, Intl.DateTimeFormat>();

function offsetMs(timeZone: string, timeMs: number): number {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(timeMs)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

/** The instant that a cell means. A time without an offset is the warehouse's, and a date alone is that day's end. */
export function instantOf(time: string, timeZone: string): string {
  if (/T.*(Z|[+-]\d\d:\d\d)$/.test(time)) return new Date(time).toISOString();
  const localMs = Date.parse(`${time.includes('T') ? time : `${time}T23:59:59`}Z`);
  // The second look is for the days on which the offset changes.
  return new Date(localMs - offsetMs(timeZone, localMs - offsetMs(timeZone, localMs))).toISOString();
}

export const SECOND_MS = 1000;
export const DAY_MS = 86_400_000;

/** What a zone's clocks are ahead of UTC at a moment. */
export type TimeZone = (timeMs: number) => number;

const OFFSET = /GMT(?:([+-])(\d\d):(\d\d)(?::(\d\d))?)?$/;

/** The zone with this IANA name, or undefined. The empty name is UTC. */
export function findTimeZone(name: string): TimeZone | undefined {
  if (name === '' || name === 'UTC') return () => 0;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', {
      timeZone: name === 'Local' ? undefined : name,
      timeZoneName: 'longOffset',
    });
  } catch {
    return undefined;
  }
  return rememberingDays((timeMs) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(format.format(timeMs)) ?? [];
    return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * SECOND_MS;
  });
}

/** Asking Intl is slow, and searches ask about one day many times. No zone has changed its clocks twice in a day. */
function rememberingDays(zone: TimeZone): TimeZone {
  let day = NaN;
  let steadyOffsetMs: number | undefined;
  return (timeMs) => {
    if (Math.floor(timeMs / DAY_MS) !== day) {
      day = Math.floor(timeMs / DAY_MS);
      const offsetMs = zone(day * DAY_MS);
      steadyOffsetMs = offsetMs === zone((day + 1) * DAY_MS) ? offsetMs : undefined;
    }
    return steadyOffsetMs ?? zone(timeMs);
  };
}

/** The second in (fromMs, toMs] at which the clocks change, if they do. The two are whole seconds, at most a day apart. */
export function clockChangeMs(zone: TimeZone, fromMs: number, toMs: number): number | undefined {
  const offsetMs = zone(fromMs);
  if (zone(toMs) === offsetMs) return undefined;
  while (toMs - fromMs > SECOND_MS) {
    const middleMs = fromMs + Math.floor((toMs - fromMs) / 2 / SECOND_MS) * SECOND_MS;
    if (zone(middleMs) === offsetMs) fromMs = middleMs;
    else toMs = middleMs;
  }
  return toMs;
}

/** The ISO text of the moment that is `offsetMs` from now. */
export function timeFromNow(offsetMs = 0): string {
  return new Date(Date.now() + offsetMs).toISOString();
}

/** The time before which things have surely reached an age. A clock that steps forward by mistake does not move it. */
export function olderThan(ageMs: number): string {
  const unsteppedMs = performance.timeOrigin + performance.now();
  return new Date(Math.min(Date.now(), unsteppedMs) - ageMs).toISOString();
}

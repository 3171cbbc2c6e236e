/** The time before which things have surely reached an age. A clock that steps forward by mistake does not move it. */
export function olderThan(ageMs: number): string {
  const unsteppedMs = performance.timeOrigin + performance.now();
  return new Date(Math.min(Date.now(), unsteppedMs) - ageMs).toISOString();
}

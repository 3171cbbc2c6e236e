// Inside the engine, times and durations are milliseconds and 64-bit integers are numbers.
import Long from 'long';
import type { protobuf } from './proto.js';

type Maybe<T> = T | null | undefined;

/** Temporal caps every duration at 100 years. */
const MAX_DURATION_MS = 100 * 365 * 24 * 3600 * 1000;

export function long(value: number): Long {
  return Long.fromNumber(value);
}

export function int(value: Maybe<Long | number>): number {
  return typeof value === 'number' ? value : (value?.toNumber() ?? 0);
}

/** An absent timestamp is 0. */
export function timestampMs(value: Maybe<protobuf.ITimestamp>): number {
  return value ? int(value.seconds) * 1000 + (value.nanos ?? 0) / 1e6 : 0;
}

/** An absent duration is 0. */
export function durationMs(value: Maybe<protobuf.IDuration>): number {
  return Math.min(timestampMs(value), MAX_DURATION_MS);
}

export function duration(ms: number): protobuf.IDuration {
  const seconds = Math.trunc(ms / 1000);
  return { seconds: long(seconds), nanos: Math.min(Math.round((ms - seconds * 1000) * 1e6), 999_999_999) };
}

export function timestamp(ms: number): protobuf.ITimestamp;
export function timestamp(ms: number | undefined): protobuf.ITimestamp | undefined;
export function timestamp(ms: number | undefined): protobuf.ITimestamp | undefined {
  if (ms === undefined) return undefined;
  const seconds = Math.floor(ms / 1000);
  // A double holds today's time to about a microsecond; finer digits would be noise.
  return { seconds: long(seconds), nanos: Math.min(Math.round((ms - seconds * 1000) * 1e3), 999_999) * 1e3 };
}

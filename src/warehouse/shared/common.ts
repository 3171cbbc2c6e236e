import { z } from 'zod';
import {
  type Entity,
  type EntityView,
  getEntityByKey,
  type TenantScope,
  textInput,
  WaybillError,
} from '../../database/index.js';

export const MAX_LINES = 1000;
export const DEFAULT_PRIORITY = 3;

const priorityRule = 'must be from 1 (most urgent) to 5';
export const priorityInput = z.int().min(1, priorityRule).max(5, priorityRule);
export const reasonInput = textInput(200);
export const taskStatus = z.enum(['OPEN', 'COMPLETED', 'CANCELLED']).meta({ title: 'TaskStatus' });

const dayFormats = new Map<string, Intl.DateTimeFormat>();

/** The date in the caller's warehouse. Stock can be used through its expiry day there, and no longer. */
export function today({ caller: { timeZone }, time }: TenantScope & { time?: string }): string {
  const format =
    dayFormats.get(timeZone) ??
    new Intl.DateTimeFormat('en', { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' });
  dayFormats.set(timeZone, format);
  const parts = format.formatToParts(time ? Date.parse(time) : Date.now());
  return ['year', 'month', 'day'].map((type) => parts.find((part) => part.type === type)!.value).join('-');
}

export function requireStatus<Status extends string>(what: string, status: Status, allowed: NoInfer<Status>[]): void {
  if (allowed.includes(status)) return;
  throw new WaybillError('CONFLICT', `${what} is ${status}; this needs it to be ${allowed.join(' or ')}.`, { status });
}

export function groupBy<Value, Key>(values: readonly Value[], keyOf: (value: Value) => Key): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>();
  for (const value of values) {
    const key = keyOf(value);
    if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  }
  return groups;
}

/** The id behind an optional reference. Undefined and null stay as they are: "unchanged" and "none". */
export async function idByKey(
  scope: TenantScope,
  entity: Entity<EntityView>,
  key: string | null | undefined,
): Promise<string | null | undefined> {
  return key == null ? key : (await getEntityByKey(scope, entity, key)).id;
}

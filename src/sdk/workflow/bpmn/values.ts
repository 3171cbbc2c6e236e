// What conditions need beyond JavaScript's operators. As in FEEL, a missing or unfit value never throws: a comparison
// with it is not true.
import { isRecord } from '../fields.js';

type List<Item> = readonly Item[] | null | undefined;

/** Quantities are decimal strings, so those count as numbers. Anything else is NaN. */
export function toNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : Number.NaN;
}

export function isDefined(value: unknown): boolean {
  return value != null && !Number.isNaN(value);
}

export function isEmpty(value: unknown): boolean {
  return !isDefined(value) || value === '' || count(value) === 0;
}

export function equals(first: unknown, second: unknown): boolean {
  if (!isDefined(first) || !isDefined(second)) return isDefined(first) === isDefined(second);
  if (typeof first === 'number' || typeof second === 'number') return toNumber(first) === toNumber(second);
  if (Array.isArray(first) && Array.isArray(second)) {
    return first.length === second.length && first.every((item, index) => equals(item, second[index]));
  }
  if (!isRecord(first) || !isRecord(second)) return first === second;
  return Object.keys({ ...first, ...second }).every((name) => equals(first[name], second[name]));
}

/** Below, at or above zero; NaN for values that have no order. ISO dates are in order as text. */
export function compare(first: unknown, second: unknown): number {
  const difference = toNumber(first) - toNumber(second);
  if (!Number.isNaN(difference) || typeof first !== 'string' || typeof second !== 'string') return difference;
  return first < second ? -1 : Number(first > second);
}

export function add(first: unknown, second: unknown): number | string {
  const total = toNumber(first) + toNumber(second);
  return Number.isNaN(total) && typeof first === 'string' && typeof second === 'string' ? first + second : total;
}

/** Unlike `/`, it gives no number for a divisor of zero. */
export function divide(dividend: number, divisor: number): number {
  return divisor === 0 ? Number.NaN : dividend / divisor;
}

export function toText(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

export function contains(text: unknown, part: unknown, where?: 'start' | 'end'): boolean | undefined {
  if (typeof text !== 'string' || typeof part !== 'string') return undefined;
  if (where === undefined) return text.includes(part);
  return where === 'start' ? text.startsWith(part) : text.endsWith(part);
}

export function listContains(list: unknown, wanted: unknown): boolean | undefined {
  return Array.isArray(list) ? list.some((item) => equals(item, wanted)) : undefined;
}

export function itemAt<Item>(list: List<Item>, index: number): Item | undefined {
  return Array.isArray(list) ? (list.at(index) as Item | undefined) : undefined;
}

export function some<Item>(list: List<Item>, test: (item: Item) => unknown): boolean {
  return Array.isArray(list) && list.some(test);
}

export function every<Item>(list: List<Item>, test: (item: Item) => unknown): boolean {
  return Array.isArray(list) && list.every(test);
}

export function count(list: unknown): number {
  return Array.isArray(list) ? list.length : Number.NaN;
}

function fold(list: unknown, combine: (first: number, second: number) => number): number {
  return Array.isArray(list) && list.length > 0
    ? list.map(toNumber).reduce((first, second) => combine(first, second))
    : Number.NaN;
}

export function sum(list: unknown): number {
  return fold(list, (first, second) => first + second);
}

export function min(list: unknown): number {
  return fold(list, Math.min);
}

export function max(list: unknown): number {
  return fold(list, Math.max);
}

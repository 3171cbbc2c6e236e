// How the values of search attributes are read from payloads and queries, into forms that SQLite compares correctly.
import { ValueType } from '../protocol/enums.js';
import { payloadText } from '../protocol/payloads.js';
import type { common, enums } from '../protocol/proto.js';

export type SqlValue = string | number | bigint;

const RFC_3339 = /^(\d{4}-\d\d-\d\d)T((?:[01]\d|2[0-3]):\d\d:\d\d)(?:[.,](\d+))?(Z|[+-]\d\d:\d\d)$/;

/** To the microsecond, which is what Temporal compares. */
export function parseTimeMs(text: string): number | undefined {
  const [, date, time, fraction = '', zone] = RFC_3339.exec(text) ?? [];
  const wholeMs = Date.parse(`${date}T${time}${zone}`);
  // Date.parse moves the 30th of February into March.
  if (!date || Number.isNaN(wholeMs) || !new Date(`${date}T00:00:00Z`).toISOString().startsWith(date)) return undefined;
  return wholeMs + Number(fraction.slice(0, 6).padEnd(6, '0')) / 1000;
}

export function parseInt64(text: string): bigint | undefined {
  if (!/^-?\d{1,19}$/.test(text)) return undefined;
  const value = BigInt(text);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

/** The words of a Text value, without case or accents. */
export function wordsOf(text: string): string[] {
  const plain = text.normalize('NFD').replaceAll(/[\u0300-\u036f]/g, '');
  return plain.toLowerCase().match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
}

/** The spaces around it keep a phrase apart from single words, and let one phrase be looked for inside another. */
export function phraseOf(words: string[]): string {
  return ` ${words.join(' ')} `;
}

/** What a payload holds, as a list. Undefined if that is not of the type. Any type takes a list, as older SDKs send one. */
export function decodeValues(payload: common.IPayload, type: enums.IndexedValueType): SqlValue[] | undefined {
  if (payloadText(payload.metadata?.encoding) !== 'json/plain') return undefined;
  const json = payloadText(payload.data);
  let parsed: unknown;
  try {
    parsed = JSON.parse(json);
  } catch {
    return undefined;
  }
  const items: unknown[] = Array.isArray(parsed) ? parsed : [parsed];
  // JSON.parse rounds integers above 2^53, so their digits are read from the text.
  const numerals = type === ValueType.INT ? (json.match(/[^[\],\s]+/g) ?? []) : [];
  const values = items.map((item, at) => decodeItem(item, type, numerals[at] ?? ''));
  return values.every((value) => value !== undefined) ? values : undefined;
}

function decodeItem(item: unknown, type: enums.IndexedValueType, numeral: string): SqlValue | undefined {
  switch (type) {
    case ValueType.BOOL:
      return typeof item === 'boolean' ? Number(item) : undefined;
    case ValueType.INT:
      return typeof item === 'number' ? parseInt64(numeral) : undefined;
    case ValueType.DOUBLE:
      return typeof item === 'number' && Number.isFinite(item) ? item : undefined;
    case ValueType.DATETIME:
      return typeof item === 'string' ? parseTimeMs(item) : undefined;
    default:
      return typeof item === 'string' ? item : undefined;
  }
}

/** What a search can find an attribute by. */
export function indexedValues(payload: common.IPayload, type: enums.IndexedValueType): SqlValue[] {
  const values = decodeValues(payload, type) ?? [];
  if (type !== ValueType.TEXT) return values;
  return values.map((text) => wordsOf(String(text))).flatMap((words) => [...words, phraseOf(words)]);
}

// A run's memo and search attributes. Both are maps of payloads, and both are packed as a Memo.
import { pack, unpack } from '../protocol/codec.js';
import { jsonPayload, mergeFields, payloadText } from '../protocol/payloads.js';
import { common } from '../protocol/proto.js';
import type { RunParts } from './state.js';
import type { Transition } from './transition.js';

type FieldSet = 'memo' | 'searchAttributes';
export type Fields = Record<string, common.IPayload>;

export function readFields(parts: RunParts, set: FieldSet): Fields | undefined {
  return unpack(common.Memo, parts.fields.get(set))?.fields;
}

export function upsertFields(t: Transition, set: FieldSet, changes: Fields | null | undefined): void {
  if (!changes) return;
  const packed = pack(common.Memo, { fields: mergeFields(readFields(t.parts, set), changes) }) || undefined;
  if (packed === t.parts.fields.get(set)) return;
  t.parts.fields.set(set, packed);
  t.needsListing = true;
}

export function readKeywords(parts: RunParts, name: string): string[] {
  const text = payloadText(readFields(parts, 'searchAttributes')?.[name]?.data);
  return text ? [JSON.parse(text) as string | string[]].flat() : [];
}

/** Sets one of the engine's own search attributes. The empty list removes it. */
export function setKeywords(t: Transition, name: string, values: string[]): void {
  upsertFields(t, 'searchAttributes', { [name]: jsonPayload(values, 'KeywordList') });
}

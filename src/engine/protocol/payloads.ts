import { asBuffer } from './codec.js';
import type { common } from './proto.js';

/** A value as the SDKs' default converter writes it; `type` marks a search attribute. */
export function jsonPayload(value: unknown, type?: string): common.IPayload {
  const metadata: Record<string, Uint8Array> = { encoding: Buffer.from('json/plain') };
  if (type) metadata.type = Buffer.from(type);
  return { metadata, data: Buffer.from(JSON.stringify(value)) };
}

export function payloadText(bytes: Uint8Array | null | undefined): string {
  return bytes?.length ? asBuffer(bytes).toString() : '';
}

/** In an upsert of search attributes or memo, null and the empty list remove the key. */
export function isRemoval(payload: common.IPayload): boolean {
  const data = payload.data?.length ?? 0;
  if (data > 4) return false;
  return (
    payloadText(payload.metadata?.encoding) === 'binary/null' || ['null', '[]'].includes(payloadText(payload.data))
  );
}

/** `fields` with `changes` upserted into it. */
export function mergeFields(
  fields: Record<string, common.IPayload> | null | undefined,
  changes: Record<string, common.IPayload> | null | undefined,
): Record<string, common.IPayload> {
  const merged = new Map(Object.entries(fields ?? {}));
  for (const [name, payload] of Object.entries(changes ?? {})) {
    if (isRemoval(payload)) merged.delete(name);
    else merged.set(name, payload);
  }
  return Object.fromEntries(merged);
}

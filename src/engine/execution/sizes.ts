import { sizeOf } from '../protocol/codec.js';
import { invalidArgument } from '../protocol/errors.js';
import { common, type sdk } from '../protocol/proto.js';
import type { Settings } from '../settings.js';

/** What a payload adds to its data, at most, unless its metadata is unusual. */
const ENVELOPE_BYTES = 100;

export function exceeds(payloads: common.IPayloads | null | undefined, maxBytes: number): boolean {
  let estimate = 0;
  for (const { data, metadata } of payloads?.payloads ?? []) {
    estimate += ENVELOPE_BYTES + (data?.length ?? 0);
    for (const name in metadata) estimate += 2 * name.length + metadata[name]!.length;
  }
  return estimate > maxBytes / 2 && sizeOf(common.Payloads, payloads) > maxBytes;
}

export function checkBlob(payloads: common.IPayloads | null | undefined, settings: Settings): void {
  if (exceeds(payloads, settings.maxBlobBytes)) throw invalidArgument('Blob data size exceeds limit.');
}

export function checkUserMetadata(metadata: sdk.IUserMetadata | null | undefined, settings: Settings): void {
  if (sizeOf(common.Payload, metadata?.summary) > settings.maxSummaryBytes) {
    throw invalidArgument(`The user metadata's summary exceeds the limit of ${settings.maxSummaryBytes} bytes.`);
  }
  if (sizeOf(common.Payload, metadata?.details) > settings.maxDetailsBytes) {
    throw invalidArgument(`The user metadata's details exceed the limit of ${settings.maxDetailsBytes} bytes.`);
  }
}

import { defaultPayloadConverter } from '@temporalio/common';
import type { common, failure } from '../../../engine/protocol/proto.js';
import type { StoredError } from '../errors.js';

/** Half of a server's limit for one payload. A server ends a run that exceeds its limit. */
export const MAX_VALUE_BYTES = 1024 * 1024;

const JSON_METADATA = { encoding: Buffer.from('json/plain') };

export class TooLargeError extends RangeError {}

/** Encodes a value as Temporal's SDKs do. `what` names it in the error for one that cannot be stored. */
export function toPayloads(value: unknown, what: string): common.IPayloads {
  let payload: common.IPayload;
  if (value === undefined || value instanceof Uint8Array) {
    payload = defaultPayloadConverter.toPayload(value);
  } else {
    try {
      payload = { metadata: JSON_METADATA, data: Buffer.from(JSON.stringify(value)) };
    } catch (cause) {
      throw new TypeError(`${what} cannot be stored as JSON: ${(cause as Error).message}`, { cause });
    }
  }
  const bytes = payload.data?.length ?? 0;
  if (bytes > MAX_VALUE_BYTES) throw new TooLargeError(`${what} has ${bytes} bytes; the limit is ${MAX_VALUE_BYTES}.`);
  return { payloads: [payload] };
}

export function fromPayloads(payloads: common.IPayloads | null | undefined): unknown {
  const payload = payloads?.payloads?.[0];
  return payload && defaultPayloadConverter.fromPayload(payload);
}

export function toFailure({ name, message, stack, cause }: StoredError): failure.IFailure {
  return { message, stackTrace: stack, cause: cause && toFailure(cause), applicationFailureInfo: { type: name } };
}

export function fromFailure(stored: failure.IFailure | null | undefined): StoredError {
  return {
    name: stored?.applicationFailureInfo?.type || 'Error',
    message: stored?.message ?? '',
    stack: stored?.stackTrace ?? undefined,
    cause: stored?.cause ? fromFailure(stored.cause) : undefined,
  };
}

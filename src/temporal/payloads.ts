import { defaultPayloadConverter, type Payload } from '@temporalio/common';
import type { temporal } from '@temporalio/proto';

export interface FailureBody {
  message: string;
  type?: string;
  cause?: FailureBody;
}

const MAX_CAUSES = 20;

export function toPayloads(values: readonly unknown[]): { payloads: Payload[] } {
  return { payloads: values.map((value) => defaultPayloadConverter.toPayload(value)) };
}

/** Undefined for a payload that is missing, or that only the worker's own converter can read. */
export function fromPayload(payload: Payload | null | undefined): unknown {
  try {
    return payload ? defaultPayloadConverter.fromPayload(payload) : undefined;
  } catch {
    return undefined;
  }
}

/** The fields of a memo, or search attributes. */
export function toPayloadMap(values: Record<string, unknown>): Record<string, Payload> {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, defaultPayloadConverter.toPayload(value)]),
  );
}

/** A payload as JSON. One that is not JSON, such as bytes or an encrypted one, becomes `{ encoding, base64 }`. */
export function toJson(payload: Payload | null | undefined): unknown {
  const encoding = Buffer.from(payload?.metadata?.encoding ?? []).toString();
  if (!payload || encoding === 'binary/null') return null;
  const data = Buffer.from(payload.data ?? []);
  try {
    if (encoding.startsWith('json/')) return JSON.parse(data.toString());
  } catch {
    // It is not what it says it is, and is shown as it is.
  }
  return { encoding, base64: data.toString('base64') };
}

export function firstValue(payloads: temporal.api.common.v1.IPayloads | null | undefined): unknown {
  return toJson(payloads?.payloads?.[0]);
}

export function toFailureBody(failure: temporal.api.failure.v1.IFailure | null | undefined, depth = 0): FailureBody {
  return {
    message: failure?.message ?? '',
    type: failure?.applicationFailureInfo?.type || undefined,
    cause: failure?.cause && depth < MAX_CAUSES ? toFailureBody(failure.cause, depth + 1) : undefined,
  };
}

// Turns Temporal's protobuf values into JSON that a person can read.
import proto, { type google, type temporal } from '@temporalio/proto';
import type { Enum, Field, Root, Type } from 'protobufjs';
import { toJson } from '../../temporal/index.js';
import type { FailureView } from './views.js';

type Payload = temporal.api.common.v1.IPayload;
type Payloads = temporal.api.common.v1.IPayloads;
type Seconds = google.protobuf.ITimestamp | google.protobuf.IDuration;
type Maybe<Value> = Value | null | undefined;

// At run time the package is a reflection root, though its typings describe only the generated classes.
const root = proto as unknown as Root;

export const enums = proto.temporal.api.enums.v1;

export function toNumber(value: Maybe<number | { toString(): string }>): number {
  return Number(value?.toString() ?? 0);
}

export function toMs(value: Maybe<Seconds>): number {
  return toNumber(value?.seconds) * 1000 + (value?.nanos ?? 0) / 1e6;
}

export function toTime(value: Maybe<Seconds>): string | null {
  return value ? new Date(toMs(value)).toISOString() : null;
}

export function toPageToken(bytes: Maybe<Uint8Array>): string | null {
  return bytes?.length ? Buffer.from(bytes).toString('base64url') : null;
}

export function fromPageToken(token: string | undefined): Uint8Array {
  return Buffer.from(token ?? '', 'base64url');
}

/** `WORKFLOW_EXECUTION_STATUS_TIMED_OUT`, given by its number, becomes `TimedOut`. */
export function enumName(type: string, value: Maybe<number>): string {
  return nameIn(root.lookupEnum(`temporal.api.enums.v1.${type}`), value ?? 0);
}

function nameIn(type: Enum, value: number): string {
  const prefix = (type.valuesById[0] ?? '').replace(/UNSPECIFIED$/, '');
  const name = type.valuesById[value] ?? String(value);
  const words = (name.startsWith(prefix) ? name.slice(prefix.length) : name).split('_');
  return words.map((word) => word.charAt(0) + word.slice(1).toLowerCase()).join('');
}

export function decodePayloads(payloads: Maybe<Payloads>): unknown[] {
  return (payloads?.payloads ?? []).map(toJson);
}

export function decodePayloadMap(map: Maybe<Record<string, Payload>>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(map ?? {}).map(([name, payload]) => [name, toJson(payload)]));
}

export function toFailure(failure: Maybe<temporal.api.failure.v1.IFailure>): FailureView | null {
  return failure ? toPlainMessage('temporal.api.failure.v1.Failure', failure) : null;
}

/** The fields that are set in a message of the named type. */
export function toPlainMessage(type: string, message: object): Record<string, unknown> {
  return plainFields(root.lookupType(type), message);
}

function plainFields(type: Type, message: object): Record<string, unknown> {
  const plain: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(message)) {
    const field = type.fields[name]?.resolve() as Field | undefined;
    if (!field || value == null) continue;
    if (field.repeated) {
      if (value.length > 0) plain[name] = value.map((element: unknown) => plainValue(field, element));
    } else if (field.map) {
      const entries = Object.entries(value).map(([key, element]) => [key, plainValue(field, element)]);
      if (entries.length > 0) plain[name] = Object.fromEntries(entries);
    } else {
      plain[name] = plainValue(field, value);
    }
  }
  return plain;
}

function plainValue(field: Field, value: unknown): unknown {
  const type = field.resolvedType;
  if (!type) {
    if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
    return field.long ? toNumber(value as number) : value;
  }
  if ('valuesById' in type) return nameIn(type, value as number);
  switch (type.name) {
    case 'Timestamp':
      return toTime(value as Seconds);
    case 'Duration':
      return toMs(value as Seconds);
    case 'Payload':
      return toJson(value as Payload);
    case 'Payloads':
      return decodePayloads(value as Payloads);
    default:
      return plainFields(type, value as object);
  }
}

// Messages in protobuf's JSON form, with Temporal's shorthand for payloads.
import { randomUUID } from 'node:crypto';
import protojson from 'protobufjs/ext/protojson.js';
import type { Enum, Field, Type } from 'protobufjs/light.js';
import type { Codec } from './codec.js';

type Json = Record<string, unknown>;
/** A payload in the standard form, where every value is base64. */
type LongPayload = { metadata?: Record<string, string>; data?: string };

const PAYLOAD = '.temporal.api.common.v1.Payload';
const PAYLOADS = '.temporal.api.common.v1.Payloads';
const MESSAGE_TYPE_KEY = '_protoMessageType';
const MAX_DEPTH = 100;
const BASE64 = /^[\w+/-]*={0,2}$/;

/** JavaScript would round a long number, so it passes through as a text that begins with this. */
const EXACT = randomUUID();
const TEXT_OR_LONG_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]{15,}(?:e[+-]?\d+)?/gi;
const EXACT_NUMBER = new RegExp(`"${EXACT}([^"]*)"`, 'g');

export function parseExactly(text: string): unknown {
  // Checked as it was sent, since marking a number could make bad JSON good.
  const plain: unknown = JSON.parse(text);
  if (!/\d[\d.]{15}/.test(text)) return plain;
  return JSON.parse(
    text.replace(TEXT_OR_LONG_NUMBER, (token) => (token.startsWith('"') ? token : `"${EXACT}${token}"`)),
  );
}

export function printExactly(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(EXACT_NUMBER, '$1');
}

const toBase64 = (text: string): string => Buffer.from(text).toString('base64');
const fromBase64 = (text = ''): string => Buffer.from(text, 'base64').toString();
const NULL_ENCODING = toBase64('binary/null');

function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function camelCase(name: string): string {
  return name.replaceAll(/_([a-z\d])/g, (_, letter: string) => letter.toUpperCase());
}

/** The field with that name in JSON or in the .proto file. */
export function fieldNamed(type: Type, name: string): Field | undefined {
  const key = [name, camelCase(name)].find((each) => Object.hasOwn(type.fields, each));
  return key === undefined ? undefined : (type.fields[key]!.resolve() as Field);
}

function mapValues(object: Json, change: (value: unknown) => unknown): Json {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}

/** Applies `change` to each value of a message's fields. What does not fit the type is left for protojson to refuse. */
function mapFields(type: Type, json: unknown, change: (field: Field, value: unknown) => unknown): unknown {
  if (!isObject(json) || type.fullName.startsWith('.google.protobuf.')) return json;
  const entries = Object.entries(json).map(([name, value]) => {
    const field = fieldNamed(type, name);
    if (!field) return [name, value];
    const each = (element: unknown): unknown => change(field, element);
    if (field.map) return [field.name, isObject(value) ? mapValues(value, each) : value];
    if (field.repeated) return [field.name, Array.isArray(value) ? value.map(each) : value];
    return [field.name, value === null ? null : each(value)];
  });
  return Object.fromEntries(entries);
}

function isLongPayload(value: unknown): value is LongPayload {
  if (!isObject(value) || !isObject(value.metadata) || value.metadata.encoding === undefined) return false;
  if (value.data === undefined) return value.metadata.encoding === NULL_ENCODING;
  const texts = [value.data, ...Object.values(value.metadata)];
  return Object.keys(value).length === 2 && texts.every((text) => typeof text === 'string' && BASE64.test(text));
}

function lengthened(value: unknown): LongPayload {
  if (value === null) return { metadata: { encoding: NULL_ENCODING } };
  if (isLongPayload(value)) return value;
  if (!isObject(value) || typeof value[MESSAGE_TYPE_KEY] !== 'string') {
    return { metadata: { encoding: toBase64('json/plain') }, data: toBase64(printExactly(value)) };
  }
  const { [MESSAGE_TYPE_KEY]: messageType, ...rest } = value;
  const metadata = { encoding: toBase64('json/protobuf'), messageType: toBase64(messageType as string) };
  return { metadata, data: toBase64(printExactly(rest)) };
}

/** Undefined for a payload that the shorthand could not give back as it is. */
function shortened({ metadata = {}, data }: LongPayload): unknown {
  const [encoding, count] = [fromBase64(metadata.encoding), Object.keys(metadata).length];
  const isMessage = encoding === 'json/protobuf' && count === 2 && metadata.messageType;
  try {
    const value = isMessage || (encoding === 'json/plain' && count === 1) ? parseExactly(fromBase64(data)) : undefined;
    if (value === null || encoding === 'binary/null') return lengthened(null);
    if (!isMessage) return isLongPayload(value) ? undefined : value;
    return isObject(value) ? { ...value, [MESSAGE_TYPE_KEY]: fromBase64(metadata.messageType) } : undefined;
  } catch {
    return undefined;
  }
}

/** Temporal also takes `Running` for `WORKFLOW_EXECUTION_STATUS_RUNNING`. */
function enumConstant({ values, valuesById }: Enum, given: unknown): unknown {
  if (typeof given !== 'string' || Object.hasOwn(values, given)) return given;
  const prefix = (valuesById[0] ?? '').replace(/UNSPECIFIED$/, '');
  const constant = prefix + given.replaceAll(/\B[A-Z]/g, '_$&').toUpperCase();
  return Object.hasOwn(values, constant) ? constant : given;
}

function standardForm(type: Type, json: unknown, hasShorthand: boolean, depth: number): unknown {
  if (depth > MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} deep`);
  if (hasShorthand && type.fullName === PAYLOAD) return lengthened(json);
  if (hasShorthand && type.fullName === PAYLOADS && Array.isArray(json)) return { payloads: json.map(lengthened) };
  return mapFields(type, json, ({ resolvedType: inner }, value) => {
    if (!inner) return typeof value === 'string' && value.startsWith(EXACT) ? value.slice(EXACT.length) : value;
    return 'valuesById' in inner ? enumConstant(inner, value) : standardForm(inner, value, hasShorthand, depth + 1);
  });
}

function shortForm(type: Type, json: unknown): unknown {
  if (type.fullName === PAYLOAD) return shortened(json as LongPayload) ?? json;
  if (type.fullName === PAYLOADS) {
    const values = ((json as { payloads?: LongPayload[] }).payloads ?? []).map(shortened);
    if (!values.includes(undefined)) return values;
  }
  return mapFields(type, json, ({ resolvedType: inner }, value) =>
    !inner || 'valuesById' in inner ? value : shortForm(inner, value),
  );
}

/** Throws if `json` is not a message of that type. */
export function fromJson<Plain>(
  codec: Codec<Plain, unknown>,
  json: unknown,
  { hasShorthand = false, isLenient = false } = {},
): Plain {
  const type = codec as unknown as Type;
  return protojson.fromJson(type, standardForm(type, json, hasShorthand, 0), {
    ignoreUnknownFields: isLenient,
  }) as Plain;
}

/** Print the result with `printExactly`. */
export function toJson<Plain>(
  codec: Codec<Plain, unknown>,
  message: NoInfer<Plain>,
  { hasShorthand = false } = {},
): unknown {
  const type = codec as unknown as Type;
  // Through the wire format, which drops what the type does not have, as a reply over gRPC would.
  const json: unknown = protojson.toJson(type, type.decode(codec.encode(message).finish()));
  return hasShorthand ? shortForm(type, json) : json;
}

// Task tokens and page tokens are small JSON arrays. Callers hold them, so each is checked on its way back.
import { invalidArgument } from './errors.js';
import { payloadText } from './payloads.js';

interface FieldTypes {
  string: string;
  number: number;
}
type Fields<Shape extends readonly (keyof FieldTypes)[]> = { -readonly [At in keyof Shape]: FieldTypes[Shape[At]] };

export interface TokenFormat<Values> {
  write(...values: Values & unknown[]): Buffer;
  /** Whether `token` claims to be of this format. */
  matches(token: Uint8Array): boolean;
  read(token: Uint8Array): Values;
}

export function tokenFormat<const Shape extends readonly (keyof FieldTypes)[]>(
  tag: string,
  shape: Shape,
  refusal = 'Error deserializing task token.',
): TokenFormat<Fields<Shape>> {
  const prefix = `["${tag}",`;
  const matches = (token: Uint8Array): boolean => payloadText(token).startsWith(prefix);
  return {
    write: (...values) => Buffer.from(JSON.stringify([tag, ...values])),
    matches,
    read(token) {
      const values = matches(token) ? parseList(payloadText(token)).slice(1) : [];
      if (values.length !== shape.length || shape.some((type, at) => typeof values[at] !== type)) {
        throw invalidArgument(refusal);
      }
      return values as Fields<Shape>;
    },
  };
}

/** A program may keep an activity's token for days, and so bring one from Temporal: protobuf that begins with a UUID. */
export function isTemporalsToken(token: Uint8Array): boolean {
  return token[0] === 0x0a && token[1] === 36;
}

function parseList(text: string): unknown[] {
  try {
    return JSON.parse(text) as unknown[];
  } catch {
    return [];
  }
}

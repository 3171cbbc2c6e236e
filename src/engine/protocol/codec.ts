import type { protobuf } from './proto.js';

/** The static side of a protobuf message class. */
export interface Codec<Plain, Decoded = Plain> {
  encode(message: Plain): { finish(): Uint8Array };
  decode(bytes: Uint8Array): Decoded;
}

/** A protobuf message as base64, the form that it takes inside stored JSON. */
export type Packed<Message> = string & { readonly packed?: Message };

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function encode<Plain>(codec: Codec<Plain, unknown>, message: NoInfer<Plain>): Buffer {
  return asBuffer(codec.encode(message).finish());
}

export function sizeOf<Plain>(codec: Codec<Plain, unknown>, message: NoInfer<Plain> | null | undefined): number {
  return message ? encode(codec, message).length : 0;
}

export function pack<Plain>(codec: Codec<Plain, unknown>, message: NoInfer<Plain>): Packed<Plain>;
export function pack<Plain>(
  codec: Codec<Plain, unknown>,
  message: NoInfer<Plain> | null | undefined,
): Packed<Plain> | undefined;
export function pack<Plain>(codec: Codec<Plain, unknown>, message?: Plain | null): Packed<Plain> | undefined {
  return message ? encode(codec, message).toString('base64') : undefined;
}

export function unpack<Plain, Decoded>(codec: Codec<Plain, Decoded>, packed: Packed<NoInfer<Plain>>): Decoded;
export function unpack<Plain, Decoded>(
  codec: Codec<Plain, Decoded>,
  packed: Packed<NoInfer<Plain>> | undefined,
): Decoded | undefined;
export function unpack<Plain, Decoded>(codec: Codec<Plain, Decoded>, packed?: string): Decoded | undefined {
  return packed === undefined ? undefined : codec.decode(Buffer.from(packed, 'base64'));
}

/** The message's full protobuf name, such as `temporal.api.update.v1.Request`. */
export function typeName(codec: object): string {
  return (codec as { fullName: string }).fullName.slice(1);
}

export function toAny<Plain>(codec: Codec<Plain, unknown>, message: NoInfer<Plain>): protobuf.IAny {
  return { type_url: `type.googleapis.com/${typeName(codec)}`, value: encode(codec, message) };
}

/** The message inside `any`, if it is of that type. */
export function fromAny<Plain, Decoded>(codec: Codec<Plain, Decoded>, any?: protobuf.IAny | null): Decoded | undefined {
  return any?.type_url?.endsWith(`/${typeName(codec)}`) ? codec.decode(any.value ?? Buffer.alloc(0)) : undefined;
}

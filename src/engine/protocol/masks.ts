import { invalidArgument } from './errors.js';
import type { protobuf } from './proto.js';

type Message = Record<string, unknown>;

/** The mask's paths as the fields are named here: `retryPolicy.maximumAttempts`. Callers spell them in three ways. */
export function maskPaths(mask: protobuf.IFieldMask | null | undefined): string[] {
  return (mask?.paths ?? []).map((path) =>
    path
      .replaceAll(/_(.)/g, (_, letter: string) => letter.toUpperCase())
      .replaceAll(/(?:^|\.)[A-Z]/g, (start) => start.toLowerCase()),
  );
}

/** `current` with the fields that `mask` names taken from `changes`. Paths are one or two fields deep. */
export function applyMask<Value extends object>(
  current: Value,
  changes: Value,
  mask: protobuf.IFieldMask | null | undefined,
  allowed: readonly string[],
): Value {
  const result = { ...current } as Message;
  for (const path of maskPaths(mask)) {
    if (!allowed.includes(path)) throw invalidArgument(`unsupported update_mask path: "${path}"`);
    const [field = '', inner] = path.split('.');
    const value = (changes as Message)[field] as Message | null | undefined;
    result[field] = inner ? { ...(result[field] as Message), [inner]: value?.[inner] } : value;
  }
  return result as Value;
}

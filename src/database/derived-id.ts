import { createHash } from 'node:crypto';
import { canonicalJson } from './input.js';

/** A UUID that is the same for the same values, in whatever order their objects have their keys. */
export function derivedId(...values: unknown[]): string {
  const hex = createHash('sha256').update(canonicalJson(values)).digest('hex');
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

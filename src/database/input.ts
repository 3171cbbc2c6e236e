import { z } from 'zod';
import { WaybillError } from './errors.js';

// The API derives its input types from these schemas. A schema's `title` is the name of its GraphQL type.

const MAX_REPORTED_ISSUES = 10;
const MAX_NESTING = 32;

export const idInput = z.string().min(1, 'must not be empty').max(1000).meta({ title: 'ID' });
export const jsonInput = z.unknown().meta({ title: 'JSON' });
export const dateInput = z.iso.date('must be a date such as 2028-03-01').meta({ title: 'Date' });
export const timeInput = z.iso
  .datetime({ offset: true, error: 'must be a time such as 2028-03-01T08:00:00Z' })
  .transform((text) => new Date(text).toISOString())
  .meta({ title: 'DateTime' });

/** Trimmed, and composed, so that two spellings of one accented letter are one text. */
export function textInput(maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .normalize()
    .min(1, 'must not be empty')
    .max(maxLength, `may have at most ${maxLength} characters`);
}

/** Something that is printed, scanned or typed to name a thing. Its case matters. */
export const codeInput = textInput(100).regex(/^\P{Cc}*$/u, 'must not contain control characters');

export function listInput<Element extends z.ZodType>(element: Element, maxLength: number): z.ZodArray<Element> {
  return z.array(element).max(maxLength, `may have at most ${maxLength} entries`);
}

/**
 * For a field of an update that may be left out but not emptied. GraphQL cannot forbid null for an optional field, so
 * null means "unchanged".
 */
export function unchangedIfNull<Value extends z.ZodType>(
  value: Value,
): z.ZodOptional<z.ZodType<z.output<Value> | undefined>> {
  return value
    .nullable()
    .transform((given) => given ?? undefined)
    .optional();
}

export function parseInput<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  checkStorable(value);
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issues = result.error.issues
    .slice(0, MAX_REPORTED_ISSUES)
    .map(({ path, message }) => ({ path: path.join('.'), message }));
  const summary = issues.map(({ path, message }) => (path ? `${path}: ${message}` : message)).join('; ');
  throw new WaybillError('BAD_USER_INPUT', summary, { issues });
}

/** Refuses what one of the dialects cannot store, and what would overflow the stack of anything recursive. */
export function checkStorable(value: unknown, depth = 0): void {
  if (typeof value === 'string') {
    if (value.includes('\0') || /\p{Surrogate}/u.test(value)) {
      throw new WaybillError('BAD_USER_INPUT', 'Text must not contain a NUL character or half of a surrogate pair.');
    }
  } else if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new WaybillError('BAD_USER_INPUT', 'A number is too large to be stored.');
  } else if (typeof value === 'object' && value !== null) {
    if (depth > MAX_NESTING) {
      throw new WaybillError('BAD_USER_INPUT', `Values may be nested at most ${MAX_NESTING} levels deep.`);
    }
    for (const entry of Object.entries(value)) for (const part of entry) checkStorable(part, depth + 1);
  }
}

/** JSON with its keys in order, so that equal values are equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_key, part: unknown) =>
    typeof part === 'object' && part !== null && !Array.isArray(part)
      ? Object.fromEntries(Object.entries(part).sort(([left], [right]) => (left < right ? -1 : 1)))
      : part,
  );
}

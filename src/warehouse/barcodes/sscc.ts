import { checkDigit, describeWrongCheckDigit, hasRightCheckDigit } from './gtin.js';

/** An extension digit, a company prefix and a serial number fill these, and the check digit follows. */
const DATA_DIGITS = 17;

/** Why `text` is no SSCC, if it is none. */
export function ssccProblem(text: string): string | undefined {
  if (!/^\d{18}$/.test(text)) return 'must be 18 digits, without the identifier (00)';
  return hasRightCheckDigit(text) ? undefined : `The SSCC ${describeWrongCheckDigit(text)}`;
}

/**
 * The SSCC that follows `last` among those that begin with `stem`, which is an extension digit and a company prefix.
 * Undefined when there is none left.
 */
export function nextSscc(stem: string, last: string | undefined): string | undefined {
  const serial = Number(last?.slice(stem.length, DATA_DIGITS) ?? 0) + 1;
  const data = stem + String(serial).padStart(DATA_DIGITS - stem.length, '0');
  return data.length === DATA_DIGITS ? data + checkDigit(data) : undefined;
}

import { z } from 'zod';
import { field, range, WaybillError } from '../../database/index.js';

/** A quantity as a whole number of millionths. Sums and differences of these are exact; tenths in binary are not. */
export type Micros = number;

const DECIMALS = 6;
export const ONE: Micros = 10 ** DECIMALS;
/** 999,999,999.999999. Nine of these still add up to a safe integer. */
export const MAX_QUANTITY: Micros = 10 ** 15 - 1;

/** The quantity that a plain decimal spells, or why it is none. */
export function readQuantity(text: string): Micros | { problem: string } {
  const [, sign, whole = '', fraction = ''] =
    /^([+-]?)(\d*)(?:\.(\d*))?$/.exec(text.length > 40 ? '' : text.trim()) ?? [];
  if (!whole && !fraction) return { problem: 'must be a plain decimal number, such as 12 or 0.25' };
  if (/[1-9]/.test(fraction.slice(DECIMALS))) return { problem: `may have at most ${DECIMALS} decimal places` };
  const micros = Number(whole + fraction.slice(0, DECIMALS).padEnd(DECIMALS, '0'));
  if (micros > MAX_QUANTITY) return { problem: `may be at most ${formatQuantity(MAX_QUANTITY)}` };
  return sign === '-' ? 0 - micros : micros;
}

/** For a quantity that `formatQuantity` wrote. */
export function toMicros(text: string): Micros {
  const micros = readQuantity(text);
  if (typeof micros !== 'number') throw new WaybillError('BAD_USER_INPUT', `The quantity ${text} ${micros.problem}.`);
  return micros;
}

/** A plain decimal with no trailing zeros. A string is millionths too: a sum that SQL gave as text. */
export function formatQuantity(micros: Micros | bigint | string): string {
  const value = BigInt(micros);
  const digits = String(value < 0 ? -value : value).padStart(DECIMALS + 1, '0');
  const fraction = digits.slice(-DECIMALS).replace(/0+$/, '');
  return `${value < 0 ? '-' : ''}${digits.slice(0, -DECIMALS)}${fraction && '.'}${fraction}`;
}

/** Refuses a product that cannot be held exactly. */
export function multiply(left: Micros, right: Micros): Micros {
  const product = BigInt(left) * BigInt(right);
  const what = `${formatQuantity(left)} times ${formatQuantity(right)}`;
  if (product % BigInt(ONE))
    throw new WaybillError('BAD_USER_INPUT', `${what} has more than ${DECIMALS} decimal places.`);
  return toMicros(formatQuantity(product / BigInt(ONE)));
}

export function sum(quantities: Micros[]): Micros {
  return quantities.reduce((total, quantity) => total + quantity, 0);
}

export const signedQuantityInput = z
  .string()
  .meta({ title: 'Quantity' })
  .transform((text, context) => {
    const micros = readQuantity(text);
    if (typeof micros === 'number') return micros;
    context.addIssue(micros.problem);
    return z.NEVER;
  });
export const quantityOrZeroInput = signedQuantityInput.refine((micros) => micros >= 0, 'must not be negative');
export const quantityInput = signedQuantityInput.refine((micros) => micros > 0, 'must be more than 0');

export const quantityField = field('QuantityFilter', 'integer', range(signedQuantityInput));

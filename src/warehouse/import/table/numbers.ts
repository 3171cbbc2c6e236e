import { Decimal } from 'decimal.js';
import type { Convention } from './conventions.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;

function numberPattern(mark: string, group: string): RegExp {
  // The second form of grouping is the Indian one, 1,25,000.
  const whole = String.raw`\d*|[1-9]\d{0,2}(?:[${group} '’]\d{3})+|[1-9]\d?(?:[${group}]\d\d)+[${group}]\d{3}`;
  return new RegExp(String.raw`^([+-]?)(${whole})(?:[${mark}](\d*))?(e[+-]?\d{1,2})?$`, 'i');
}

const WITH_POINT = numberPattern('.', ',');
const WITH_COMMA = numberPattern(',', '.');

function read(text: string, pattern: RegExp): string | undefined {
  const [, sign, whole, fraction = '', exponent = ''] = pattern.exec(text) ?? [];
  if (!whole && !fraction) return undefined;
  if (exponent && /\D/.test(whole!)) return undefined;
  return new Decimal(`${sign}0${whole!.replaceAll(/\D/g, '')}.${fraction}0${exponent}`).toFixed();
}

export const NUMBERS: Convention = {
  option: 'decimal',
  what: 'a number',
  readings(written) {
    const text = written.slice(0, 100).normalize('NFKC').replace('−', '-');
    return written.length > 100 ? {} : { point: read(text, WITH_POINT), comma: read(text, WITH_COMMA) };
  },
  describe: (mark, value) => `${value} (with a decimal ${mark})`,
};

/** A workbook holds binary fractions, and shows 15 digits of them: 0.1 + 0.2 is 0.3 to its user. */
export function plainNumber(value: number): string {
  return new Decimal(value.toPrecision(15)).toFixed();
}

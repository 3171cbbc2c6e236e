import { BarcodeError } from './barcode-error.js';
import { readGs1Date } from './gs1-date.js';
import { describeWrongCheckDigit, hasRightCheckDigit } from './gtin.js';
import { describeIdentifier, type IdentifierRule, leadingIdentifier } from './identifiers.js';

export const GROUP_SEPARATOR = '\x1d';

/** Values by application identifier. Dates are ISO dates. */
export type Gs1Fields = Map<string, string>;

const GS1_CHARACTERS = /^[!"%-?A-Z_a-z]+$/;

function readValue(identifier: string, rule: IdentifierRule, value: string, currentYear: number): string {
  const name = describeIdentifier(identifier);
  const { content, minLength, maxLength, checkedLength } = rule;
  if (value.length < minLength || value.length > maxLength) {
    const wanted = minLength === maxLength ? minLength : `${minLength} to ${maxLength}`;
    const hint = value.length > maxLength ? ' The scanner may be dropping the separator between fields.' : '';
    throw new BarcodeError(`The ${name} has ${value.length} characters, and must have ${wanted}.${hint}`);
  }
  // Only a part's identifier may have a #.
  const plain = identifier === '8010' ? value.replaceAll('#', '-') : value;
  const key = value.slice(0, checkedLength ?? 0);
  if (!(content === 'text' ? GS1_CHARACTERS : /^\d+$/).test(plain) || /\D/.test(key)) {
    throw new BarcodeError(`The ${name} has a character that GS1 does not allow there: ${JSON.stringify(value)}.`);
  }
  if (key && !hasRightCheckDigit(key)) throw new BarcodeError(`The ${name} ${describeWrongCheckDigit(key)}`);
  if (content !== 'date') return value;
  const date = readGs1Date(value, currentYear);
  if (!date) throw new BarcodeError(`The ${name} is ${value}, which is not a date (year, month, day).`);
  return date;
}

/** Checks identifier and value pairs, as the bracketed form and a Digital Link give them. */
export function readPairs(pairs: Iterable<readonly [string, string]>, currentYear: number): Gs1Fields {
  const fields: Gs1Fields = new Map();
  for (const [identifier, written] of pairs) {
    const known = leadingIdentifier(identifier);
    if (known?.identifier !== identifier) throw new BarcodeError(`(${identifier}) is not a known GS1 field.`);
    const value = readValue(identifier, known.rule, written, currentYear);
    if ((fields.get(identifier) ?? value) !== value) {
      throw new BarcodeError(`The code gives two different values for the ${describeIdentifier(identifier)}.`);
    }
    fields.set(identifier, value);
  }
  return fields;
}

function* splitElementString(data: string): Generator<[string, string]> {
  for (let rest of data.split(GROUP_SEPARATOR)) {
    while (rest) {
      const known = leadingIdentifier(rest);
      if (!known) throw new BarcodeError(`No known GS1 field begins at ${JSON.stringify(rest.slice(0, 12))}.`);
      const { identifier, rule } = known;
      const end = rule.minLength === rule.maxLength ? identifier.length + rule.maxLength : rest.length;
      yield [identifier, rest.slice(identifier.length, end)];
      rest = rest.slice(end);
    }
  }
}

/** Reads what a GS1-128, DataMatrix, DataBar or QR symbol holds. */
export function readElementString(data: string, currentYear: number): Gs1Fields {
  return readPairs(splitElementString(data), currentYear);
}

/** Reads the form printed under a symbol: `(01)09521234500018(10)L7`. */
export function readBracketed(text: string, currentYear: number): Gs1Fields {
  const parts = text.split(/\((\d{2,4})\)/);
  const pairs: [string, string][] = [];
  // No GS1 value holds a space, so spaces are only there for the eye.
  for (let index = 1; index < parts.length; index += 2) {
    pairs.push([parts[index]!, parts[index + 1]!.replaceAll(' ', '').replaceAll(GROUP_SEPARATOR, '')]);
  }
  return readPairs(pairs, currentYear);
}

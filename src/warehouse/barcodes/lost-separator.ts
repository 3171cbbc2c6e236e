import { BarcodeError } from './barcode-error.js';
import { type Gs1Fields, readElementString } from './gs1.js';
import { describeIdentifier, leadingIdentifier } from './identifiers.js';

/** The other reading of a value, if what follows `cut` is a run of fields whose first the code lacks. */
function otherReading(fields: Gs1Fields, identifier: string, cut: number, currentYear: number): string | undefined {
  const value = fields.get(identifier)!;
  try {
    const [next, content] = [...readElementString(value.slice(cut), currentYear)][0]!;
    if (fields.has(next)) return undefined;
    return (
      `The ${describeIdentifier(identifier)} could be ${value}, or ${value.slice(0, cut)} with the ` +
      `${describeIdentifier(next)} ${content}. Set the scanner to send the GS1 separator (GS), ` +
      'or type the code with its brackets.'
    );
  } catch (error) {
    if (error instanceof BarcodeError) return undefined;
    throw error;
  }
}

/**
 * Many scanners drop the separator that ends a lot or serial number, and the next field then reads as its tail. Says
 * how a code without separators could be read otherwise, if that tail is a date field or the expected lot shows where
 * it begins. Other tails are left alone: "21" and a character after it occur in too many real lots.
 */
export function findLostSeparator(
  fields: Gs1Fields,
  currentYear: number,
  expectedLot: string | undefined,
): string | undefined {
  const [identifier, value] = [...fields].at(-1)!;
  if (leadingIdentifier(identifier)?.rule.content !== 'text') return undefined;
  if (expectedLot !== undefined && fields.get('10') === expectedLot) return undefined;
  for (let cut = 1; cut < value.length; cut++) {
    const tail = value.slice(cut);
    const isSuspect =
      /^1[1357]\d{6}/.test(tail) ||
      (identifier === '10' ? value.slice(0, cut) === expectedLot : expectedLot && tail.startsWith(`10${expectedLot}`));
    const reading = isSuspect && otherReading(fields, identifier, cut, currentYear);
    if (reading) return reading;
  }
  return undefined;
}

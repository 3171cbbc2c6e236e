import { BarcodeError } from './barcode-error.js';
import {
  GROUP_SEPARATOR,
  type Gs1Fields,
  readBracketed,
  readDigitalLink,
  readElementString,
  refuseLostSeparator,
} from './gs1.js';
import { describeWrongCheckDigit, looksLikeGtin, toGtin14 } from './gtin.js';
import { undoKeyboardLayouts } from './keyboard-layouts.js';

const MAX_SCAN_LENGTH = 512;

export interface Barcode {
  /** The scan without its symbology prefix and line end. */
  text: string;
  /** Always 14 digits. */
  gtin?: string;
  sscc?: string;
  lot?: string;
  serial?: string;
  /** The expiry date, or else the best-before date. */
  expiresOn?: string;
  /** How many of the GTIN the label counts. */
  count?: string;
  netWeightKg?: string;
}

export interface ReadOptions {
  /** Decides the century of a two-digit year. */
  currentYear?: number;
  /** A lot known to exist, which settles a code that could have lost a separator. */
  expectedLot?: string | undefined;
}

const SYMBOLOGY_PREFIX = /^\][A-Za-z][0-9A-Za-z]/;
const GS1_SYMBOLOGIES = new Set([']C1', ']d2', ']Q3', ']e0', ']J1']);
const GS1_START = /^(0[12]\d{14}|00\d{18})/;

/** Takes off what a scanner puts around the data. */
export function stripScan(scan: string): string {
  return scan.trim().replace(SYMBOLOGY_PREFIX, '');
}

function netWeightKg(fields: Gs1Fields): string | undefined {
  const [identifier, digits] = [...fields].find(([key]) => /^310\d$/.test(key)) ?? [];
  return identifier && String(Number(`${digits}e-${identifier[3]}`));
}

function fromFields(text: string, fields: Gs1Fields): Barcode {
  const count = fields.get('37') ?? fields.get('30');
  return {
    text,
    gtin: fields.get('01') ?? fields.get('02'),
    sscc: fields.get('00'),
    lot: fields.get('10'),
    serial: fields.get('21'),
    expiresOn: fields.get('17') ?? fields.get('15'),
    count: count && String(Number(count)),
    netWeightKg: netWeightKg(fields),
  };
}

/** Undefined when the scan is no GS1 code of any kind. */
function readAsTyped(scan: string, options: ReadOptions): Barcode | undefined {
  const { currentYear = new Date().getUTCFullYear(), expectedLot } = options;
  const prefix = SYMBOLOGY_PREFIX.exec(scan)?.[0] ?? '';
  const text = stripScan(scan);
  if (/^\(\d{2,4}\)/.test(text)) return fromFields(text, readBracketed(text, currentYear));
  const link = readDigitalLink(text, currentYear);
  if (link) return fromFields(text, link);

  const separated = text.includes(GROUP_SEPARATOR);
  if (separated || GS1_SYMBOLOGIES.has(prefix) || (prefix !== ']E3' && GS1_START.test(text))) {
    const fields = readElementString(text, currentYear);
    if (fields.size === 0) throw new BarcodeError('The code is empty.');
    const settled = expectedLot !== undefined && fields.get('10') === expectedLot;
    if (!separated && !settled) refuseLostSeparator(fields, currentYear);
    return fromFields(text, fields);
  }

  // ]E3 is an EAN-13 followed by the price or issue number printed beside it.
  const digits = prefix === ']E3' ? text.slice(0, 13) : text;
  if (!looksLikeGtin(digits)) return undefined;
  const gtin = toGtin14(digits);
  if (!gtin) throw new BarcodeError(`The barcode ${describeWrongCheckDigit(digits)}`);
  return { text, gtin };
}

/** Only a reading that a check digit confirms is taken from another keyboard layout. */
function readRetyped(scan: string, options: ReadOptions): Barcode | undefined {
  for (const { layout, text } of undoKeyboardLayouts(scan)) {
    try {
      const barcode = readAsTyped(text, options);
      if (barcode?.gtin ?? barcode?.sscc) return barcode;
    } catch (error) {
      if (!(error instanceof BarcodeError)) throw error;
      const data = stripScan(text).replaceAll(/[()]/g, '').replace(GROUP_SEPARATOR, '');
      // A code that is wrong as typed, and differs only in a later letter, is no evidence of a layout.
      if (GS1_START.test(data) && text.slice(0, 16) !== scan.slice(0, 16)) {
        throw new BarcodeError(
          `${error.message} The scanner also seems not to be set to the ${layout} keyboard layout.`,
        );
      }
    }
  }
  return undefined;
}

/**
 * Reads one scan: an EAN or UPC, a GS1 element string, its bracketed form or a Digital Link.
 * Anything else, such as a SKU or a location code, comes back as text alone.
 */
export function readBarcode(scan: string, options: ReadOptions = {}): Barcode {
  if (scan.length > MAX_SCAN_LENGTH) throw new BarcodeError(`A code has at most ${MAX_SCAN_LENGTH} characters.`);
  const typed = scan.trim();
  let barcode: Barcode | undefined;
  try {
    barcode = readAsTyped(typed, options);
  } catch (error) {
    // A separator survives any layout, and makes the garbled rest look like a faulty GS1 code.
    if (GS1_START.test(stripScan(typed).replace(/^\W/, ''))) throw error;
    barcode = readRetyped(typed, options);
    if (!barcode) throw error;
  }
  return barcode ?? readRetyped(typed, options) ?? { text: stripScan(typed) };
}

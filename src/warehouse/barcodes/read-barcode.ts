import { BarcodeError } from './barcode-error.js';
import { readDigitalLink } from './digital-link.js';
import { readGs1Date } from './gs1-date.js';
import { GROUP_SEPARATOR, type Gs1Fields, readBracketed, readElementString } from './gs1.js';
import { describeWrongCheckDigit, looksLikeGtin, toGtin14 } from './gtin.js';
import { NET_MEASURE_UNITS } from './identifiers.js';
import { undoKeyboardLayouts } from './keyboard-layouts.js';
import { findLostSeparator } from './lost-separator.js';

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
  /** The net weight, volume, length or area. */
  measures?: { amount: string; unit: string }[];
  /** How the serial number could be read otherwise. Only the warehouse's books can tell whether that matters. */
  doubt?: string;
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

function measuresOf(fields: Gs1Fields): Barcode['measures'] {
  // In the order of their identifiers, a metric measure comes before the same one in other units.
  return [...fields.keys()].sort().flatMap((identifier) => {
    const unit = NET_MEASURE_UNITS[identifier.slice(0, 3)];
    return unit ? { amount: String(Number(`${fields.get(identifier)}e-${identifier[3]}`)), unit } : [];
  });
}

function fromFields(text: string, fields: Gs1Fields, currentYear: number): Barcode {
  const expiryTime = fields.get('7003');
  const count = fields.get('37') ?? fields.get('30');
  return {
    text,
    gtin: fields.get('01') ?? fields.get('02'),
    sscc: fields.get('00'),
    lot: fields.get('10'),
    serial: fields.get('21'),
    expiresOn: fields.get('17') ?? (expiryTime && readGs1Date(expiryTime, currentYear)) ?? fields.get('15'),
    count: count && String(Number(count)),
    measures: measuresOf(fields),
  };
}

/** Undefined when the scan is no GS1 code of any kind. */
function readAsTyped(scan: string, options: ReadOptions): Barcode | undefined {
  const { currentYear = new Date().getUTCFullYear(), expectedLot } = options;
  const prefix = SYMBOLOGY_PREFIX.exec(scan)?.[0] ?? '';
  const text = stripScan(scan);
  if (/^\(\d{2,4}\)/.test(text)) return fromFields(text, readBracketed(text, currentYear), currentYear);
  const link = readDigitalLink(text, currentYear);
  if (link) return fromFields(text, link, currentYear);

  const separated = text.includes(GROUP_SEPARATOR);
  if (separated || GS1_SYMBOLOGIES.has(prefix) || (prefix !== ']E3' && GS1_START.test(text))) {
    const fields = readElementString(text, currentYear);
    if (fields.size === 0) throw new BarcodeError('The code is empty.');
    const doubt = separated ? undefined : findLostSeparator(fields, currentYear, expectedLot);
    // Long numeric serial numbers are common, and many of them end in what could be a date field.
    const [last, value] = [...fields].at(-1)!;
    if (doubt && !(last === '21' && /^\d+$/.test(value))) throw new BarcodeError(doubt);
    return { ...fromFields(text, fields, currentYear), doubt };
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

import { barcodeProblem } from '../../barcodes/index.js';
import { conventionReader } from './conventions.js';
import { type CellReader, type DateOptions, dateReader, type Note, timeReader } from './date-cells.js';
import { unguardFormula, unguardZeros } from './formula-guard.js';
import type { Cell, NumberCell } from './grid.js';
import type { Column } from './header.js';
import { NUMBERS, plainNumber } from './numbers.js';
import { quote, Unreadable } from './problems.js';
import { showNumber } from './xlsx-formats.js';

/** Joins several values in one cell. */
export const LIST_SEPARATOR = '|';

export interface CellOptions extends DateOptions {
  isCsv: boolean;
  isCommaSeparated: boolean;
  decimal?: string | undefined;
}

const SPREADSHEET_ERROR = /^#(N\/A|NV|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!|SPILL!|WERT!|BEZUG!|#{3,})$/;
const RETYPE = 'Format the column as text and enter it again.';

/** Takes off what copying and padding leave in a value, and nobody can see. */
export function tidyText(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.trim();
  return text
    .normalize('NFC')
    .replaceAll(/[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]|\0/g, '')
    .replaceAll(/[\xa0\u2007\u2009\u202f]/g, ' ')
    .trim();
}

function onOneLine(text: string): string {
  return text.replaceAll(/\s+/g, (space) => (/[\t\r\n]/.test(space) ? ' ' : space));
}

function readLines(text: string): string {
  if (/(?![\t\r\n])\p{Cc}/u.test(text)) throw new Unreadable(`${quote(text)} has a control character in it.`);
  return text.replaceAll(/\r\n?/g, '\n');
}

function readJson(text: string): string {
  try {
    JSON.parse(text);
  } catch {
    throw new Unreadable(`${quote(text)} is not JSON, such as {"colour": "red"}.`);
  }
  return text;
}

function readFlag(text: string): string {
  if (/^(y|yes|true|1|x|ja|wahr)$/i.test(text)) return 'yes';
  if (/^(n|no|false|0|nein|falsch)$/i.test(text)) return 'no';
  throw new Unreadable(`${quote(text)} is neither yes nor no.`);
}

function readCode(text: string): string {
  if (/\p{Cc}/u.test(text)) throw new Unreadable(`${quote(text)} has a line break, tab or control character in it.`);
  if (/^\d([.,]\d+)?E\+\d\d$/.test(text))
    throw new Unreadable(`${text} has lost its digits to a spreadsheet. ${RETYPE}`);
  return text;
}

function requirePlainNumber({ shownAs, value }: NumberCell): string {
  if (shownAs === 'number') return plainNumber(value);
  throw new Unreadable(
    `A spreadsheet has turned this value into a ${shownAs === 'date' ? 'date' : 'percentage'}. ${RETYPE}`,
  );
}

function numberAsCode(cell: NumberCell): string {
  if (cell.value >= 1e15) throw new Unreadable(`A spreadsheet keeps only 15 digits of a number. ${RETYPE}`);
  if (cell.isConditional) throw new Unreadable(`The cell's format shows a number in more than one way. ${RETYPE}`);
  return showNumber(requirePlainNumber(cell), cell.parts);
}

/** Takes off what a GTIN gained as a number, as in `9 521 234 500 018` and `9521234500018.0`. Its check digit confirms that. */
function withoutNumberStyle(barcode: string): string {
  if (!/^(\d{1,3}([ .,']\d{3})+|\d+)([.,]0{1,2})?$/.test(barcode)) return barcode;
  const digits = barcode.replace(/[.,]0{1,2}$/, '').replaceAll(/\D/g, '');
  return /^(\d{8}|\d{12,14})$/.test(digits) && !barcodeProblem(digits) ? digits : barcode;
}

function readBarcodes(text: string): string {
  const separator = /^\d{8,14}([\s,]+\d{8,14})+$/.test(text) ? /[\s,]+/ : /[|;\r\n]/;
  const barcodes = text.split(separator).flatMap((barcode) => withoutNumberStyle(barcode.trim()) || []);
  for (const barcode of barcodes) {
    const problem = barcodeProblem(barcode);
    if (problem) throw new Unreadable(problem);
  }
  return barcodes.map(readCode).join(LIST_SEPARATOR);
}

function numberAsBarcode(cell: NumberCell): string {
  // Spaces and hyphens in a format only group the digits for the eye.
  const digits = numberAsCode(cell).replace(/^\d[\d -]+$/, (shown) => shown.replaceAll(/\D/g, ''));
  // A number cannot keep the zero with which most UPCs begin; the check digit confirms that it was there.
  return digits.length === 11 && !barcodeProblem(`0${digits}`) ? `0${digits}` : readBarcodes(digits);
}

function readerFor(column: Column, texts: string[], cells: (Cell | undefined)[], options: CellOptions): CellReader {
  switch (column.type) {
    case 'text':
      return { text: (text) => onOneLine(readLines(text)), number: numberAsCode };
    case 'lines':
      return { text: readLines, number: numberAsCode };
    case 'json':
      return { text: readJson, number: requirePlainNumber };
    case 'flag':
      return { text: readFlag, number: ({ value }) => readFlag(String(value)) };
    case 'code':
      return { text: readCode, number: numberAsCode };
    case 'barcodes':
      return { text: readBarcodes, number: numberAsBarcode };
    case 'quantity': {
      // Programs that separate with commas write decimal points, but a quoted "1,250" is still either.
      const usual = (text: string): string | undefined =>
        options.isCommaSeparated && text.includes('.') ? 'point' : undefined;
      return { text: conventionReader(NUMBERS, texts, { chosen: options.decimal, usual }), number: requirePlainNumber };
    }
    case 'date':
      return dateReader(column, texts, cells, options);
    case 'time':
      return timeReader(column, texts, cells, options);
  }
}

/** A reader for the cells of one column. It gives undefined for an empty cell, and throws `Unreadable`. */
export function columnReader(
  column: Column,
  cells: (Cell | undefined)[],
  options: CellOptions,
): (cell: Cell | undefined, note: Note) => string | undefined {
  const tidy = (text: string): string =>
    unguardZeros(column, options.isCsv ? unguardFormula(tidyText(text)).trim() : tidyText(text));
  // Only numbers and dates are read in the light of their whole column.
  const texts = /quantity|date|time/.test(column.type)
    ? cells.filter((cell) => typeof cell === 'string').map(tidy)
    : [];
  const reader = readerFor(column, texts, cells, options);

  return function read(cell, note): string | undefined {
    if (cell === undefined) return undefined;
    if (typeof cell === 'string') {
      const text = tidy(cell);
      if (SPREADSHEET_ERROR.test(text)) throw new Unreadable(`The cell holds the spreadsheet error ${text}.`);
      if (text.length > (column.maxLength ?? Infinity))
        throw new Unreadable(`The value may have at most ${column.maxLength} characters.`);
      return (text && reader.text(text, note)) || undefined;
    }
    if (cell.type === 'fault') throw new Unreadable(cell.message);
    if (cell.type === 'number') return reader.number(cell, note);
    if (column.type === 'quantity')
      throw new Unreadable('The cell is merged with the one above. Give each row its own.');
    return read(cell.source, note);
  };
}

/** True if stored text, exported and read again, would come back as `read`. */
export function readsAs(stored: string, read: string): boolean {
  const tidy = tidyText(stored);
  return onOneLine(tidy) === read || tidy.replaceAll(/\r\n?/g, '\n') === read;
}

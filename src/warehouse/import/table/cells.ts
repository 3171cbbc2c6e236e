import { barcodeProblem } from '../../barcodes/index.js';
import { conventionReader } from './conventions.js';
import { DATES, dateOfDayNumber, usualDateOrder } from './dates.js';
import { unguardFormula } from './formula-guard.js';
import type { Cell, NumberCell } from './grid.js';
import type { Column } from './header.js';
import { NUMBERS, plainNumber } from './numbers.js';
import { quote, Unreadable } from './problems.js';

/** Joins several values in one cell. */
export const LIST_SEPARATOR = '|';

export interface CellOptions {
  isCsv: boolean;
  isCommaSeparated: boolean;
  decimal?: string | undefined;
  dateOrder?: string | undefined;
}

interface CellReader {
  text(text: string): string;
  number(cell: NumberCell): string;
}

const SPREADSHEET_ERROR = /^#(N\/A|NV|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!|SPILL!|WERT!|BEZUG!|#{3,})$/;
const RETYPE = 'Format the column as text and enter it again.';

/** Takes off what copying and padding leave in a value, and nobody can see. */
function tidyText(text: string): string {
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

function readText(text: string): string {
  if (/(?![\t\r\n])\p{Cc}/u.test(text)) throw new Unreadable(`${quote(text)} has a control character in it.`);
  return onOneLine(text);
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
  return requirePlainNumber(cell).padStart(cell.padTo, '0');
}

function readBarcodes(text: string): string {
  const separator = /^\d{8,14}([\s,]+\d{8,14})+$/.test(text) ? /[\s,]+/ : /[|;\r\n]/;
  const barcodes = text.split(separator).flatMap((barcode) => barcode.trim() || []);
  for (const barcode of barcodes) {
    const problem = barcodeProblem(barcode);
    if (problem) throw new Unreadable(problem);
  }
  return barcodes.map(readCode).join(LIST_SEPARATOR);
}

function numberAsBarcode(cell: NumberCell): string {
  const digits = numberAsCode(cell);
  // A number cannot keep the zero with which most UPCs begin; the check digit confirms that it was there.
  return digits.length === 11 && !barcodeProblem(`0${digits}`) ? `0${digits}` : readBarcodes(digits);
}

function numberAsDate({ value, dayNumber, shownAs }: NumberCell): string {
  const date = shownAs === 'date' || value < 100_000 ? dateOfDayNumber(dayNumber) : DATES.readings(String(value)).ymd;
  if (!date) throw new Unreadable(`The number ${value} is not ${DATES.what}.`);
  return date;
}

function readerFor(column: Column, texts: Iterable<string>, options: CellOptions): CellReader {
  switch (column.type) {
    case 'text':
      return { text: readText, number: numberAsCode };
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
    case 'date': {
      const text = conventionReader(DATES, texts, { chosen: options.dateOrder, usual: usualDateOrder });
      return { text, number: numberAsDate };
    }
  }
}

/** A reader for the cells of one column. It gives undefined for an empty cell, and throws `Unreadable`. */
export function columnReader(
  column: Column,
  cells: (Cell | undefined)[],
  options: CellOptions,
): (cell: Cell | undefined) => string | undefined {
  const tidy = (text: string): string => (options.isCsv ? unguardFormula(tidyText(text)).trim() : tidyText(text));
  function* texts(): Generator<string> {
    for (const cell of cells) if (typeof cell === 'string') yield tidy(cell);
  }
  const reader = readerFor(column, texts(), options);

  return function read(cell): string | undefined {
    if (cell === undefined) return undefined;
    if (typeof cell === 'string') {
      const text = tidy(cell);
      if (SPREADSHEET_ERROR.test(text)) throw new Unreadable(`The cell holds the spreadsheet error ${text}.`);
      return (text && reader.text(text)) || undefined;
    }
    if (cell.type === 'fault') throw new Unreadable(cell.message);
    if (cell.type === 'number') return reader.number(cell);
    if (column.type === 'quantity')
      throw new Unreadable('The cell is merged with the one above. Give each row its own.');
    return read(cell.source);
  };
}

/** True if stored text, exported and read again, would come back as `read`. */
export function readsAs(stored: string, read: string): boolean {
  return onOneLine(tidyText(stored)) === read;
}

import { Unreadable } from './problems.js';

export const MAX_ROWS = 250_000;
export const MAX_COLUMNS = 256;
/** Titles, export details and the header itself. */
export const MAX_HEADER_ROW = 50;

/** What a workbook's format says about a number. */
export interface NumberFormat {
  shownAs: 'number' | 'date' | 'percent';
  /** The part of a date that it does not show. */
  hides?: 'day' | 'year' | undefined;
  /** The words that it shows beside the number. */
  label?: string | undefined;
  /** The placeholders and the text of a format that makes a code of the number, as `"AB-"0000` does. */
  parts?: (string | { text: string })[];
  /** It shows some numbers in another way. */
  isConditional?: boolean;
}

export interface NumberCell extends NumberFormat {
  type: 'number';
  value: number;
  /** Days from 1899-12-30, whichever date system the workbook uses. */
  dayNumber: number;
}

export type Cell =
  | string
  | NumberCell
  | { type: 'fault'; message: string }
  /** Covered by a merged cell that begins in an earlier row. */
  | { type: 'merged'; source: Cell };

export interface GridRow {
  number: number;
  cells: (Cell | undefined)[];
  isHidden?: boolean;
}

export function isBlank(cell: Cell | undefined): boolean {
  return cell === undefined || (typeof cell === 'string' && /^[\s\p{Cc}\p{Cf}]*$/u.test(cell));
}

/** Adds a row to a grid unless it is empty. */
export function addRow(rows: GridRow[], row: GridRow): void {
  if (row.cells.every(isBlank)) return;
  if (rows.push(row) > MAX_ROWS + MAX_HEADER_ROW) throw tooManyRows();
}

export function tooManyRows(): Unreadable {
  return new Unreadable(`The file has more than ${MAX_ROWS} rows. Split it, and import each part.`);
}

/** A, B, ... Z, AA. */
export function columnLetters(index: number): string {
  return (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

import { columnLetters, type GridRow, MAX_HEADER_ROW } from './grid.js';
import { quote, Unreadable } from './problems.js';

export interface Column {
  name: string;
  /** A `code` identifies something, so a spreadsheet's changes to it matter; `text` is for people to read. */
  type: 'code' | 'text' | 'barcodes' | 'quantity' | 'date';
  required?: boolean;
  /** Few warehouses use it, so an export has it only if some row does. */
  extra?: boolean;
  /** Other headings that mean this column. */
  aliases?: string[];
}

export interface Header {
  row: GridRow;
  /** Where each column stands in a row. */
  positions: Map<Column, number>;
  missing: Column[];
}

/** Case, accents, punctuation and a remark in brackets do not change what a heading means. */
function simplify(heading: string): string {
  return heading
    .slice(0, 200)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?<=\S)\s*[([].*/s, '')
    .replaceAll(/[^\p{L}\p{N}]/gu, '');
}

function positionsOf(column: Column, headings: string[]): number[] {
  const matching = (names: string[]): number[] =>
    headings.flatMap((heading, index) => (names.includes(heading) ? [index] : []));
  const exact = matching([simplify(column.name)]);
  return exact.length > 0 ? exact : matching((column.aliases ?? []).map(simplify));
}

function headingsOf(row: GridRow): string[] {
  return Array.from(row.cells, (cell) => (typeof cell === 'string' ? simplify(cell) : ''));
}

/** Orders candidates for the header: one with every required column first, then the one that names the most. */
export function headerScore(header: Header | undefined): number {
  return header ? header.positions.size + (header.missing.length === 0 ? 100 : 0) : 0;
}

/** The row near the top that looks most like the header. */
export function findHeader(rows: GridRow[], columns: Column[]): Header | undefined {
  let best: Header | undefined;
  for (const row of rows.slice(0, MAX_HEADER_ROW)) {
    const headings = headingsOf(row);
    const positions = new Map<Column, number>();
    for (const column of columns) {
      const [position] = positionsOf(column, headings);
      if (position !== undefined) positions.set(column, position);
    }
    const header = { row, positions, missing: columns.filter((column) => column.required && !positions.has(column)) };
    if (headerScore(header) > headerScore(best)) best = header;
    // Below a complete header everything is data, even a row that happens to read like headings.
    if (header.missing.length === 0 && positions.size > 1) break;
  }
  return best;
}

/** The header, if it names each required column once. */
export function requireHeader(rows: GridRow[], columns: Column[]): Header {
  if (rows.length === 0) throw new Unreadable('The file is empty.');
  const header = findHeader(rows, columns);
  const expected = `The columns are ${columns.map(({ name, required }) => name + (required ? '' : ' (optional)')).join(', ')}.`;
  if (!header) throw new Unreadable(`None of the first ${MAX_HEADER_ROW} rows is a header. ${expected}`);
  const row = header.row.number;
  if (header.missing.length > 0) {
    const found = header.row.cells.filter((cell) => typeof cell === 'string' && cell.trim()).slice(0, 12) as string[];
    const missing = header.missing.map(({ name }) => name).join(' or ');
    throw new Unreadable(`The header has no column ${missing}; it has ${found.map(quote).join(', ')}. ${expected}`, {
      row,
    });
  }
  const headings = headingsOf(header.row);
  for (const column of columns) {
    const places = positionsOf(column, headings).map(columnLetters);
    if (places.length > 1) {
      throw new Unreadable(`Columns ${places.join(' and ')} both mean ${column.name}. Remove or rename one.`, { row });
    }
  }
  return header;
}

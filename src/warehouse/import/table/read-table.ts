import { setImmediate as nextTurn } from 'node:timers/promises';
import { type CellOptions, columnReader } from './cells.js';
import { detectSeparator, readCsv, type SeparatorName } from './csv.js';
import { decodeText } from './decode-text.js';
import { columnLetters, type GridRow, isBlank, MAX_ROWS, tooManyRows } from './grid.js';
import { type Column, type Header, requireHeader } from './header.js';
import { type Problems, quote, Unreadable } from './problems.js';
import { readWorkbook } from './xlsx.js';

const ROWS_PER_TURN = 5000;

export interface TableDefinition {
  name: string;
  columns: Column[];
}

export interface ReadOptions extends Pick<CellOptions, 'decimal' | 'dateOrder'> {
  encoding?: string | undefined;
  separator?: SeparatorName | undefined;
  sheet?: string | undefined;
}

export type Reading = { format: 'csv'; encoding: string; separator: SeparatorName } | { format: 'xlsx'; sheet: string };

export interface TableRow {
  row: number;
  /** By column name. Quantities are plain decimals, dates are ISO dates, and an empty cell is absent. */
  values: Record<string, string | undefined>;
}

export interface Table {
  reading: Reading;
  /** The columns that the file has. */
  columns: string[];
  /** The rows that could be read. */
  rows: TableRow[];
  rowCount: number;
  /** What was passed over or assumed. */
  notes: string[];
}

const OTHER_FORMATS: [start: RegExp, name: string][] = [
  [/^\xd0\xcf.\xe0/, 'an old .xls workbook, or one with a password'],
  [/^%PDF/, 'a PDF'],
  [/^.\x8b/, 'compressed with gzip'],
  [/^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)/i, 'XML or a web page'],
];

async function readGrid(
  bytes: Buffer,
  table: TableDefinition,
  options: ReadOptions,
): Promise<{ reading: Reading; grid: GridRow[] }> {
  // The content decides, since a file's name often says something else.
  const start = bytes.toString('latin1', 0, 64);
  if (start.startsWith('PK\x03\x04')) {
    const { sheet, rows } = await readWorkbook(bytes, table, options.sheet);
    return { reading: { format: 'xlsx', sheet }, grid: rows };
  }
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(start));
  if (other) throw new Unreadable(`The file is ${other[1]}. Save it as a plain .xlsx or as CSV.`);
  const { text, encoding } = decodeText(bytes, options.encoding);
  const separator = options.separator ?? detectSeparator(text, table.columns);
  return { reading: { format: 'csv', encoding, separator }, grid: await readCsv(text, separator) };
}

/** A last row that says "Total" where a real row would have more. */
function isTotalRow({ cells }: GridRow, { positions }: Header): boolean {
  const total = /^\s*((grand )?totals?|sum|summe|gesamt(summe|ergebnis)?|totaal|totale):?\s*$/i;
  return (
    cells.some((cell) => typeof cell === 'string' && total.test(cell)) &&
    [...positions].some(([column, position]) => column.required && isBlank(cells[position]))
  );
}

/** Finds the CSV rows whose values have slipped out of their columns, which would otherwise read as something else. */
function shapeCheck(header: Header, separator: SeparatorName): (row: GridRow) => string | undefined {
  const named = header.row.cells.findLastIndex((cell) => !isBlank(cell)) + 1;
  const quantityAt = [...header.positions].find(([column]) => column.type === 'quantity')?.[1];
  const advice = `A value with a ${separator} in it needs quotes around it.`;
  return ({ cells }) => {
    const texts = cells as string[];
    const extra = texts.findIndex((text, index) => index >= named && !isBlank(text));
    if (extra >= 0)
      return `${quote(texts[extra]!)} is in column ${columnLetters(extra)}, which has no heading. ${advice}`;
    if (separator === 'comma' && quantityAt !== undefined && texts.length > header.row.cells.length) {
      const pair = texts.slice(quantityAt, quantityAt + 2).join(',');
      if (/^\d+,\d+(\.\d+)?$/.test(pair)) return `The row has too many values, and ${pair} may be one. ${advice}`;
    }
    return undefined;
  };
}

function describeUnused(header: Header): string[] {
  const used = new Set(header.positions.values());
  const unused = header.row.cells.filter(
    (cell, index): cell is string => typeof cell === 'string' && !isBlank(cell) && !used.has(index),
  );
  return unused.length > 0
    ? [`These columns are not read: ${unused.map((name) => quote(name.trim())).join(', ')}.`]
    : [];
}

/** Reads a CSV or xlsx file. A fault in a row goes to `problems`; one of the whole file is thrown as `Unreadable`. */
export async function readTable(
  bytes: Buffer,
  table: TableDefinition,
  options: ReadOptions,
  problems: Problems,
): Promise<Table> {
  const { reading, grid } = await readGrid(bytes, table, options);
  const header = requireHeader(grid, table.columns);
  const notes = describeUnused(header);
  // Reports repeat the header on each page.
  const data = grid
    .slice(grid.indexOf(header.row) + 1)
    .filter(({ cells }) => header.row.cells.some((heading, index) => heading !== cells[index]));
  if (data.length > 0 && isTotalRow(data.at(-1)!, header))
    notes.push(`Row ${data.pop()!.number} is a total, and is not read.`);
  if (data.length > MAX_ROWS) throw tooManyRows();

  const separator = reading.format === 'csv' ? reading.separator : undefined;
  const findSlip = separator && shapeCheck(header, separator);
  const cellOptions = { ...options, isCsv: separator !== undefined, isCommaSeparated: separator === 'comma' };
  const readers = [...header.positions].map(([column, position]) => {
    const cells = data.map((row) => row.cells[position]);
    return { column, position, read: columnReader(column, cells, cellOptions) };
  });

  const rows: TableRow[] = [];
  for (const [index, gridRow] of data.entries()) {
    if (index % ROWS_PER_TURN === 0) await nextTurn();
    const row = gridRow.number;
    const slip = findSlip?.(gridRow);
    if (slip) {
      problems.add({ row, message: slip });
      continue;
    }
    const problemsBefore = problems.count;
    const values: TableRow['values'] = {};
    for (const { column, position, read } of readers) {
      try {
        const value = read(gridRow.cells[position]);
        if (value !== undefined) values[column.name] = value;
        else if (column.required) problems.add({ row, column: column.name, message: 'The cell is empty.' });
      } catch (error) {
        problems.addThrown(error, { row, column: column.name });
      }
    }
    if (problems.count === problemsBefore) rows.push({ row, values });
  }
  return { reading, columns: readers.map(({ column }) => column.name), rows, rowCount: data.length, notes };
}

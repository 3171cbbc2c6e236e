import { Decimal } from 'decimal.js';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isCommonUnit } from '../../shared/units.js';
import { type CellOptions, columnReader } from './cells.js';
import type { SeparatorName } from './csv.js';
import { type Cell, columnLetters, type GridRow, isBlank, MAX_ROWS, tooManyRows } from './grid.js';
import {
  type Column,
  type Header,
  headerFinder,
  headerProblem,
  headingKey,
  type Mapping,
  remarkOf,
  type TableDefinition,
} from './header.js';
import { Notes } from './notes.js';
import { type Problems, quote, quoteAll, Unreadable } from './problems.js';
import { type GridOptions, readGrid, type Reading } from './read-grid.js';
import { DELIVERED, recordsOf, type RowRecord } from './records.js';

const ROWS_PER_TURN = 5000;

export type ReadOptions = GridOptions & Mapping & Pick<CellOptions, 'decimal' | 'dateOrder' | 'dateCells'>;

export interface TableRow {
  row: number;
  /** By column name. Quantities are plain decimals, dates are ISO dates, and an empty cell is absent. */
  values: Record<string, string | undefined>;
  /** What a quantity's heading or number format says beside it, which may be its unit. */
  remarks?: Record<string, string>;
}

export interface Table {
  reading: Reading & { source?: string };
  /** The columns that the file has, or that were set. */
  columns: string[];
  /** All the headings in the file. */
  headings: string[];
  /** The heading from which each column was read. */
  mapping: Record<string, string>;
  /** The rows that could be read. */
  rows: TableRow[];
  rowCount: number;
  notes: Notes;
}

/** A last row that says "Total" where a real row would have more. */
function isTotalRow({ cells }: GridRow, { places }: Header): boolean {
  const total = /^\s*'?((grand )?totals?|sum|summe|gesamt(summe|ergebnis)?|totaal|totale)'?:?\s*$/i;
  return (
    cells.some((cell) => typeof cell === 'string' && total.test(cell)) &&
    [...places].some(([column, [index]]) => column.required && isBlank(cells[index!]))
  );
}

/** Finds the CSV rows whose values have slipped out of their columns, which would otherwise read as something else. */
function shapeCheck(header: Header, separator: SeparatorName): (row: GridRow) => string | undefined {
  const named = header.headings.findLastIndex(Boolean) + 1;
  const quantityAt = [...header.places].find(([column]) => column.type === 'quantity')?.[1][0];
  const advice = `A value with a ${separator} in it needs quotes around it.`;
  return ({ cells }) => {
    const texts = cells as string[];
    const extra = texts.findIndex((text, index) => index >= named && !isBlank(text));
    if (extra >= 0)
      return `${quote(texts[extra]!)} is in column ${columnLetters(extra)}, which has no heading. ${advice}`;
    if (separator === 'comma' && quantityAt !== undefined && texts.length > header.headings.length) {
      const pair = texts.slice(quantityAt, quantityAt + 2).join(',');
      if (/^\d+,\d+(\.\d+)?$/.test(pair)) return `The row has too many values, and ${pair} may be one. ${advice}`;
    }
    return undefined;
  };
}

function dataRows(grid: GridRow[], header: Header, notes: Notes): GridRow[] {
  // Reports repeat the header on each page.
  const data = grid
    .slice(grid.indexOf(header.row) + 1)
    .filter(({ cells }) => header.row.cells.some((heading, index) => heading !== cells[index]));
  while (data.length > 0 && isTotalRow(data.at(-1)!, header))
    notes.add(`Row ${data.pop()!.number} is a total, and is not read.`);
  for (const { number, isHidden } of data) {
    if (isHidden) notes.add('hidden in the workbook, and read like any other. Delete a row to leave it out.', number);
  }
  return data;
}

/** The unit that the heading of a quantity may name: `Qty (box)`, or `Boxes ordered` if the caller chose that. */
function remarkInHeading(heading: string, isChosen: boolean): string | undefined {
  const words = isChosen ? heading.split(/[\s_/-]+/).filter((word) => !/^(in|no\.?)$/i.test(word)) : [];
  return remarkOf(heading) ?? words.find(isCommonUnit);
}

interface FieldReader {
  column: Column;
  read: ReturnType<typeof columnReader>;
  constant?: string | undefined;
  remark?: string | undefined;
}

function readConstant(
  column: Column,
  text: string | undefined,
  options: CellOptions,
  notes: Notes,
): string | undefined {
  try {
    const read = columnReader(column, [text], { ...options, isCsv: false, isCommaSeparated: true });
    return read(text, (note) => notes.add(`The ${column.name} that was set: ${note}`));
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw new Unreadable(`The value that was set cannot be read. ${error.message}`, {
      ...error.details,
      column: column.name,
    });
  }
}

function unitInFormat(cell: Cell | undefined): string | undefined {
  return typeof cell === 'object' && cell.type === 'number' ? cell.label : undefined;
}

function readRecord(
  { from, cells }: RowRecord,
  readers: FieldReader[],
  problems: Problems,
  notes: Notes,
): TableRow | undefined {
  const result: TableRow = { row: from.number, values: {} };
  const problemsBefore = problems.count;
  const note = (text: string): void => notes.add(text, from.number);
  for (const { column, read, constant, remark } of readers) {
    const { name } = column;
    try {
      const value = read(cells[name], note) ?? constant;
      if (value !== undefined) result.values[name] = value;
      else if (column.required) throw new Unreadable('The cell is empty.');
      const beside = column.type === 'quantity' && (unitInFormat(cells[name]) ?? remark);
      if (beside) (result.remarks ??= {})[name] = beside;
    } catch (error) {
      problems.addThrown(error, { row: from.number, column: name });
    }
  }
  return problems.count === problemsBefore ? result : undefined;
}

/** Other systems export what has been delivered, and stock that was oversold. Says why such a row is skipped. */
function takeOffDelivered({ values }: TableRow, table: string): string | undefined {
  if (values.quantity === undefined) return undefined;
  const left = new Decimal(values.quantity).minus(values[DELIVERED] ?? 0);
  delete values[DELIVERED];
  values.quantity = left.toFixed();
  if (table === 'stock') return left.lessThan(0) ? 'the stock is negative' : undefined;
  return left.greaterThan(0) ? undefined : 'nothing is left to deliver';
}

/** Reads a CSV or xlsx file. A fault in the header or a row goes to `problems`; any other is an `Unreadable`. */
export async function readTable(
  bytes: Buffer,
  table: TableDefinition,
  options: ReadOptions,
  problems: Problems,
): Promise<Table> {
  const notes = new Notes();
  const findHeader = headerFinder(table, options);
  const { reading, grid } = await readGrid(bytes, { name: table.name, findHeader }, options, notes);
  const header = findHeader(grid);
  if (!header) throw new Unreadable('The file is empty.');
  const { layout, headings, places } = header;
  const mapping = Object.fromEntries([...places].map(([{ name }, [index]]) => [name, headings[index!]!]));
  const found = {
    reading: layout ? { ...reading, source: layout.source } : reading,
    headings: [...new Set(headings.filter(Boolean))],
    mapping,
    notes,
  };
  const fault = headerProblem(header, table, options);
  if (fault) {
    problems.add(fault);
    return { ...found, columns: [], rows: [], rowCount: 0 };
  }
  if (layout) notes.add(`Read as ${layout.title}.`);

  const isNamed = ({ name }: Column): boolean => Boolean(options.column?.[name] || options.set?.[name]);
  const isLenient = ({ name, lenient }: Column): boolean =>
    lenient === 'fallbacks' ? !layout && headingKey(mapping[name] ?? name) !== headingKey(name) : lenient === true;
  problems.excuse(table.columns.filter((column) => isLenient(column) && !isNamed(column)).map(({ name }) => name));
  const separator = reading.format === 'csv' ? reading.separator : undefined;
  const findSlip = separator && shapeCheck(header, separator);
  const data = dataRows(grid, header, notes);
  const intact = data.filter((row) => {
    const slip = findSlip?.(row);
    if (slip) problems.add({ row: row.number, message: slip });
    return !slip;
  });
  const { records, used } = recordsOf(intact, header, table.columns, options, notes);
  if (Math.max(data.length, records.length) > MAX_ROWS) throw tooManyRows();
  const unused = headings.filter((heading, index) => heading && !used.has(index));
  if (unused.length > 0) notes.add(`These columns are not read: ${quoteAll(unused)}.`);

  const columns = table.columns.filter(
    (column) =>
      places.has(column) ||
      isNamed(column) ||
      (layout && records.some(({ cells }) => cells[column.name] !== undefined)),
  );
  const cellOptions = { ...options, isCsv: separator !== undefined, isCommaSeparated: separator === 'comma' };
  const delivered: Column[] = layout?.delivered ? [{ name: DELIVERED, type: 'quantity' }] : [];
  const readers = [...columns, ...delivered].map((column): FieldReader => {
    const { name } = column;
    const cells = records.map((record) => record.cells[name]);
    const constant = readConstant(column, options.set?.[name], cellOptions, notes);
    if (constant !== undefined && name in mapping)
      notes.add(`The file has its own ${name}, so the one that was set fills only the empty cells.`);
    const isChosen = Boolean(options.column?.[name]);
    const mayNameUnit = name in mapping && (isChosen || !layout?.columns[name]);
    const remark = mayNameUnit ? remarkInHeading(mapping[name]!, isChosen) : undefined;
    return { column, read: columnReader(column, cells, cellOptions), constant, remark };
  });

  const rows: TableRow[] = [];
  let rowCount = records.length + data.length - intact.length;
  for (const [index, record] of records.entries()) {
    if (index % ROWS_PER_TURN === 0) await nextTurn();
    const row = readRecord(record, readers, problems, notes);
    if (row && options.set?.unit) delete row.remarks;
    const reason = row && layout && takeOffDelivered(row, table.name);
    if (reason) {
      notes.add(`skipped, since ${reason}.`, row.row);
      rowCount--;
    } else if (row) rows.push(row);
  }
  return { ...found, columns: columns.map(({ name }) => name), rows, rowCount };
}

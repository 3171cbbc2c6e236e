import { columnLetters, type GridRow, isBlank, MAX_HEADER_ROW } from './grid.js';
import type { Layout } from './layout.js';
import { type Problem, quote, quoteAll } from './problems.js';

export interface Column {
  name: string;
  /**
   * A `code` identifies something, so a spreadsheet's changes to it matter. `text` is for people to read, and `lines`
   * is text that keeps its line breaks.
   */
  type: 'code' | 'text' | 'lines' | 'json' | 'flag' | 'barcodes' | 'quantity' | 'date' | 'time';
  required?: boolean;
  /** Few warehouses use it, so an export has it only if some row does. */
  extra?: boolean;
  /** Other headings that mean this column. A file that has two of them is ambiguous. */
  aliases?: string[];
  /** Headings that mean this column in a file that has none of the others, the likeliest first. */
  fallbacks?: string[];
  /**
   * Files often use its heading for something else, so a value that does not fit is left out with a note. That may hold
   * only under the `fallbacks`.
   */
  lenient?: true | 'fallbacks';
  maxLength?: number;
  /** An empty cell means the value above it. */
  fillsDown?: boolean;
  /** A month without a day means its last day. */
  endsMonth?: boolean;
  /** A cell that says this takes its row out of the file. */
  skipsRow?: RegExp;
}

/** What a file is expected to hold. */
export interface TableDefinition {
  name: string;
  columns: Column[];
  layouts?: Layout[];
}

/** What the caller says about the file's columns. */
export interface Mapping {
  /** The heading of a field. An empty one means that the field is not read. */
  column?: Record<string, string> | undefined;
  /** The value of a field in each row that gives none. */
  set?: Record<string, string> | undefined;
  /** The system whose export it is, or `none`. */
  source?: string | undefined;
}

export interface Header {
  row: GridRow;
  /** The cells of the row, trimmed. */
  headings: string[];
  layout: Layout | undefined;
  /** Where each column stands in a row. More than one place makes the file ambiguous. */
  places: Map<Column, number[]>;
  missing: Column[];
}

export type HeaderFinder = (rows: GridRow[]) => Header | undefined;

const REMARK = /(?<=\S)\s*[([](.*)/s;

/** Case, accents and punctuation do not change what a heading means. */
export function headingKey(heading: string): string {
  return heading
    .slice(0, 200)
    .normalize('NFKD')
    .toLowerCase()
    .replaceAll(/[^\p{L}\p{N}]/gu, '');
}

/** What stands in brackets after a heading, which may be a unit. */
export function remarkOf(heading: string): string | undefined {
  return (
    REMARK.exec(heading.slice(0, 200).normalize('NFKC'))?.[1]!
      .replace(/[)\]][^)\]]*$/, '')
      .trim() || undefined
  );
}

function indexesOf(keys: string[], names: string[]): number[] {
  const wanted = names.map(headingKey);
  return keys.flatMap((key, index) => (key && wanted.includes(key) ? [index] : []));
}

function layoutFor(keys: string[], { layouts = [] }: TableDefinition, source: string | undefined): Layout | undefined {
  const eligible = layouts.filter((layout) => layout.source === (source ?? layout.source));
  const marked = eligible.find(({ marks }) => marks.every((mark) => indexesOf(keys, [mark].flat()).length > 0));
  return marked ?? (source === undefined ? undefined : eligible[0]);
}

function readHeader(row: GridRow, table: TableDefinition, mapping: Mapping): Header {
  const headings = Array.from(row.cells, (cell) => (typeof cell === 'string' && !isBlank(cell) ? cell.trim() : ''));
  const keys = headings.map(headingKey);
  const stems = headings.map((heading) => headingKey(heading.slice(0, 200).normalize('NFKC').replace(REMARK, '')));
  const layout = layoutFor(keys, table, mapping.source);
  const places = new Map<Column, number[]>();
  const claim = (column: Column, ...choices: number[][]): void => {
    const found = choices.find((indexes) => indexes.length > 0);
    if (found && !places.has(column)) places.set(column, found);
  };

  const open: Column[] = [];
  for (const column of table.columns) {
    const named = mapping.column?.[column.name];
    const ofLayout = layout?.columns[column.name];
    if (named) {
      const exact = headings.flatMap((heading, index) => (heading === named ? [index] : []));
      claim(column, exact, indexesOf(keys, [named]));
    } else if (named === undefined && ofLayout?.length !== 0 && !layout?.made?.includes(column.name)) {
      claim(column, ...(ofLayout ?? []).map((heading) => indexesOf(keys, [heading])));
      open.push(column);
    }
  }
  // The required columns choose first, so `Description` is an item's name in a file that has no other.
  for (const column of [...open.filter(({ required }) => required), ...open.filter(({ required }) => !required)]) {
    const taken = new Set([...places.values()].flat());
    const free = (names: string[]): number[] => indexesOf(stems, names).filter((index) => !taken.has(index));
    const own = column.required ? indexesOf(stems, [column.name]) : free([column.name]);
    claim(column, own, free(column.aliases ?? []), ...(column.fallbacks ?? []).map((name) => free([name])));
    if (column.lenient && places.get(column)?.length !== 1) places.delete(column);
  }

  const missing = table.columns.filter((column) => {
    if (places.has(column)) return false;
    if (mapping.column?.[column.name]) return true;
    const isMade = mapping.column?.[column.name] === undefined && layout?.made?.includes(column.name);
    return column.required && !isMade && mapping.set?.[column.name] === undefined;
  });
  return { row, headings, layout, places, missing };
}

/** Orders candidates for the header: one with every required column first, then the one that names the most. */
export function headerScore(header: Header | undefined): number {
  return header?.places.size ? header.places.size + (header.missing.length === 0 ? 100 : 0) : 0;
}

/** Finds the row near the top that looks most like the header. If none names a column, that is the widest. */
export function headerFinder(table: TableDefinition, mapping: Mapping): HeaderFinder {
  const width = (header: Header): number => header.headings.filter(Boolean).length;
  return (rows) => {
    let best: Header | undefined;
    for (const row of rows.slice(0, MAX_HEADER_ROW)) {
      const header = readHeader(row, table, mapping);
      const lead = headerScore(header) - headerScore(best);
      if (!best || lead > 0 || (best.places.size === 0 && width(header) > width(best))) best = header;
      // Below a complete header everything is data, even a row that happens to read like headings.
      if (header.missing.length === 0 && header.places.size > 1) break;
    }
    return best;
  };
}

/** What is wrong with a header that does not name each required column once. */
export function headerProblem(header: Header, { columns }: TableDefinition, mapping: Mapping): Problem | undefined {
  const row = header.row.number;
  const found = [...new Set(header.headings.filter(Boolean))];
  if (header.missing.length > 0 || header.places.size === 0) {
    const fields = header.missing.map(({ name }) => name);
    const lacking = fields.map((name) => (mapping.column?.[name] ? quote(mapping.column[name]) : name)).join(' or ');
    const expected = columns.map(({ name, required }) => name + (required ? '' : ' (optional)')).join(', ');
    const message =
      header.places.size === 0
        ? `None of the first ${MAX_HEADER_ROW} rows is a header. The columns are ${expected}. The row has ${quoteAll(found)}.`
        : `The header has no column ${lacking}; it has ${quoteAll(found)}. The columns are ${expected}.`;
    return { row, message, option: { name: 'column', fields, choices: found } };
  }
  for (const [{ name }, indexes] of header.places) {
    if (indexes.length === 1) continue;
    const choices = [...new Set(indexes.map((index) => header.headings[index]!))];
    const message = `Columns ${indexes.map(columnLetters).join(' and ')} both mean ${name}.`;
    if (choices.length < indexes.length) return { row, message: `${message} Remove or rename one.` };
    return { row, column: name, message, option: { name: 'column', fields: [name], choices } };
  }
  return undefined;
}

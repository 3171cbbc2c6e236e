import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { addRow, type GridRow, MAX_COLUMNS } from './grid.js';
import { type Header, type HeaderFinder, headerScore } from './header.js';
import type { Notes } from './notes.js';
import { Unreadable } from './problems.js';

export const SEPARATORS = { comma: ',', semicolon: ';', tab: '\t', pipe: '|' };
export type SeparatorName = keyof typeof SEPARATORS;

/** Whether quotes enclose values, or are characters like any other. */
export const QUOTES = ['enclose', 'literal'] as const;

export interface CsvOptions {
  separator?: SeparatorName | undefined;
  quotes?: (typeof QUOTES)[number] | undefined;
}

const CHUNK_BYTES = 64 * 1024;
const MAX_RECORD_BYTES = 1024 * 1024;

const FAULTS: Record<string, string> = {
  CSV_MAX_RECORD_SIZE: `The row is longer than ${MAX_RECORD_BYTES / 1024} KiB, or has a quote that is never closed.`,
  CSV_QUOTE_NOT_CLOSED: 'A quote opens in this row and is never closed.',
};

function parserOptions(separator: SeparatorName): Options {
  return {
    delimiter: SEPARATORS[separator],
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    // An inch mark in an unquoted name is an ordinary character.
    relax_quotes: true,
    trim: true,
    max_record_size: MAX_RECORD_BYTES,
    ignore_last_delimiters: MAX_COLUMNS,
  };
}

function firstRows(text: string, separator: SeparatorName): GridRow[] {
  const rows: GridRow[] = [];
  try {
    parseAtOnce(text.slice(0, CHUNK_BYTES), {
      ...parserOptions(separator),
      to: 200,
      on_record: (cells: string[]) => {
        addRow(rows, { number: 0, cells });
        return null;
      },
    });
  } catch (error) {
    // A wrong separator, or the end of the sample, may leave a quote open. The rows before it are enough to judge by.
    if (!(error instanceof CsvError)) throw error;
  }
  return rows;
}

/** The separator that Excel's `sep=` line names, or else the one under which a header appears. */
function detectSeparator(text: string, findHeader: HeaderFinder): SeparatorName {
  const names = Object.keys(SEPARATORS) as SeparatorName[];
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  const scores = names.map((name) => {
    if (SEPARATORS[name] === declared) return Infinity;
    const header = findHeader(firstRows(text, name));
    return headerScore(header) + (header?.row.cells.length ?? 0) / (MAX_COLUMNS + 1);
  });
  return names[scores.indexOf(Math.max(...scores))]!;
}

/** Pauses between pieces, so that a large file does not hold up other requests. */
async function* pieces(bytes: Buffer): AsyncGenerator<Buffer> {
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    yield bytes.subarray(start, start + CHUNK_BYTES);
    await nextTurn();
  }
}

async function readRows(text: string, separator: SeparatorName, hasQuoting: boolean): Promise<GridRow[]> {
  const rows: GridRow[] = [];
  let number = 0;
  const parser = parse({
    ...parserOptions(separator),
    quote: hasQuoting && '"',
    on_record(cells: string[]) {
      number++;
      const isCodeFence = cells.length === 1 && /^```\w*$/.test(cells[0]!);
      if (!isCodeFence) addRow(rows, { number, cells });
      return null;
    },
  });
  try {
    // DOS programs end a file with Ctrl-Z.
    await pipeline(
      Readable.from(pieces(Buffer.from(text.endsWith('\x1a') ? text.slice(0, -1) : text))),
      parser.resume(),
    );
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new Unreadable(
      FAULTS[error.code] ?? 'Text follows a closing quote. Quote the whole value, and double the quotes in it.',
      { row: number + 1 },
    );
  }
  return rows;
}

/**
 * A value that merely begins with a quote runs on to the next inch mark, and swallows the rows between. The sign of it
 * is a value with separators in it, in a row whose lines would each be a whole row.
 */
function findSwallowingRow(rows: GridRow[], header: Header, separator: SeparatorName): GridRow | undefined {
  const mark = SEPARATORS[separator];
  const width = header.headings.length;
  const isTab = separator === 'tab';
  // Reports with tabs often leave off the empty cells at the end of a line.
  const required = [...header.places].flatMap(([column, indexes]) => (column.required ? indexes : []));
  const least = isTab ? Math.max(1, ...required) + 1 : width;
  return rows.slice(rows.indexOf(header.row) + 1).find(({ cells }) => {
    const mayBeOneLine = isTab && cells.length < width;
    if (!(cells as string[]).some((cell) => cell.includes(mark) && (mayBeOneLine || /[\r\n]/.test(cell)))) return false;
    const lines = (cells as string[]).join(mark).split(/[\r\n]+/);
    return lines.map((line) => line.split(mark).length).every((count) => count >= least && count <= width);
  });
}

export async function readCsv(
  text: string,
  findHeader: HeaderFinder,
  { quotes, separator = detectSeparator(text, findHeader) }: CsvOptions,
  notes: Notes,
): Promise<{ rows: GridRow[]; separator: SeparatorName }> {
  if (quotes) return { rows: await readRows(text, separator, quotes === 'enclose'), separator };
  // Programs that separate with tabs mostly do not quote at all. One that does would show it in its first line.
  const mayBeLiteral = separator === 'tab' && !/^.*"\t/.test(text);
  const quoted = await readRows(text, separator, true).catch((error: unknown) => {
    if (mayBeLiteral && error instanceof Unreadable && error.details.row) return undefined;
    throw error;
  });
  const header = quoted && findHeader(quoted);
  const swallowing = header && findSwallowingRow(quoted, header, separator);
  if (quoted && !swallowing) return { rows: quoted, separator };
  if (mayBeLiteral) {
    notes.add('The quotes in this file do not pair up, so each line is read as a row, and each quote as a character.');
    return { rows: await readRows(text, separator, false), separator };
  }
  const doubt = 'a value in quotes runs over several lines, each of which could be a row.';
  // In a file of two columns, any name with a line break and a comma looks like that.
  if (separator !== 'comma' || header!.headings.length > 2) {
    const option = { name: 'quotes' as const, choices: [...QUOTES] };
    throw new Unreadable(`In this row, ${doubt}`, { row: swallowing!.number, option });
  }
  notes.add(`${doubt} If they are rows, use --quotes literal.`, swallowing!.number);
  return { rows: quoted!, separator };
}

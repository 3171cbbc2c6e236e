import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { addRow, type GridRow, MAX_COLUMNS } from './grid.js';
import { type Column, findHeader, headerScore } from './header.js';
import { Unreadable } from './problems.js';

export const SEPARATORS = { comma: ',', semicolon: ';', tab: '\t', pipe: '|' };
export type SeparatorName = keyof typeof SEPARATORS;

const CHUNK_BYTES = 64 * 1024;
const MAX_RECORD_BYTES = 64 * 1024;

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
export function detectSeparator(text: string, columns: Column[]): SeparatorName {
  const names = Object.keys(SEPARATORS) as SeparatorName[];
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  const scores = names.map((name) => {
    if (SEPARATORS[name] === declared) return Infinity;
    const header = findHeader(firstRows(text, name), columns);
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

export async function readCsv(text: string, separator: SeparatorName): Promise<GridRow[]> {
  const rows: GridRow[] = [];
  let number = 0;
  const parser = parse({
    ...parserOptions(separator),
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

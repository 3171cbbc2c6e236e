import { type CsvOptions, readCsv, type SeparatorName } from './csv.js';
import { decodeText } from './decode-text.js';
import type { GridRow } from './grid.js';
import type { HeaderFinder } from './header.js';
import type { Notes } from './notes.js';
import { Unreadable } from './problems.js';
import { readWorkbook } from './xlsx.js';

export interface GridOptions extends CsvOptions {
  encoding?: string | undefined;
  sheet?: string | undefined;
}

export type Reading = { format: 'csv'; encoding: string; separator: SeparatorName } | { format: 'xlsx'; sheet: string };

const OTHER_FORMATS: [start: RegExp, name: string][] = [
  [/^\xd0\xcf.\xe0/, 'an old .xls workbook, or one with a password'],
  [/^%PDF/, 'a PDF'],
  [/^.\x8b/, 'compressed with gzip'],
  [/^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)/i, 'XML or a web page'],
];

/** The rows of a CSV or xlsx file that are not empty. */
export async function readGrid(
  bytes: Buffer,
  table: { name: string; findHeader: HeaderFinder },
  options: GridOptions,
  notes: Notes,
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
  const { rows, separator } = await readCsv(text, table.findHeader, options, notes);
  return { reading: { format: 'csv', encoding, separator }, grid: rows };
}

import { stringify } from 'csv-stringify/sync';
import { guardFormula, guardZeros } from '../import/table/formula-guard.js';
import type { Column } from '../import/table/header.js';

export type ExportRow = Record<string, string | null | undefined>;

export type ExportPages = Iterable<ExportRow[]> | AsyncIterable<ExportRow[]>;

// A spreadsheet that expects semicolons or tabs would start a new cell, and perhaps a formula, at an unquoted one.
const OPTIONS = { record_delimiter: 'windows', quoted_match: /[;\t\r\n]/ } as const;

export async function* writeCsv(columns: Column[], pages: ExportPages): AsyncGenerator<string> {
  // Without the byte-order mark, Excel reads UTF-8 as the machine's own code page.
  yield stringify([columns.map(({ name }) => name)], { ...OPTIONS, bom: true });
  for await (const page of pages) {
    yield stringify(
      page.map((row) =>
        columns.map((column) => {
          const value = row[column.name] ?? '';
          return column.type === 'quantity' ? value : guardFormula(guardZeros(column, value));
        }),
      ),
      OPTIONS,
    );
  }
}

import { Readable } from 'node:stream';
import { z } from 'zod';
import { batches, dateInput, type TenantScope, WaybillError } from '../../database/index.js';
import type { Column } from '../import/table/header.js';
import { columnsOf, TABLE_NAMES } from '../import/tables.js';
import { LEDGER_COLUMNS, readLedger } from './ledger-rows.js';
import { MAX_EXPORT_ROWS, ROW_READERS } from './rows.js';
import { type ExportPages, writeCsv } from './write-csv.js';
import { writeXlsx } from './write-xlsx.js';

export const exportedTableInput = z.enum(
  [...TABLE_NAMES, 'ledger'],
  `The table must be one of ${TABLE_NAMES.join(', ')}, ledger.`,
);

/** As they arrive in a query string. */
export const exportOptions = z.strictObject({
  format: z.enum(['csv', 'xlsx']).default('csv'),
  from: dateInput.optional(),
  to: dateInput.optional(),
});

type Table = z.output<typeof exportedTableInput>;
type Options = z.output<typeof exportOptions>;

async function read(
  scope: TenantScope,
  table: Table,
  options: Options,
): Promise<{ columns: Column[]; pages: ExportPages }> {
  if (table === 'ledger') {
    const { count, pages } = await readLedger(scope, options);
    if (options.format === 'csv' || count <= MAX_EXPORT_ROWS) return { columns: LEDGER_COLUMNS, pages };
    const message = `A workbook has at most ${MAX_EXPORT_ROWS} rows, not ${count}. Export fewer days, or CSV.`;
    throw new WaybillError('BAD_USER_INPUT', message);
  }
  if (options.from ?? options.to) throw new WaybillError('BAD_USER_INPUT', 'Only the ledger takes "from" and "to".');
  const rows = await ROW_READERS[table](scope);
  if (rows.length > MAX_EXPORT_ROWS) {
    throw new WaybillError('BAD_USER_INPUT', `An export has at most ${MAX_EXPORT_ROWS} rows. Page through the API.`);
  }
  const columns = columnsOf(table).filter(({ name, extra }) => !extra || rows.some((row) => row[name]));
  return { columns, pages: batches(rows) };
}

/** Writes a table as a file. Every table but the ledger can be imported again. */
export async function exportTable(scope: TenantScope, table: Table, options: Options): Promise<Readable> {
  const { columns, pages } = await read(scope, table, options);
  if (options.format === 'xlsx') return writeXlsx(table, columns, pages);
  return Readable.from(writeCsv(columns, pages), { objectMode: false });
}

import { Readable } from 'node:stream';
import { batches, type Scope, WaybillError } from '../../database/index.js';
import { type TableName, TABLES } from '../import/tables.js';
import { MAX_EXPORT_ROWS, ROW_READERS } from './rows.js';
import { writeCsv } from './write-csv.js';
import { writeXlsx } from './write-xlsx.js';

/** A table as a file that imports again. */
export async function exportTable(scope: Scope, table: TableName, format: 'csv' | 'xlsx'): Promise<Readable> {
  const rows = await ROW_READERS[table](scope);
  if (rows.length > MAX_EXPORT_ROWS) {
    throw new WaybillError('BAD_USER_INPUT', `An export has at most ${MAX_EXPORT_ROWS} rows. Page through the API.`);
  }
  const columns = TABLES[table].filter(({ name, extra }) => !extra || rows.some((row) => row[name]));
  if (format === 'xlsx') return writeXlsx(table, columns, batches(rows));
  return Readable.from(writeCsv(columns, batches(rows)), { objectMode: false });
}

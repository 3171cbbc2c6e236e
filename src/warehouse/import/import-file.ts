import { z } from 'zod';
import { type Caller, type Change, type Database, IdempotencyRecord, sha256 } from '../../database/index.js';
import { loadItems } from './load-items.js';
import { loadLocations } from './load-locations.js';
import { loadOrders } from './load-orders.js';
import { loadStock } from './load-stock.js';
import { type Counts, EXISTING_STOCK, type Loader } from './loader.js';
import { type SeparatorName, SEPARATORS } from './table/csv.js';
import { DATE_ORDERS } from './table/dates.js';
import { DECIMAL_MARKS } from './table/numbers.js';
import { type Problem, Problems } from './table/problems.js';
import { type Reading, readTable, type Table, type TableRow } from './table/read-table.js';
import { type TableName, TABLES } from './tables.js';

const PREVIEW_ROWS = 20;

const LOADERS: Record<TableName, Loader> = {
  items: loadItems,
  locations: loadLocations,
  stock: loadStock,
  orders: loadOrders,
};

/** As they arrive in a query string. */
export const importOptions = z.strictObject({
  dryRun: z.stringbool().default(false),
  encoding: z.string().max(40).optional(),
  separator: z.enum(Object.keys(SEPARATORS) as SeparatorName[]).optional(),
  sheet: z.string().max(100).optional(),
  decimal: z.enum(DECIMAL_MARKS).optional(),
  dateOrder: z.enum(DATE_ORDERS).optional(),
  existing: z.enum(EXISTING_STOCK).optional(),
});

export interface ImportProgress {
  done: number;
  total: number;
}

export interface ImportRequest {
  table: TableName;
  bytes: Buffer;
  options: z.output<typeof importOptions>;
  idempotencyKey?: string | undefined;
  onProgress?: (progress: ImportProgress) => void;
  /** Aborting before the commit undoes everything. */
  signal?: AbortSignal;
}

export interface ImportReport extends Counts {
  /** False when nothing was, or would be, imported. */
  ok: boolean;
  dryRun: boolean;
  rows: number;
  reading: Reading | null;
  columns: string[];
  /** The first rows, as they were understood. */
  preview: TableRow[];
  notes: string[];
  errorCount: number;
  /** Those of the first rows. */
  errors: Problem[];
}

/** Carries the report out of a transaction that must not commit. */
class Undo extends Error {
  constructor(readonly report: ImportReport) {
    super('The import is undone.');
  }
}

function noCounts(): Counts {
  return { created: 0, updated: 0, unchanged: 0 };
}

function reportOf(dryRun: boolean, problems: Problems, table?: Table, counts?: Counts): ImportReport {
  const ok = problems.count === 0;
  return {
    ok,
    dryRun,
    rows: table?.rowCount ?? 0,
    ...((ok && counts) || noCounts()),
    reading: table?.reading ?? null,
    columns: table?.columns ?? [],
    preview: table?.rows.slice(0, PREVIEW_ROWS) ?? [],
    notes: table?.notes ?? [],
    errorCount: problems.count,
    errors: problems.list(),
  };
}

async function load(change: Change, request: ImportRequest, table: Table, problems: Problems): Promise<ImportReport> {
  const { dryRun, existing } = request.options;
  const { rows, notes } = table;
  const counts = noCounts();
  let done = 0;
  function advance(rowCount: number): void {
    request.signal?.throwIfAborted();
    done += rowCount;
    request.onProgress?.({ done, total: rows.length });
  }
  advance(0);
  await LOADERS[request.table]({ change, rows, existing, problems, counts, notes, advance });
  return reportOf(dryRun, problems, table, counts);
}

/**
 * Loads a CSV or xlsx file in one transaction. A dry run is the same work rolled back, so that it cannot come to
 * another result.
 */
export async function importFile(database: Database, caller: Caller, request: ImportRequest): Promise<ImportReport> {
  const { table: name, bytes, options, idempotencyKey } = request;
  const problems = new Problems();
  let table: Table;
  try {
    table = await readTable(bytes, { name, columns: TABLES[name] }, options, problems);
  } catch (error) {
    problems.addThrown(error);
    return reportOf(options.dryRun, problems);
  }

  try {
    return await database.change(caller, async (change) => {
      const record =
        idempotencyKey === undefined || options.dryRun
          ? undefined
          : new IdempotencyRecord(change, idempotencyKey, ['import', name, options, sha256(bytes)]);
      const first = await record?.find<ImportReport>(change);
      if (first) return first;
      const report = await load(change, request, table, problems);
      if (!report.ok || report.dryRun) throw new Undo(report);
      await record?.save(change, report);
      return report;
    });
  } catch (error) {
    if (error instanceof Undo) return error.report;
    throw error;
  }
}

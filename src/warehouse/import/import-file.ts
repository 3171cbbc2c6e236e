import { type Caller, type Change, type Database, IdempotencyRecord, sha256 } from '../../database/index.js';
import { customers, suppliers } from '../parties/parties.js';
import { loadDataTypes } from './load-data-types.js';
import { loadDeliveries } from './load-deliveries.js';
import { loadItems } from './load-items.js';
import { loadLocations } from './load-locations.js';
import { loadOrders } from './load-orders.js';
import { partyLoader } from './load-parties.js';
import { loadRefillRules } from './load-refill-rules.js';
import { loadSites } from './load-sites.js';
import { loadStock } from './load-stock.js';
import type { Counts, Loader } from './loader.js';
import { checkMapping, type ImportOptions } from './options.js';
import { saveMapping, withSavedMapping } from './saved-mappings.js';
import { LAYOUTS } from './sources/index.js';
import { type Problem, Problems } from './table/problems.js';
import { readTable, type Table, type TableRow } from './table/read-table.js';
import { columnsOf, type TableName } from './tables.js';

const PREVIEW_ROWS = 20;

const LOADERS: Record<TableName, Loader> = {
  'data-types': loadDataTypes,
  sites: loadSites,
  items: loadItems,
  locations: loadLocations,
  customers: partyLoader(customers),
  suppliers: partyLoader(suppliers),
  stock: loadStock,
  'refill-rules': loadRefillRules,
  deliveries: loadDeliveries,
  orders: loadOrders,
};

export interface ImportProgress {
  done: number;
  total: number;
}

export interface ImportRequest {
  table: TableName;
  bytes: Buffer;
  options: ImportOptions;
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
  reading: Table['reading'] | null;
  /** The fields that were read or set. */
  columns: string[];
  /** All the fields of the table, and all the headings of the file. */
  fields: string[];
  headings: string[];
  /** The heading from which each field was read. */
  mapping: Record<string, string>;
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

function reportOf(request: ImportRequest, problems: Problems, table?: Table, counts?: Counts): ImportReport {
  const ok = problems.count === 0;
  return {
    ok,
    dryRun: request.options.dryRun,
    rows: table?.rowCount ?? 0,
    ...((ok && counts) || noCounts()),
    reading: table?.reading ?? null,
    columns: table?.columns ?? [],
    fields: columnsOf(request.table).map(({ name }) => name),
    headings: table?.headings ?? [],
    mapping: table?.mapping ?? {},
    preview: table?.rows.slice(0, PREVIEW_ROWS) ?? [],
    notes: [...(table?.notes.list() ?? []), ...problems.excuses()],
    errorCount: problems.count,
    errors: problems.list(),
  };
}

async function load(change: Change, request: ImportRequest, table: Table, problems: Problems): Promise<ImportReport> {
  const { existing } = request.options;
  const { rows, notes, mapping } = table;
  const counts = noCounts();
  let done = 0;
  function advance(rowCount: number): void {
    request.signal?.throwIfAborted();
    done += rowCount;
    request.onProgress?.({ done, total: rows.length });
  }
  advance(0);
  await LOADERS[request.table]({ change, rows, mapping, existing, problems, counts, notes, advance });
  return reportOf(request, problems, table, counts);
}

/**
 * Loads a CSV or xlsx file in one transaction. A dry run is the same work rolled back, so that it cannot come to
 * another result.
 */
export async function importFile(database: Database, caller: Caller, request: ImportRequest): Promise<ImportReport> {
  const { table: name, bytes, idempotencyKey } = request;
  const options = await withSavedMapping(database.scope(caller), name, request.options);
  checkMapping(name, options);
  const layouts = LAYOUTS.filter((layout) => layout.table === name);
  const problems = new Problems();
  let table: Table;
  try {
    table = await readTable(bytes, { name, columns: columnsOf(name), layouts }, options, problems);
  } catch (error) {
    problems.addThrown(error);
    return reportOf(request, problems);
  }

  if (table.columns.length === 0) return reportOf(request, problems, table);

  try {
    return await database.change(caller, async (change) => {
      const record =
        idempotencyKey === undefined || options.dryRun
          ? undefined
          : new IdempotencyRecord(change, idempotencyKey, ['import', name, request.options, sha256(bytes)]);
      const first = await record?.find<ImportReport>(change);
      if (first) return first;
      const report = await load(change, request, table, problems);
      if (report.ok && options.saveMapping) await saveMapping(change, name, options.saveMapping, options);
      if (!report.ok || report.dryRun) throw new Undo(report);
      await record?.save(change, report);
      return report;
    });
  } catch (error) {
    if (error instanceof Undo) return error.report;
    throw error;
  }
}

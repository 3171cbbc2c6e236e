import { type Change, type Entity, type EntityView, findEntities, WaybillError } from '../../database/index.js';
import { groupBy } from '../shared/common.js';
import { type Micros, readQuantity } from '../shared/quantity.js';
import { type Problems, quote } from './table/problems.js';
import type { TableRow } from './table/read-table.js';

/** What to do with a stock row whose place already holds that item and lot. */
export const EXISTING_STOCK = ['add', 'replace'] as const;

export interface Counts {
  created: number;
  updated: number;
  unchanged: number;
}

export interface Load {
  change: Change;
  rows: TableRow[];
  existing: (typeof EXISTING_STOCK)[number] | undefined;
  problems: Problems;
  counts: Counts;
  notes: string[];
  /** Reports that so many more rows have been dealt with. */
  advance(rowCount: number): void;
}

/** Writes the rows of one kind of file. It need not stop at a problem, since any problem undoes everything. */
export type Loader = (load: Load) => Promise<void>;

const COLUMNS_BY_FIELD: Record<string, string> = {
  barcodes: 'barcode',
  kind: 'location_kind',
  walkOrder: 'walk_order',
  site: 'site_code',
  role: 'location_role',
  capacity: 'container_capacity',
};

/** Turns the warehouse's refusal into a problem of that row, and throws anything else again. */
export function addRefusal(load: Load, error: unknown, row: number, column?: string): void {
  if (!(error instanceof WaybillError)) throw error;
  const [issue] = (error.details.issues ?? []) as { path: string; message: string }[];
  if (!issue) return load.problems.add({ row, column, message: error.message });
  const field = issue.path.split('.')[0]!;
  const message = `${/^[a-z]/.test(issue.message) ? 'The value ' : ''}${issue.message.replace(/\.?$/, '.')}`;
  load.problems.add({ row, column: column ?? COLUMNS_BY_FIELD[field] ?? field, message });
}

/** The entities that a column names, by that name. */
export async function findNamed<View extends EntityView>(
  { change, rows }: Load,
  entity: Entity<View>,
  ...columns: string[]
): Promise<Map<string, View>> {
  const key = entity.naturalKey as keyof View & string;
  const names = rows.flatMap(({ values }) => columns.flatMap((column) => values[column] ?? []));
  return new Map((await findEntities(change, entity, key, names)).map((view) => [view[key] as string, view]));
}

/** What a cell names, or else undefined and a problem. */
export function lookUp<View>(
  load: Load,
  known: Map<string, View>,
  { row, values }: TableRow,
  column: string,
  label: string,
): View | undefined {
  const name = values[column]!;
  const found = known.get(name);
  if (!found) load.problems.add({ row, column, message: `There is no ${label} ${quote(name)}.` });
  return found;
}

/** The row's quantity, or else undefined and a problem. */
export function quantityOf(load: Load, { row, values }: TableRow): Micros | undefined {
  const quantity = readQuantity(values.quantity!);
  if (typeof quantity === 'number' && quantity >= 0) return quantity;
  const rule = typeof quantity === 'number' ? 'must not be negative' : quantity.problem;
  load.problems.add({ row, column: 'quantity', message: `The quantity ${rule}, and is ${quote(values.quantity!)}.` });
  return undefined;
}

/** Rows with the same `key`, in order. They must agree in the `agreeing` columns, which the first of them then holds. */
export function* groupsOf(load: Load, key: string, agreeing: string[] = []): Generator<[TableRow, ...TableRow[]]> {
  for (const group of groupBy(load.rows, ({ values }) => values[key]).values()) {
    const first = group[0]!;
    for (const { row, values } of group.slice(1)) {
      for (const column of agreeing.filter((name) => values[name] !== undefined)) {
        if ((first.values[column] ??= values[column]) === values[column]) continue;
        load.problems.add({ row, column, message: `An earlier row gives ${quote(values[key]!)} another ${column}.` });
      }
    }
    yield group as [TableRow, ...TableRow[]];
    load.advance(group.length);
  }
}

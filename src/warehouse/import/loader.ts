import { isDeepStrictEqual } from 'node:util';
import { type Change, type Entity, type EntityView, findEntities, WaybillError } from '../../database/index.js';
import { type Item, items } from '../items/items.js';
import { groupBy } from '../shared/common.js';
import { readsAs } from './table/cells.js';
import type { Notes } from './table/notes.js';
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
  /** The heading from which each column was read. */
  mapping: Record<string, string>;
  existing: (typeof EXISTING_STOCK)[number] | undefined;
  problems: Problems;
  counts: Counts;
  notes: Notes;
  /** Reports that so many more rows have been dealt with. */
  advance(rowCount: number): void;
}

/** Writes the rows of one kind of file. It need not stop at a problem, since any problem undoes everything. */
export type Loader = (load: Load) => Promise<void>;

const COLUMNS_BY_FIELD: Record<string, string> = {
  barcodes: 'barcode',
  kind: 'location_kind',
  walkOrder: 'walk_order',
  data: 'custom_data',
  dataType: 'custom_data_type',
  site: 'site_code',
  capacity: 'container_capacity',
  role: 'location_role',
  crossAisles: 'cross_aisles',
  dueAt: 'due_at',
  expectedOn: 'expected_on',
};

/** Turns the warehouse's refusal into a problem of that row, and throws anything else again. */
export function addRefusal(load: Load, error: unknown, row: number, column?: string): void {
  if (!(error instanceof WaybillError)) throw error;
  const [issue] = (error.details.issues ?? []) as { path: string; message: string }[];
  if (!issue) return load.problems.add({ row, column, message: error.message });
  const field = issue.path.split('.')[0]!;
  const message = `${/^[a-z]/.test(issue.message) ? 'The value ' : ''}${issue.message.replace(/\.?$/, '.')}`;
  // The row is not written, so this is an error even in a column whose faults are excused.
  load.problems.refuse({ row, column: column ?? COLUMNS_BY_FIELD[field] ?? field, message });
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

/** The code in `[CODE] Name`, as which some systems write a product. */
export function splitProduct(text: string): { sku: string; name: string } | undefined {
  const [, sku, name] = /^\[([^\]]+)\]\s+(.+)$/.exec(text) ?? [];
  return sku === undefined ? undefined : { sku: sku.trim(), name: name! };
}

/** The items that the column `sku` names, by the text of its cells. A SKU that is exactly that text comes first. */
export async function findItems({ change, rows }: Load): Promise<Map<string, Item>> {
  const found = new Map<string, Item>();
  let texts = [...new Set(rows.map(({ values }) => values.sku!))];
  const spellings: ((text: string) => string | undefined)[] = [
    (text) => text,
    (text) => splitProduct(text)?.sku,
    // Earlier versions stored the apostrophe that shops write before a code.
    (text) => (/^\d/.test(text) ? `'${text}` : undefined),
  ];
  for (const skuOf of spellings) {
    const skus = [...new Set(texts.flatMap((text) => skuOf(text) ?? []))];
    const bySku = new Map((await findEntities(change, items, 'sku', skus)).map((item) => [item.sku, item]));
    for (const text of texts) {
      const item = bySku.get(skuOf(text) ?? '');
      if (item) found.set(text, item);
    }
    texts = texts.filter((text) => !found.has(text));
  }
  return found;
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

export function customDataOf({ values }: TableRow): { data: unknown; dataType: string | undefined } {
  return { data: values.custom_data && JSON.parse(values.custom_data), dataType: values.custom_data_type };
}

/** The stated fields that differ from the stored ones, if any do. */
export function changesTo<Stated extends object>(stored: object, stated: Stated): Partial<Stated> | undefined {
  const changed = Object.entries(stated).filter(([field, value]) => {
    const before: unknown = stored[field as keyof object];
    if (value === undefined || isDeepStrictEqual(before, value)) return false;
    return !(typeof before === 'string' && typeof value === 'string' && readsAs(before, value));
  });
  return changed.length > 0 ? (Object.fromEntries(changed) as Partial<Stated>) : undefined;
}

/** Creates what a row describes, or updates the fields that differ, and counts it. An empty cell changes nothing. */
export async function writeRecord<Input extends object>(
  load: Load,
  { row }: TableRow,
  stored: { id: string } | undefined,
  record: {
    read(): Input;
    create(input: Input): Promise<unknown>;
    update(input: Partial<Input> & { id: string }): Promise<unknown>;
  },
): Promise<void> {
  try {
    const input = record.read();
    const changes = stored && changesTo(stored, input);
    if (!stored) await record.create(input);
    else if (changes) await record.update({ ...changes, id: stored.id });
    load.counts[!stored ? 'created' : changes ? 'updated' : 'unchanged']++;
  } catch (error) {
    addRefusal(load, error, row);
  }
}

/** Rows with the same `key`, in order. They must agree in the `agreeing` columns, which the first of them then holds. */
export function* groupsOf(load: Load, key: string, agreeing: string[] = []): Generator<[TableRow, ...TableRow[]]> {
  for (const group of groupBy(load.rows, ({ values }) => values[key]).values()) {
    const first = group[0]!;
    for (const { row, values } of group.slice(1)) {
      for (const column of [...agreeing, 'custom_data', 'custom_data_type'].filter(
        (name) => values[name] !== undefined,
      )) {
        if ((first.values[column] ??= values[column]) === values[column]) continue;
        load.problems.add({ row, column, message: `An earlier row gives ${quote(values[key]!)} another ${column}.` });
      }
    }
    yield group as [TableRow, ...TableRow[]];
    load.advance(group.length);
  }
}

import { type Change, notFound, type TenantScope, WaybillError } from '../../database/index.js';
import type { ImportOptions } from './options.js';
import type { TableName } from './tables.js';

declare module '../../database/tables.js' {
  interface Tables {
    importMappings: { tenantId: string; tableName: string; name: string; options: string };
  }
}

const MAX_MAPPINGS = 200;

/** How to read the files of one origin. What to do with one file, and what befell it in a spreadsheet, is not kept. */
type KeptOptions = Omit<ImportOptions, 'dryRun' | 'existing' | 'dateCells' | 'mapping' | 'saveMapping'>;

export interface SavedMapping {
  table: string;
  name: string;
  options: KeptOptions;
}

export async function listMappings({ db, caller }: TenantScope): Promise<SavedMapping[]> {
  const rows = await db
    .selectFrom('importMappings')
    .selectAll()
    .where('tenantId', '=', caller.tenantId)
    .orderBy('tableName')
    .orderBy('name')
    .execute();
  return rows.map(({ tableName, name, options }) => ({ table: tableName, name, options: JSON.parse(options) }));
}

/** The options, on top of those of the saved mapping that they name. */
export async function withSavedMapping(
  scope: TenantScope,
  table: TableName,
  options: ImportOptions,
): Promise<ImportOptions> {
  if (options.mapping === undefined) return options;
  const known = (await listMappings(scope)).filter((mapping) => mapping.table === table);
  const saved = known.find(({ name }) => name === options.mapping)?.options;
  if (!saved) {
    const others = known.length > 0 ? ` There are: ${known.map(({ name }) => name).join(', ')}.` : '';
    throw new WaybillError('NOT_FOUND', `There is no saved mapping "${options.mapping}" for ${table}.${others}`);
  }
  return {
    ...saved,
    ...options,
    column: { ...saved.column, ...options.column },
    set: { ...saved.set, ...options.set },
  };
}

/** Replaces a mapping of the same name. */
export async function saveMapping(change: Change, table: TableName, name: string, given: ImportOptions): Promise<void> {
  const others = (await listMappings(change)).filter((mapping) => mapping.table !== table || mapping.name !== name);
  if (others.length >= MAX_MAPPINGS)
    throw new WaybillError(
      'CONFLICT',
      `There are ${MAX_MAPPINGS} saved mappings, which is the limit. Delete one first.`,
    );
  const { encoding, separator, quotes, sheet, decimal, dateOrder, source, column, set } = given;
  const options = JSON.stringify({ encoding, separator, quotes, sheet, decimal, dateOrder, source, column, set });
  await change.db
    .insertInto('importMappings')
    .values({ tenantId: change.caller.tenantId, tableName: table, name, options })
    .onConflict((conflict) => conflict.columns(['tenantId', 'tableName', 'name']).doUpdateSet({ options }))
    .execute();
}

export async function deleteMapping({ db, caller }: Change, table: TableName, name: string): Promise<void> {
  const { numDeletedRows } = await db
    .deleteFrom('importMappings')
    .where((mapping) => mapping.and({ tenantId: caller.tenantId, tableName: table, name }))
    .executeTakeFirstOrThrow();
  if (numDeletedRows === 0n) throw notFound(`saved mapping for ${table} named`, name);
}

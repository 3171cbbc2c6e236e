import { type CreateTableBuilder, sql } from 'kysely';
import { type Migration, primaryKey, required } from './columns.js';

type Tools = Parameters<Migration>[0];

/** Creates an entity's table. Among a tenant's rows that are not deleted, `uniqueKey` is unique. */
export async function createEntityTable(
  { db, text }: Tools,
  name: string,
  uniqueKey: string[],
  addColumns: (table: CreateTableBuilder<string, string>) => CreateTableBuilder<string, string>,
): Promise<void> {
  const table = db.schema
    .createTable(name)
    .addColumn('id', text, primaryKey)
    .addColumn('tenantId', text, (column) => column.notNull().references('tenants.id'))
    .addColumn('version', 'integer', required)
    .addColumn('createdAt', text, required)
    .addColumn('createdBy', text, required)
    .addColumn('updatedAt', text, required)
    .addColumn('updatedBy', text, required)
    .addColumn('deletedAt', text)
    .addColumn('deletedBy', text)
    .addColumn('dataType', text)
    .addColumn('data', text);
  await addColumns(table).execute();
  await db.schema.createIndex(`${name}ByTenant`).on(name).columns(['tenantId', 'id']).execute();
  if (uniqueKey.length === 0) return;
  await db.schema
    .createIndex(`${name}Key`)
    .unique()
    .on(name)
    .columns(['tenantId', ...uniqueKey])
    .where(sql.ref('deletedAt'), 'is', null)
    .execute();
}

export const createEntities: Migration = async (tools) => {
  const { db, text } = tools;
  await db.schema
    .createTable('tenants')
    .addColumn('id', text, primaryKey)
    .addColumn('name', text, required)
    .addColumn('namespace', text, (column) => column.notNull().unique())
    .addColumn('timeZone', text, required)
    .addColumn('createdAt', text, required)
    .execute();

  await createEntityTable(tools, 'dataTypes', ['name'], (table) =>
    table
      .addColumn('name', text, required)
      .addColumn('entity', text, required)
      .addColumn('description', text)
      .addColumn('schema', text, required)
      .addColumn('uniquePaths', text, required)
      .addColumn('isDefault', 'integer', required),
  );
  await db.schema
    .createTable('uniqueValues')
    .addColumn('dataTypeId', text, required)
    .addColumn('path', text, required)
    .addColumn('valueHash', text, required)
    .addColumn('entityId', text, required)
    .addPrimaryKeyConstraint('uniqueValuesKey', ['dataTypeId', 'path', 'valueHash'])
    .execute();
  await db.schema.createIndex('uniqueValuesByEntity').on('uniqueValues').column('entityId').execute();

  await db.schema
    .createTable('idempotencyKeys')
    .addColumn('tenantId', text, required)
    .addColumn('keyHash', text, primaryKey)
    .addColumn('requestHash', text, required)
    .addColumn('reply', text, required)
    .addColumn('createdAt', text, required)
    .execute();
  await db.schema.createIndex('idempotencyKeysByAge').on('idempotencyKeys').column('createdAt').execute();
};

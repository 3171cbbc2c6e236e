import { type Migration, required } from './columns.js';

export const createImportMappings: Migration = async ({ db, text }) => {
  await db.schema
    .createTable('importMappings')
    .addColumn('tenantId', text, (column) => column.notNull().references('tenants.id'))
    .addColumn('tableName', text, required)
    .addColumn('name', text, required)
    .addColumn('options', text, required)
    .addPrimaryKeyConstraint('importMappingsKey', ['tenantId', 'tableName', 'name'])
    .execute();
};

import { sql } from 'kysely';
import { type Migration, primaryKey, required } from './columns.js';
import { createEntityTable } from './entities.js';

export const createAccess: Migration = async (tools) => {
  const { db, text } = tools;
  await createEntityTable(tools, 'users', ['email'], (table) =>
    table
      .addColumn('name', text, required)
      .addColumn('email', text)
      .addColumn('roles', text, required)
      .addColumn('isService', 'integer', required)
      .addColumn('externalId', text),
  );
  await db.schema
    .createIndex('usersByExternalId')
    .on('users')
    .columns(['tenantId', 'externalId'])
    .where(sql.ref('externalId'), 'is not', null)
    .execute();
  await createEntityTable(tools, 'devices', ['name'], (table) =>
    table.addColumn('name', text, required).addColumn('kind', text),
  );
  await db.schema
    .createTable('tokens')
    .addColumn('id', text, primaryKey)
    .addColumn('tenantId', text, (column) => column.notNull().references('tenants.id'))
    .addColumn('hash', text, (column) => column.notNull().unique())
    .addColumn('kind', text, required)
    .addColumn('name', text)
    .addColumn('userId', text, (column) => column.references('users.id'))
    .addColumn('deviceId', text, (column) => column.references('devices.id'))
    .addColumn('createdAt', text, required)
    .addColumn('createdBy', text, required)
    .addColumn('expiresAt', text)
    .addColumn('revokedAt', text)
    .execute();
  await db.schema.createIndex('tokensByUser').on('tokens').columns(['tenantId', 'userId']).execute();
};

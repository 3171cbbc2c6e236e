import { sql } from 'kysely';
import { type Migration, primaryKey, required } from './columns.js';
import { createEntityTable, type EntityColumns } from './entities.js';

export interface AccessTables {
  users: EntityColumns & {
    name: string;
    email: string | null;
    roles: string;
    /** 1 for a user that Waybill itself acts as. */
    isService: number;
    /** The issuer and subject of the user's account at the identity provider, once they have signed in there. */
    externalId: string | null;
  };
  devices: EntityColumns & { name: string; kind: string | null };
  tokens: {
    id: string;
    tenantId: string;
    hash: string;
    kind: 'API' | 'WORKER' | 'CONFIGURED' | 'SESSION' | 'BADGE' | 'DEVICE';
    name: string | null;
    userId: string | null;
    deviceId: string | null;
    createdAt: string;
    createdBy: string;
    expiresAt: string | null;
    revokedAt: string | null;
  };
}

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

import { sql } from 'kysely';
import { type Migration, required } from './columns.js';

export const createOutbox: Migration = async ({ db, text, serialKey }) => {
  await db.schema
    .createTable('outbox')
    .addColumn('sequence', serialKey)
    .addColumn('id', text, (column) => column.notNull().unique())
    .addColumn('tenantId', text, required)
    .addColumn('type', text, required)
    .addColumn('entityId', text)
    .addColumn('actor', text, required)
    .addColumn('before', text)
    .addColumn('after', text)
    .addColumn('time', text, required)
    .addColumn('isHistory', 'integer', (column) => column.notNull().defaultTo(1))
    .addColumn('traceContext', text)
    .addColumn('routedAt', text)
    .execute();
  await db.schema
    .createIndex('outboxUnrouted')
    .on('outbox')
    .column('sequence')
    .where(sql.ref('routedAt'), 'is', null)
    .execute();
  await db.schema
    .createIndex('outboxNotHistory')
    .on('outbox')
    .column('sequence')
    .where(sql.ref('isHistory'), '=', 0)
    .execute();
  await db.schema.createIndex('outboxByTenant').on('outbox').columns(['tenantId', 'sequence']).execute();
  await db.schema.createIndex('outboxByEntity').on('outbox').columns(['tenantId', 'entityId', 'sequence']).execute();
};

import { sql } from 'kysely';
import type { Migration } from './columns.js';

export const addContainers: Migration = async ({ db: { schema }, text }) => {
  await schema.alterTable('locations').addColumn('capacity', 'integer').execute();
  for (const table of ['locations', 'inboundLines']) await schema.alterTable(table).addColumn('sscc', text).execute();
  // Deleted containers are in it too, since an SSCC that Waybill made is never made again.
  await schema
    .createIndex('locationsBySscc')
    .on('locations')
    .columns(['tenantId', 'sscc'])
    .where(sql.ref('sscc'), 'is not', null)
    .execute();
  await schema
    .alterTable('items')
    .addColumn('wholeUnits', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();
};

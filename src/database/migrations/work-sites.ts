import { sql } from 'kysely';
import type { Migration } from './columns.js';

/** People and work that exist already get no site, so everyone goes on seeing the work of their roles. */
export const addWorkSites: Migration = async ({ db: { schema }, text }) => {
  for (const table of ['users', 'work']) {
    await schema
      .alterTable(table)
      .addColumn('siteId', text, (column) => column.references('sites.id'))
      .execute();
  }
  await schema
    .createIndex('workInSitePool')
    .on('work')
    .columns(['tenantId', 'role', 'siteId', 'state', 'priority', 'dueAt', 'sequence'])
    .where(sql.ref('assigneeId'), 'is', null)
    .execute();
};

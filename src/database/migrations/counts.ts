import { sql } from 'kysely';
import { type Migration, primaryKey, required } from './columns.js';
import { createIndexes } from './warehouse.js';

/** Counts of areas, counts that are recorded line by line, their approval, and the rules for both. */
export const createCounts: Migration = async (tools) => {
  const { db, text, serialKey } = tools;
  const counts = db.schema.alterTable('stockCounts');
  for (const name of ['parentId', 'submittedBy', 'approvedBy', 'completedAt']) {
    await counts.addColumn(name, text).execute();
  }
  for (const name of ['isArea', 'awaitsApproval']) {
    await counts.addColumn(name, 'integer', (column) => column.notNull().defaultTo(0)).execute();
  }
  await counts.addColumn('createdMark', 'bigint').execute();
  await sql`update stock_counts set completed_at = updated_at where status = 'COMPLETED'`.execute(db);
  await db.schema.alterTable('movements').addColumn('startedAt', text).execute();

  await db.schema
    .createTable('countEntries')
    .addColumn('sequence', serialKey)
    .addColumn('countId', text, (column) => column.notNull().references('stockCounts.id'))
    .addColumn('itemId', text, (column) => column.notNull().references('items.id'))
    .addColumn('lotId', text, (column) => column.references('lots.id'))
    .addColumn('serial', text)
    .addColumn('quantity', 'bigint', required)
    .addColumn('countedBy', text)
    .execute();
  await createIndexes(tools, [
    ['countEntries', 'countId', 'itemId', 'serial'],
    ['stockCounts', 'parentId', 'status'],
  ]);

  await db.schema
    .createTable('countPolicies')
    .addColumn('tenantId', text, primaryKey)
    .addColumn('toleranceQuantity', 'bigint', required)
    .addColumn('tolerancePercent', 'integer', required)
    .addColumn('daysForA', 'integer', required)
    .addColumn('daysForB', 'integer', required)
    .addColumn('daysForC', 'integer', required)
    .execute();
};

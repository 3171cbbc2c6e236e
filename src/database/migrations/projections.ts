import { sql } from 'kysely';
import { type Migration, primaryKey, required } from './columns.js';

/** What the work list needs in order to be rebuilt, and JetStream in order to lag behind. */
export const createProjections: Migration = async ({ db, text }) => {
  await db.schema
    .createTable('workLists')
    .addColumn('tenantId', text, primaryKey)
    .addColumn('rowCount', 'bigint', (column) => column.notNull().defaultTo(0))
    .addColumn('rebuildAskedAt', text)
    .addColumn('engine', text)
    .addColumn('namespace', text)
    .addColumn('namespaceId', text)
    .execute();
  await sql`insert into work_lists (tenant_id, row_count) select tenant_id, count(*) from work group by tenant_id`.execute(
    db,
  );

  await db.schema
    .createTable('workChecks')
    .addColumn('tenantId', text, required)
    .addColumn('workflowId', text, required)
    .addColumn('dueAt', text, required)
    .addColumn('attempts', 'integer', required)
    .addColumn('error', text)
    .addPrimaryKeyConstraint('workChecksKey', ['tenantId', 'workflowId'])
    .execute();
  await db.schema.createIndex('workChecksDue').on('workChecks').column('dueAt').execute();
  await sql`insert into work_checks (tenant_id, workflow_id, due_at, attempts)
    select tenant_id, workflow_id, min(reported_at), 0 from work where state <> 'OPEN' group by tenant_id, workflow_id`.execute(
    db,
  );
  await db.schema.dropIndex('workByReport').execute();

  await db.schema
    .createTable('streamCursors')
    .addColumn('stream', text, required)
    .addColumn('tenantId', text, required)
    .addColumn('sequence', 'bigint', required)
    .addPrimaryKeyConstraint('streamCursorsKey', ['stream', 'tenantId'])
    .execute();
};

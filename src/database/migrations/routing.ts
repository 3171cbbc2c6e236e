import { sql } from 'kysely';
import { type Migration, primaryKey, required } from './columns.js';

export const createRouting: Migration = async ({ db: { schema }, text, serialKey }) => {
  await schema
    .createTable('registrations')
    .addColumn('tenantId', text, required)
    .addColumn('name', text, required)
    .addColumn('taskQueue', text, required)
    .addColumn('registeredAt', text, required)
    .addPrimaryKeyConstraint('registrationsKey', ['tenantId', 'name'])
    .execute();

  await schema
    .createTable('webhooks')
    .addColumn('id', text, primaryKey)
    .addColumn('tenantId', text, required)
    .addColumn('url', text, required)
    .addColumn('secret', text, required)
    .addColumn('createdAt', text, required)
    .execute();

  await schema
    .createTable('triggers')
    .addColumn('tenantId', text, required)
    .addColumn('target', text, required)
    .addColumn('channel', text, required)
    .addColumn('position', 'integer', required)
    .addColumn('event', text, required)
    .addColumn('kind', text, required)
    .addColumn('signal', text)
    .addColumn('filter', text)
    .addColumn('correlation', text)
    .addColumn('sinceSequence', 'bigint', required)
    .addColumn('sinceTime', text, required)
    .addPrimaryKeyConstraint('triggersKey', ['tenantId', 'channel', 'target', 'position'])
    .execute();
  await schema.createIndex('triggersByEvent').on('triggers').columns(['event', 'tenantId']).execute();

  await schema
    .createTable('eventDeliveries')
    .addColumn('sequence', serialKey)
    .addColumn('id', text, (column) => column.notNull().unique())
    .addColumn('tenantId', text, required)
    .addColumn('eventId', text, required)
    .addColumn('target', text, required)
    .addColumn('channel', text, required)
    .addColumn('kind', text, required)
    .addColumn('signal', text)
    .addColumn('lane', text, required)
    .addColumn('dataId', text)
    .addColumn('outcome', text, required)
    .addColumn('runId', text)
    .addColumn('error', text)
    .addColumn('attempts', 'integer', required)
    .addColumn('failures', 'integer', required)
    .addColumn('dueAt', text)
    .addColumn('createdAt', text, required)
    .addColumn('updatedAt', text, required)
    .execute();
  const index = (name: string, columns: string[]) => schema.createIndex(name).on('eventDeliveries').columns(columns);
  await index('eventDeliveriesDue', ['channel', 'dueAt']).where(sql.ref('dueAt'), 'is not', null).execute();
  await index('eventDeliveriesByEvent', ['eventId']).execute();
  await index('eventDeliveriesByLane', ['tenantId', 'lane', 'outcome', 'sequence']).execute();
  await index('eventDeliveriesByOutcome', ['tenantId', 'outcome', 'sequence']).execute();

  await schema
    .createTable('workflowEnds')
    .addColumn('tenantId', text, required)
    .addColumn('runId', text, required)
    .addColumn('closedAt', text, required)
    .addPrimaryKeyConstraint('workflowEndsKey', ['tenantId', 'runId'])
    .execute();
  await schema.createIndex('workflowEndsByTime').on('workflowEnds').columns(['tenantId', 'closedAt']).execute();

  await schema
    .createTable('workflowEndCursors')
    .addColumn('tenantId', text, primaryKey)
    .addColumn('checkedUntil', text, required)
    .execute();
};

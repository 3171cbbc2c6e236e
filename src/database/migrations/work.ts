import { sql } from 'kysely';
import { type Migration, required } from './columns.js';

export const createWork: Migration = async ({ db: { schema }, text, serialKey }) => {
  await schema
    .createTable('work')
    .addColumn('sequence', serialKey)
    .addColumn('tenantId', text, required)
    .addColumn('workflowId', text, required)
    .addColumn('key', text, required)
    .addColumn('workflowName', text, required)
    .addColumn('runId', text, required)
    .addColumn('firstRunId', text, required)
    .addColumn('revision', 'integer', required)
    .addColumn('title', text, required)
    .addColumn('role', text)
    .addColumn('assigneeId', text)
    .addColumn('offeredTo', text, required)
    .addColumn('priority', 'integer', required)
    .addColumn('dueAt', text, required)
    .addColumn('idleAfterMs', 'bigint', required)
    .addColumn('offeredAt', text, required)
    .addColumn('claimedAt', text)
    .addColumn('idleAt', text)
    .addColumn('state', text, required)
    .addColumn('reportedAt', text, required)
    .execute();
  const index = (name: string, columns: string[]) => schema.createIndex(name).on('work').columns(columns);
  const urgency = ['priority', 'dueAt', 'sequence'];
  await index('workByWorkflow', ['tenantId', 'workflowId', 'key']).unique().execute();
  await index('workByUrgency', ['tenantId', 'state', ...urgency]).execute();
  await index('workInPool', ['tenantId', 'role', 'state', ...urgency])
    .where(sql.ref('assigneeId'), 'is', null)
    .execute();
  await index('workByAssignee', ['tenantId', 'assigneeId', 'state', ...urgency])
    .where(sql.ref('assigneeId'), 'is not', null)
    .execute();
  await index('workByName', ['tenantId', 'workflowName']).execute();
  await index('workGoingIdle', ['idleAt']).where(sql.ref('idleAt'), 'is not', null).execute();
  await index('workByReport', ['state', 'reportedAt']).execute();

  await schema
    .createTable('signalledAnswers')
    .addColumn('tenantId', text, required)
    .addColumn('id', text, required)
    .addColumn('answerId', text, required)
    .addColumn('submissionId', text, required)
    .addColumn('result', text)
    .addColumn('answeredAt', text, required)
    .addPrimaryKeyConstraint('signalledAnswersKey', ['tenantId', 'id'])
    .execute();
  await schema.createIndex('signalledAnswersByTime').on('signalledAnswers').column('answeredAt').execute();
};

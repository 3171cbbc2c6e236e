import { type Generated, sql } from 'kysely';
import { type Migration, required } from './columns.js';

export interface WorkTables {
  work: {
    sequence: Generated<number>;
    tenantId: string;
    workflowId: string;
    key: string;
    workflowName: string;
    runId: string;
    firstRunId: string;
    revision: number;
    /** JSON: a string, or one for each language. */
    title: string;
    role: string | null;
    assigneeId: string | null;
    /** The role and assignee that the workflow last named, as JSON. A claim lasts while they stay the same. */
    offeredTo: string;
    priority: number;
    /** `never` where there is none, which sorts after every time. */
    dueAt: string;
    idleAfterMs: number;
    offeredAt: string;
    claimedAt: string | null;
    /** When the claim returns to the role. */
    idleAt: string | null;
    /**
     * Only OPEN work is listed. FINISHED work stays until its workflow confirms the end, since the task that reported
     * it may yet fail. CONTINUING work keeps its claim while a new run has the chance to take it over.
     */
    state: 'OPEN' | 'FINISHED' | 'CONTINUING';
    reportedAt: string;
  };
  /** The last answer to each step of the workflows that take signals. Temporal remembers answers that were updates. */
  signalledAnswers: {
    tenantId: string;
    /** Derived from the workflow's id and the step's. */
    id: string;
    answerId: string;
    submissionId: string;
    /** JSON. Null until the workflow has accepted the answer. */
    result: string | null;
    answeredAt: string;
  };
}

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

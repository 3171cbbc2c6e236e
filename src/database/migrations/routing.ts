import { type Generated, sql } from 'kysely';
import { type Migration, primaryKey, required } from './columns.js';

export type DeliveryOutcome =
  | 'STARTED'
  | 'SIGNALLED'
  | 'ALREADY_RUNNING'
  | 'NOT_RUNNING'
  | 'PENDING'
  | 'FAILED'
  | 'DELIVERED'
  | 'DISCARDED';

export interface RoutingTables {
  registrations: { tenantId: string; name: string; taskQueue: string; registeredAt: string };
  webhooks: { id: string; tenantId: string; url: string; secret: string; createdAt: string };
  /** What an event does to a registered workflow or a webhook. */
  triggers: {
    tenantId: string;
    /** A workflow's name or a webhook's id. */
    target: string;
    channel: 'workflow' | 'webhook';
    position: number;
    event: string;
    kind: 'START' | 'INTERMEDIATE' | 'WEBHOOK';
    signal: string | null;
    filter: string | null;
    correlation: string | null;
    /** The tenant's last event before the target first asked for this type. It gets only later ones. */
    sinceSequence: number;
    sinceTime: string;
  };
  eventDeliveries: {
    sequence: Generated<number>;
    /** Derived from the event and the trigger. It is the request id by which a repeat is recognised. */
    id: string;
    tenantId: string;
    eventId: string;
    target: string;
    channel: 'workflow' | 'webhook';
    kind: 'START' | 'INTERMEDIATE' | 'WEBHOOK';
    signal: string | null;
    /** The deliveries of a lane are made one at a time, in order. A workflow's lane is its id. */
    lane: string;
    /** Null when an expression of the trigger failed. */
    dataId: string | null;
    outcome: DeliveryOutcome;
    runId: string | null;
    error: string | null;
    attempts: number;
    /** The attempts that count towards a dead letter. Those that found the engine down do not. */
    failures: number;
    /** Set on the first pending delivery of each lane: when it is next tried, or when the present try is given up. */
    dueAt: string | null;
    createdAt: string;
    updatedAt: string;
  };
  /** The runs whose end has been raised as an event. */
  workflowEnds: { tenantId: string; runId: string; closedAt: string };
  /** Every end before `checkedUntil` has been raised. */
  workflowEndCursors: { tenantId: string; checkedUntil: string };
}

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

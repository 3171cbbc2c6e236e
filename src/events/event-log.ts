import { z } from 'zod';
import {
  defineListing,
  enumField,
  idField,
  nullable,
  parseEvent,
  type Queries,
  type StoredEvent,
  textField,
  timeField,
} from '../database/index.js';
import type { WaybillEvent } from '../sdk/workflow/index.js';
import type { Delivery } from './plan.js';

/** The event as workflows, webhooks and the bus get it. */
export function publicEvent({ id, type, entityId, before, after, actor, time }: StoredEvent): WaybillEvent {
  return { id, type, entityId: entityId ?? id, before, after, actor, time };
}

export async function eventOf({ db }: Queries, { eventId }: Pick<Delivery, 'eventId'>): Promise<StoredEvent> {
  return parseEvent(await db.selectFrom('outbox').selectAll().where('id', '=', eventId).executeTakeFirstOrThrow());
}

export const deliveryOutcome = z
  .enum(['STARTED', 'SIGNALLED', 'ALREADY_RUNNING', 'NOT_RUNNING', 'PENDING', 'FAILED', 'DELIVERED', 'DISCARDED'])
  .meta({
    title: 'DeliveryOutcome',
    description: 'FAILED is a dead letter. DELIVERED is for a webhook. DISCARDED was given up on purpose.',
  });

export const eventListing = defineListing({
  name: 'Event',
  key: 'sequence',
  source: (db) => db.selectFrom('outbox').selectAll(),
  fields: { id: idField, type: textField, entityId: nullable(idField), actor: idField, time: timeField },
  views: (rows) => rows.map(parseEvent),
});

export const deliveryListing = defineListing({
  name: 'EventDelivery',
  key: 'sequence',
  source: (db) =>
    db
      .selectFrom('eventDeliveries')
      .selectAll()
      .select(['lane as workflowId', 'target as workflowName', 'target as webhookId']),
  fields: {
    id: idField,
    eventId: idField,
    outcome: enumField(deliveryOutcome),
    workflowId: idField,
    workflowName: textField,
    webhookId: idField,
    createdAt: timeField,
  },
  views: (rows): Delivery[] => rows,
});

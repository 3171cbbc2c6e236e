import { z } from 'zod';
import { defineListing, enumField, idField, nullable, parseEvent, textField, timeField } from '../database/index.js';
import type { Delivery } from './plan.js';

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

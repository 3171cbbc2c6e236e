import { z } from 'zod';
import { idInput, jsonInput, readViews, recordEvent, selectListed, type StoredEvent } from '../../../database/index.js';
import {
  deliveriesOf,
  deliveryListing,
  deliveryOutcome,
  discardDelivery,
  eventListing,
  eventTypeInput,
  nameInput,
  type PlannedDelivery,
  planReplay,
  replayDelivery,
} from '../../../events/index.js';
import { builder } from '../builder.js';
import { listQuery } from '../connections.js';
import { mutation } from '../operations.js';
import { resultType } from '../results.js';
import { enumType } from '../zod-types.js';

const EventType = builder.objectRef<StoredEvent>('Event');
const EventDeliveryType = builder.objectRef<PlannedDelivery>('EventDelivery');
const DeliveryKind = builder.enumType('DeliveryKind', { values: ['START', 'INTERMEDIATE', 'WEBHOOK'] as const });

EventType.implement({
  fields: (t) => ({
    id: t.exposeID('id'),
    type: t.exposeString('type'),
    entityId: t.exposeID('entityId', { nullable: true }),
    before: t.expose('before', { type: 'JSON', nullable: true }),
    after: t.expose('after', { type: 'JSON', nullable: true }),
    actor: t.exposeID('actor', { description: "A user's id, or `system`." }),
    time: t.expose('time', { type: 'DateTime' }),
    deliveries: t.field({
      type: [EventDeliveryType],
      resolve: (event, _args, context) =>
        context.batch('deliveries by event', event.id, async (ids) => {
          const deliveries = await deliveriesOf(context, context.caller.tenantId, [...new Set(ids)]);
          return ids.map((id) => deliveries.filter(({ eventId }) => eventId === id));
        }),
    }),
  }),
});

EventDeliveryType.implement({
  description: 'What one event did, or is to do, to one workflow or webhook.',
  fields: (t) => ({
    id: t.exposeID('id'),
    kind: t.expose('kind', { type: DeliveryKind }),
    workflowId: t.id({ nullable: true, resolve: ({ channel, lane }) => (channel === 'workflow' ? lane : null) }),
    workflowName: t.string({
      nullable: true,
      resolve: ({ channel, target }) => (channel === 'workflow' ? target : null),
    }),
    webhookId: t.id({ nullable: true, resolve: ({ channel, target }) => (channel === 'webhook' ? target : null) }),
    signal: t.exposeString('signal', { nullable: true }),
    runId: t.exposeID('runId', { nullable: true, description: 'The run that it started.' }),
    outcome: t.expose('outcome', { type: enumType(deliveryOutcome) }),
    error: t.exposeString('error', { nullable: true }),
    attempts: t.exposeInt('attempts'),
    nextAttemptAt: t.expose('dueAt', { type: 'DateTime', nullable: true }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    updatedAt: t.expose('updatedAt', { type: 'DateTime' }),
    eventId: t.exposeID('eventId'),
    event: t.field({
      type: EventType,
      resolve: ({ eventId }, _args, context) =>
        context.batch('events', eventId, async (ids) => {
          const events = await readViews(
            context,
            eventListing,
            selectListed(context, eventListing).where('listed.id', 'in', ids),
          );
          return ids.map((id) => events.find((event) => event.id === id)!);
        }),
    }),
  }),
});

listQuery('events', eventListing, EventType);
listQuery('eventDeliveries', deliveryListing, EventDeliveryType, {
  description: 'Those with the outcome FAILED are the dead letters.',
});

const publishEventInput = z
  .object({ type: eventTypeInput, entityId: nameInput.meta({ title: 'ID' }).nullish(), data: jsonInput.nullish() })
  .meta({
    title: 'PublishEventInput',
    description:
      'A workflow gets the event as its one argument: `{ id, type, entityId, before, after, actor, time }`. `data` becomes `after`.',
  });

mutation('publishEvent', {
  access: 'writer',
  args: { input: publishEventInput },
  type: resultType<{ eventId: string }>('EventResult', { eventId: 'ID' }),
  async change(change, { input: { type, entityId = null, data } }) {
    return { eventId: await recordEvent(change, { type, entityId, after: data, isHistory: false }) };
  },
});

mutation('replayDelivery', {
  access: 'writer',
  description: 'Gives a dead letter a new set of attempts. A start is followed by the signals that missed it.',
  args: { id: idInput },
  type: EventDeliveryType,
  prepare: (context, { id }) => planReplay(context, id),
  change: (change, { id }, _context, plan) => replayDelivery(change, id, plan),
});

mutation('discardDelivery', {
  access: 'writer',
  description: 'Gives up a dead letter.',
  args: { id: idInput },
  type: EventDeliveryType,
  change: (change, { id }) => discardDelivery(change, id),
});

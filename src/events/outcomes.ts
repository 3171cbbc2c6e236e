import { batches, type Database, parseEvent, type Queries } from '../database/index.js';
import { DELIVERY_CHANNEL } from './lanes.js';
import { listensTo, planDeliveries, type PlannedDelivery, triggersFor } from './plan.js';
import { unroutedEvents } from './routing.js';

const PATIENCE_MS = 3000;
const POLL_MS = 250;

/** The deliveries of one tenant's events. For an event that is not routed yet, those that it is going to have. */
export async function deliveriesOf(
  queries: Queries,
  tenantId: string,
  eventIds: readonly string[],
): Promise<PlannedDelivery[]> {
  const { db } = queries;
  const deliveries: PlannedDelivery[] = [];
  for (const ids of batches(eventIds)) {
    const unrouted = await db
      .selectFrom('outbox')
      .selectAll()
      .where('id', 'in', ids)
      .where('routedAt', 'is', null)
      .execute();
    const routedIds = ids.filter((id) => !unrouted.some((event) => event.id === id));
    if (routedIds.length > 0) {
      const stored = db.selectFrom('eventDeliveries').selectAll().where('eventId', 'in', routedIds).orderBy('sequence');
      deliveries.push(...(await stored.execute()));
    }
    if (unrouted.length === 0) continue;
    const triggers = await triggersFor(queries, tenantId, unrouted);
    if (triggers.length === 0) continue;
    for (const row of unrouted) deliveries.push(...(await planDeliveries(triggers, parseEvent(row), row.time)));
  }
  return deliveries;
}

/** True while one of the events has still to be routed to a workflow, or to have its first attempt. */
async function isUntried(database: Database, tenantId: string, eventIds: readonly string[]): Promise<boolean> {
  const { db } = database;
  for (const ids of batches(eventIds)) {
    const unrouted = await db
      .selectFrom('outbox')
      .select(['type', 'sequence'])
      .where('id', 'in', ids)
      .where('routedAt', 'is', null)
      .execute();
    const triggers = unrouted.length > 0 ? await triggersFor(database, tenantId, unrouted) : [];
    if (
      triggers.some((trigger) => trigger.channel === 'workflow' && unrouted.some((event) => listensTo(trigger, event)))
    )
      return true;
    const stored = await db
      .selectFrom('eventDeliveries')
      .select(['channel', 'outcome', 'error'])
      .where('eventId', 'in', ids)
      .execute();
    if (stored.some(({ channel, outcome, error }) => channel === 'workflow' && outcome === 'PENDING' && error === null))
      return true;
  }
  return false;
}

function nextChange(database: Database, tenantId: string): { happened: Promise<void>; forget(): void } {
  let wake!: () => void;
  const happened = new Promise<void>((resolve) => (wake = resolve));
  const timer = setTimeout(wake, POLL_MS);
  const stopListening = database.listen(DELIVERY_CHANNEL, (changed) => changed === tenantId && wake());
  return {
    happened,
    forget() {
      clearTimeout(timer);
      stopListening();
    },
  };
}

async function awaitFirstAttempts(database: Database, tenantId: string, eventIds: readonly string[]): Promise<void> {
  const deadlineMs = performance.now() + PATIENCE_MS;
  while (eventIds.length > 0 && performance.now() < deadlineMs) {
    const change = nextChange(database, tenantId);
    try {
      if (!(await isUntried(database, tenantId, eventIds))) break;
      await change.happened;
    } finally {
      change.forget();
    }
  }
}

/** What the events did to workflows. It waits briefly for each delivery's first attempt. */
export async function workflowOutcomes(
  database: Database,
  tenantId: string,
  eventIds: readonly string[],
): Promise<PlannedDelivery[]> {
  await awaitFirstAttempts(database, tenantId, eventIds);
  return (await deliveriesOf(database, tenantId, eventIds)).filter(({ channel }) => channel === 'workflow');
}

/** Waits briefly until a workflow has heard of what has happened so far to the entity that it is named after. */
export async function awaitCaughtUp(database: Database, tenantId: string, workflowId: string): Promise<void> {
  // In this order, so that an event which is routed between the two is in the second.
  const unrouted = await unroutedEvents(database).select(['id', 'tenantId', 'entityId']).execute();
  const pending = await database.db
    .selectFrom('eventDeliveries')
    .select('eventId')
    .where((delivery) => delivery.and({ tenantId, lane: workflowId, outcome: 'PENDING' }))
    .execute();
  const own = unrouted.filter((event) => event.tenantId === tenantId && workflowId.endsWith(`_${event.entityId}`));
  await awaitFirstAttempts(database, tenantId, [...own.map(({ id }) => id), ...pending.map(({ eventId }) => eventId)]);
}

import { batches, type Database, parseEvent, type Queries } from '../database/index.js';
import { DELIVERY_CHANNEL } from './lanes.js';
import { planDeliveries, type PlannedDelivery, triggersFor } from './plan.js';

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
    deliveries.push(...unrouted.flatMap((row) => planDeliveries(triggers, parseEvent(row), row.time)));
  }
  return deliveries;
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

/** What the events did to workflows. It waits briefly for each delivery's first attempt. */
export async function workflowOutcomes(
  database: Database,
  tenantId: string,
  eventIds: readonly string[],
): Promise<PlannedDelivery[]> {
  const deadlineMs = performance.now() + PATIENCE_MS;
  for (;;) {
    const change = nextChange(database, tenantId);
    try {
      const deliveries = (await deliveriesOf(database, tenantId, eventIds)).filter(
        ({ channel }) => channel === 'workflow',
      );
      const isUntried = deliveries.some(({ outcome, error }) => outcome === 'PENDING' && error === null);
      if (!isUntried || performance.now() > deadlineMs) return deliveries;
      await change.happened;
    } finally {
      change.forget();
    }
  }
}

import type { Database, StoredEvent } from '../database/index.js';
import { AlreadyRunningError, type Namespaces, signalOnce, startOnce } from '../temporal/index.js';
import type { Sent } from './dispatcher.js';
import { publicEvent } from './event-log.js';
import type { Delivery } from './plan.js';

/**
 * True if the signal's event was also to start the workflow, and found it running. That run has now ended without
 * hearing of the event, so the signal must start another.
 */
async function foundRunning({ db }: Database, { eventId, lane }: Delivery): Promise<boolean> {
  const deliveries = await db
    .selectFrom('eventDeliveries')
    .select(['lane', 'outcome'])
    .where('eventId', '=', eventId)
    .execute();
  return deliveries.some((other) => other.lane === lane && other.outcome === 'ALREADY_RUNNING');
}

/** A document's priority and the task queue's both run from 1, the most urgent, to 5. */
function priorityOf({ after }: StoredEvent): number | undefined {
  const priority = (after as { priority?: unknown } | null)?.priority;
  return [1, 2, 3, 4, 5].find((key) => key === priority);
}

export async function sendToWorkflow(
  database: Database,
  namespaces: Namespaces,
  delivery: Delivery,
  event: StoredEvent,
): Promise<Sent> {
  const { tenantId, target: name, lane: workflowId, signal } = delivery;
  const { taskQueue, ...tenant } = await database.db
    .selectFrom('tenants')
    .leftJoin('registrations', (join) =>
      join.onRef('registrations.tenantId', '=', 'tenants.id').on('registrations.name', '=', name),
    )
    .select(['tenants.namespace', 'registrations.taskQueue'])
    .where('tenants.id', '=', tenantId)
    .executeTakeFirstOrThrow();
  const namespace = await namespaces.of(tenant);
  const message = {
    workflowId,
    args: [publicEvent(event)],
    requestId: delivery.id,
    repeatsSince: delivery.attempts > 1 ? delivery.createdAt : undefined,
  };

  if (signal !== null) {
    if (await signalOnce(namespace, { ...message, signal })) return { outcome: 'SIGNALLED' };
    if (!(await foundRunning(database, delivery))) return { outcome: 'NOT_RUNNING' };
  }
  if (taskQueue === null) return { outcome: 'FAILED', error: `The workflow ${name} is no longer registered.` };
  try {
    const searchAttributes = { waybill_data_id: delivery.dataId };
    const start = { ...message, name, taskQueue, searchAttributes, priority: priorityOf(event) };
    return { outcome: 'STARTED', runId: await startOnce(namespace, start) };
  } catch (error) {
    if (!(error instanceof AlreadyRunningError)) throw error;
    return { outcome: 'ALREADY_RUNNING', error: error.message };
  }
}

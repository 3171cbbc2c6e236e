import type { Database, StoredEvent } from '../database/index.js';
import { AlreadyRunningError, type Namespaces, signalOnce, startOnce } from '../temporal/index.js';
import type { Sent } from './dispatcher.js';
import { publicEvent } from './event-log.js';
import type { Delivery } from './plan.js';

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
    return { outcome: (await signalOnce(namespace, { ...message, signal })) ? 'SIGNALLED' : 'NOT_RUNNING' };
  }
  if (taskQueue === null) return { outcome: 'FAILED', error: `The workflow ${name} is no longer registered.` };
  try {
    const searchAttributes = { waybill_data_id: delivery.dataId };
    return { outcome: 'STARTED', runId: await startOnce(namespace, { ...message, name, taskQueue, searchAttributes }) };
  } catch (error) {
    if (!(error instanceof AlreadyRunningError)) throw error;
    return { outcome: 'ALREADY_RUNNING', error: error.message };
  }
}

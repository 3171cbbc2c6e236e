import { type Change, type TenantScope, timeFromNow, WaybillError } from '../database/index.js';
import { eventOf } from './event-log.js';
import { advanceLanes, lockLanes } from './lanes.js';
import { type Delivery, planDeliveries, triggersFor } from './plan.js';

function findDelivery({ db, caller }: TenantScope, id: string): Promise<Delivery | undefined> {
  return db
    .selectFrom('eventDeliveries')
    .selectAll()
    .where((eb) => eb.and({ id, tenantId: caller.tenantId }))
    .executeTakeFirst();
}

async function getDeadLetter(change: Change, id: string): Promise<Delivery> {
  await lockLanes(change, change.caller.tenantId);
  const delivery = await findDelivery(change, id);
  if (!delivery) throw new WaybillError('NOT_FOUND', `There is no delivery with the id "${id}".`);
  if (delivery.outcome !== 'FAILED') {
    throw new WaybillError('CONFLICT', `The delivery is no dead letter: its outcome is ${delivery.outcome}.`);
  }
  return delivery;
}

function update(change: Change, { sequence }: Delivery, values: Partial<Delivery>): Promise<Delivery> {
  return change.db
    .updateTable('eventDeliveries')
    .set({ ...values, updatedAt: change.time })
    .where('sequence', '=', sequence)
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** Where a dead letter's expression failed, evaluates its trigger again as it is registered now. That may be slow, so it comes before the transaction. */
export async function planReplay(scope: TenantScope, deliveryId: string): Promise<Partial<Delivery>> {
  const failed = await findDelivery(scope, deliveryId);
  if (failed?.dataId !== null) return {};
  const event = await eventOf(scope, failed);
  const triggers = (await triggersFor(scope, failed.tenantId, [event])).filter(
    ({ target }) => target === failed.target,
  );
  const others = await scope.db.selectFrom('eventDeliveries').select('id').where('eventId', '=', event.id).execute();
  const planned = (await planDeliveries(triggers, event, timeFromNow()))
    .filter(({ id }) => id === failed.id || !others.some((other) => other.id === id))
    .find(({ kind, signal }) => kind === failed.kind && signal === failed.signal);
  if (!planned) return { outcome: 'DISCARDED', error: 'The event no longer matches the trigger.' };
  const { lane, dataId, outcome, error } = planned;
  return { lane, dataId, outcome, error };
}

/** The signals that found no run because this start had failed. */
async function requeueMissedSignals({ db, time }: Change, { tenantId, lane, sequence }: Delivery): Promise<void> {
  const later = db
    .selectFrom('eventDeliveries')
    .select('sequence')
    .where((eb) => eb.and({ tenantId, lane }))
    .where('sequence', '>', sequence);
  if (await later.where('outcome', '=', 'STARTED').executeTakeFirst()) return;
  await db
    .updateTable('eventDeliveries')
    .set({ outcome: 'PENDING', updatedAt: time })
    .where('sequence', 'in', later.where('outcome', '=', 'NOT_RUNNING'))
    .execute();
}

/** Gives a dead letter a new set of attempts. */
export async function replayDelivery(change: Change, id: string, plan: Partial<Delivery>): Promise<Delivery> {
  const failed = await getDeadLetter(change, id);
  const delivery = await update(change, failed, { outcome: 'PENDING', error: null, failures: 0, ...plan });
  if (delivery.kind === 'START' && delivery.outcome === 'PENDING') await requeueMissedSignals(change, delivery);
  await advanceLanes(change, delivery.tenantId, [delivery.lane]);
  return delivery;
}

export async function discardDelivery(change: Change, id: string): Promise<Delivery> {
  return await update(change, await getDeadLetter(change, id), { outcome: 'DISCARDED' });
}

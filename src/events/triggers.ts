import { z } from 'zod';
import type { Change, TenantScope } from '../database/index.js';
import { ANY_EVENT, type StoredTrigger } from './plan.js';

export const MAX_TRIGGERS = 100;
/** Notified, with the tenant's id, when a registration or a webhook has changed. */
export const TRIGGERS_CHANNEL = 'triggers';

/** The name of a workflow, a task queue, a signal or a type of event. It is kept exactly as it is written. */
export const nameInput = z
  .string()
  .min(1, 'must not be empty')
  .max(200, 'may have at most 200 characters')
  .regex(/^\P{Cc}*$/u, 'must not contain control characters');

export const eventTypeInput = nameInput.refine((type) => type !== ANY_EVENT, `must not be "${ANY_EVENT}"`);

type Target = Pick<StoredTrigger, 'channel' | 'target'>;
type NewTrigger = Pick<StoredTrigger, 'event' | 'kind'> &
  Partial<Pick<StoredTrigger, 'signal' | 'filter' | 'correlation'>>;

/** Replaces one target's triggers, and no other's. */
export async function replaceTriggers(
  change: Change,
  { channel, target }: Target,
  triggers: NewTrigger[],
): Promise<void> {
  const { db, time } = change;
  const { tenantId } = change.caller;
  const earlier = await db
    .deleteFrom('triggers')
    .where((eb) => eb.and({ tenantId, channel, target }))
    .returningAll()
    .execute();
  change.notify(TRIGGERS_CHANNEL, tenantId);
  if (triggers.length === 0) return;
  const last = await db
    .selectFrom('outbox')
    .select('sequence')
    .where('tenantId', '=', tenantId)
    .orderBy('sequence', 'desc')
    .limit(1)
    .executeTakeFirst();
  const rows = triggers.map(({ event, kind, signal = null, filter = null, correlation = null }, position) => {
    // A worker that restarts must not lose the events that were waiting to be routed.
    const { sinceSequence = last?.sequence ?? 0, sinceTime = time } = earlier.find((old) => old.event === event) ?? {};
    return { tenantId, channel, target, position, event, kind, signal, filter, correlation, sinceSequence, sinceTime };
  });
  await db.insertInto('triggers').values(rows).execute();
}

/** Gives the triggers of any of the tenant's targets in that channel. */
export async function triggersByTarget(
  { db, caller }: TenantScope,
  channel: Target['channel'],
): Promise<(target: string) => StoredTrigger[]> {
  const triggers = await db
    .selectFrom('triggers')
    .selectAll()
    .where((eb) => eb.and({ tenantId: caller.tenantId, channel }))
    .orderBy('position')
    .execute();
  return (target) => triggers.filter((trigger) => trigger.target === target);
}

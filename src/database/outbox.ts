import type { Selectable } from 'kysely';
import { batches } from './batches.js';
import { newId } from './ids.js';
import type { Tables } from './migrations/index.js';
import type { Change } from './scope.js';

/** Notified, with the tenant's id, by every commit that raised events. */
export const OUTBOX_CHANNEL = 'outbox';

export interface NewEvent {
  /** Such as `OrderCreate`. */
  type: string;
  entityId: string | null;
  before?: unknown;
  after?: unknown;
}

export interface StoredEvent extends Required<NewEvent> {
  sequence: number;
  id: string;
  tenantId: string;
  /** The id of the user who made the change. */
  actor: string;
  time: string;
}

/** Writes events in the transaction of the change that they describe, and returns their ids. */
export async function recordEvents(change: Change, events: readonly NewEvent[]): Promise<string[]> {
  const { tenantId, userId } = change.caller;
  const ids: string[] = [];
  for (const batch of batches(events)) {
    const rows = batch.map(({ type, entityId, before, after }) => ({
      id: newId(),
      tenantId,
      type,
      entityId,
      actor: userId,
      before: before == null ? null : JSON.stringify(before),
      after: after == null ? null : JSON.stringify(after),
      time: change.time,
    }));
    await change.db.insertInto('outbox').values(rows).execute();
    for (const list of [ids, change.eventIds]) list.push(...rows.map((row) => row.id));
    change.notify(OUTBOX_CHANNEL, tenantId);
  }
  return ids;
}

export async function recordEvent(change: Change, event: NewEvent): Promise<string> {
  const [id] = await recordEvents(change, [event]);
  return id!;
}

export function parseEvent({ routedAt: _routedAt, ...row }: Selectable<Tables['outbox']>): StoredEvent {
  return { ...row, before: JSON.parse(row.before ?? 'null'), after: JSON.parse(row.after ?? 'null') };
}

import type { Selectable } from 'kysely';
import { activeTrace, type TraceContext } from '../telemetry/tracing.js';
import { batches } from './batches.js';
import { newId } from './ids.js';
import type { Tables } from './tables.js';
import type { Change } from './scope.js';

/** Notified, with the tenant's id, by every commit that raised events. */
export const OUTBOX_CHANNEL = 'outbox';

export interface NewEvent {
  /** Such as `OrderCreate`. */
  type: string;
  entityId: string | null;
  before?: unknown;
  after?: unknown;
  /** False for an event that records no change, and so need not be kept. Default: true. */
  isHistory?: boolean;
}

export interface StoredEvent extends Required<Omit<NewEvent, 'isHistory'>> {
  sequence: number;
  id: string;
  tenantId: string;
  /** The id of the user who made the change. */
  actor: string;
  time: string;
  traceContext: TraceContext | null;
}

/** Writes events in the transaction of the change that they describe, and returns their ids. */
export async function recordEvents(change: Change, events: readonly NewEvent[]): Promise<string[]> {
  const { tenantId, userId } = change.caller;
  const ids: string[] = [];
  const trace = activeTrace();
  for (const batch of batches(events)) {
    const rows = batch.map(({ type, entityId, before, after, isHistory = true }) => ({
      id: newId(),
      tenantId,
      type,
      entityId,
      actor: userId,
      before: before == null ? null : JSON.stringify(before),
      after: after == null ? null : JSON.stringify(after),
      time: change.time,
      isHistory: Number(isHistory),
      traceContext: trace ? JSON.stringify(trace) : null,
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

export function parseEvent(stored: Selectable<Tables['outbox']>): StoredEvent {
  const { routedAt: _routedAt, isHistory: _isHistory, before, after, traceContext, ...row } = stored;
  const parse = (text: string | null) => JSON.parse(text ?? 'null');
  return { ...row, before: parse(before), after: parse(after), traceContext: parse(traceContext) };
}

import { batches, type Change, newId, recordEvent, recordEvents } from '../../database/index.js';
import { type Micros, toMicros } from '../shared/quantity.js';
import type { Portion } from '../stock/balances.js';
import { findMovements, getMovement, type Movement, type MovementRow } from './movements.js';
import { type Position, post, type Posting } from '../stock/post.js';

export interface Plan
  extends Pick<MovementRow, 'kind' | 'toId'>, Partial<Pick<MovementRow, 'documentId' | 'line' | 'reason'>> {
  source: Position;
  quantity: Micros;
}

export function plansFor(portions: Portion[], plan: Omit<Plan, 'source' | 'quantity'>): Plan[] {
  return portions.map(({ balance, quantity }) => ({ ...plan, source: balance, quantity }));
}

/** What every ledger entry of a movement has, at its source. */
export function atSource(movement: Omit<Movement | MovementRow, 'quantity' | 'moved'>): Omit<Posting, 'kind'> {
  const { id, itemId, fromId, lotId, serial, documentId } = movement;
  return { itemId, locationId: fromId, lotId, serial, blockReason: null, movementId: id, documentId };
}

/** Plans movements, and reserves their stock. */
export async function reserve(change: Change, plans: Plan[]): Promise<Movement[]> {
  const { tenantId, userId } = change.caller;
  const rows = plans.map(
    ({ source, kind, toId, quantity, documentId = null, line = null, reason = null }): MovementRow => {
      const { itemId, lotId, serial, locationId: fromId } = source;
      const audit = { createdAt: change.time, createdBy: userId, closedAt: null, closedBy: null };
      return {
        id: newId(),
        tenantId,
        kind,
        status: 'PLANNED',
        itemId,
        lotId,
        serial,
        fromId,
        toId,
        quantity,
        moved: 0,
        documentId,
        line,
        reason,
        ...audit,
      };
    },
  );
  for (const batch of batches(rows)) await change.db.insertInto('movements').values(batch).execute();
  await post(
    change,
    rows.map((row) => ({ ...atSource(row), kind: 'RESERVE', reserved: row.quantity })),
  );
  const planned = await findMovements(
    change,
    'id',
    rows.map((row) => row.id),
  );
  await recordEvents(
    change,
    planned.map((after) => ({ type: 'MovementPlan', entityId: after.id, after })),
  );
  return planned;
}

/** Changes a movement's row, and raises its event. The caller posts what that means for the stock. */
export async function rewriteMovement(
  change: Change,
  before: Movement,
  type: string,
  values: Partial<MovementRow>,
): Promise<Movement> {
  const closing = values.status && { closedAt: change.time, closedBy: change.caller.userId };
  await change.db
    .updateTable('movements')
    .set({ ...values, ...closing })
    .where('id', '=', before.id)
    .execute();
  const after = await getMovement(change, before.id);
  await recordEvent(change, { type, entityId: before.id, before, after });
  return after;
}

/** Releases some of what a planned movement holds. Releasing all of it cancels the movement. */
export async function release(
  change: Change,
  movement: Movement,
  reason: string | null,
  amount?: Micros,
): Promise<Movement> {
  const planned = toMicros(movement.quantity);
  const released = Math.min(amount ?? planned, planned);
  await post(change, [{ ...atSource(movement), kind: 'RELEASE', reserved: -released, reason }]);
  return released === planned
    ? await rewriteMovement(change, movement, 'MovementCancel', { status: 'CANCELLED', reason })
    : await rewriteMovement(change, movement, 'MovementUpdate', { quantity: planned - released, reason });
}

export async function releaseAll(change: Change, planned: Movement[], reason: string): Promise<void> {
  for (const movement of planned) await release(change, movement, reason);
}

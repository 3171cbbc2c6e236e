import { batches, type Change, newId, recordEvent, recordEvents } from '../../database/index.js';
import { demandChanged, planChanged, putBackRequested } from '../shared/follow-ups.js';
import { type Micros, toMicros } from '../shared/quantity.js';
import type { Portion } from '../stock/balances.js';
import { findMovements, getMovement, type Movement, type MovementRow } from './movements.js';
import { type Position, post, type Posting } from '../stock/post.js';

export interface Plan
  extends
    Pick<MovementRow, 'kind' | 'toId'>,
    Partial<Pick<MovementRow, 'documentId' | 'line' | 'reason' | 'originId'>> {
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

async function insertMovements(change: Change, status: MovementRow['status'], plans: Plan[]): Promise<MovementRow[]> {
  const { tenantId, userId } = change.caller;
  const audit = { createdAt: change.time, createdBy: userId, closedAt: null, closedBy: null };
  const rows = plans.map((plan): MovementRow => {
    const { source, kind, toId, quantity, documentId = null, line = null, reason = null, originId = null } = plan;
    const { itemId, lotId, serial, locationId: fromId } = source;
    const goods = { itemId, lotId, serial, quantity, moved: 0 };
    return {
      id: newId(),
      tenantId,
      kind,
      status,
      ...goods,
      fromId,
      toId,
      originId,
      documentId,
      line,
      reason,
      ...audit,
    };
  });
  for (const batch of batches(rows)) await change.db.insertInto('movements').values(batch).execute();
  return rows;
}

/** Plans movements, and reserves their stock. */
export async function reserve(change: Change, plans: Plan[]): Promise<Movement[]> {
  const rows = await insertMovements(change, 'PLANNED', plans);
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

/** Records that unreserved goods are to go back to `originId`. Its caller says whether that is news to anyone. */
export async function recordPutBack(change: Change, plan: Omit<Plan, 'kind' | 'toId' | 'line'>): Promise<void> {
  const origins = change.db.selectFrom('locations').select('id').where('deletedAt', 'is', null);
  const origin = plan.originId ? await origins.where('id', '=', plan.originId).executeTakeFirst() : undefined;
  const originId = origin?.id ?? null;
  await insertMovements(change, 'REQUESTED', [{ ...plan, kind: 'PUT_BACK', originId, toId: originId }]);
}

/** Has some of a movement's goods put back, which were taken and will not go where it was to take them. */
export async function requestPutBack(
  change: Change,
  movement: Movement,
  quantity: Micros,
  reason: string | null,
): Promise<void> {
  const { documentId, originId } = movement;
  await recordPutBack(change, { source: atSource(movement), quantity, documentId, originId, reason });
  putBackRequested.note(change, [documentId!]);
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

/**
 * Releases some of what a planned movement holds. Releasing all of it cancels the movement. Goods that had been taken
 * from their bin already become put-back work.
 */
export async function release(
  change: Change,
  movement: Movement,
  reason: string | null,
  amount?: Micros,
): Promise<Movement> {
  const planned = toMicros(movement.quantity);
  const released = Math.min(amount ?? planned, planned);
  await post(change, [{ ...atSource(movement), kind: 'RELEASE', reserved: -released, reason }]);
  if (movement.originId || movement.kind === 'SHIP') await requestPutBack(change, movement, released, reason);
  if (movement.documentId) for (const each of [demandChanged, planChanged]) each.note(change, [movement.documentId]);
  return released === planned
    ? await rewriteMovement(change, movement, 'MovementCancel', { status: 'CANCELLED', reason })
    : await rewriteMovement(change, movement, 'MovementUpdate', { quantity: planned - released, reason });
}

export async function releaseAll(change: Change, planned: Movement[], reason: string): Promise<void> {
  for (const movement of planned) await release(change, movement, reason);
}

import { type Change, recordEvent } from '../../database/index.js';
import { DEFAULT_PRIORITY, groupBy } from '../shared/common.js';
import { toMicros } from '../shared/quantity.js';
import { balanceId } from '../stock/post.js';
import { findMovements, type Movement } from './movements.js';
import { atSource, rewriteMovement } from './reservations.js';

/** A reservation may have been released because its goods are gone. What is not there cannot be put back. */
async function withoutLostGoods(change: Change, requested: Movement[]): Promise<Movement[]> {
  const kept: Movement[] = [];
  for (const [id, movements] of groupBy(requested, (movement) => balanceId(atSource(movement)))) {
    const balance = await change.db.selectFrom('balances').selectAll().where('id', '=', id).executeTakeFirst();
    let free = balance ? balance.onHand - balance.reserved : 0;
    for (const movement of movements) {
      const wanted = toMicros(movement.quantity);
      const quantity = Math.min(free, wanted);
      free -= quantity;
      if (quantity > 0) kept.push(movement);
      if (quantity === 0) await rewriteMovement(change, movement, 'MovementCancel', { status: 'CANCELLED' });
      else if (quantity < wanted) await rewriteMovement(change, movement, 'MovementUpdate', { quantity });
    }
  }
  return kept;
}

async function describeDocument({ db }: Change, id: string) {
  const order = await db.selectFrom('orders').select(['reference', 'priority']).where('id', '=', id).executeTakeFirst();
  if (order) return { documentType: 'Order', ...order };
  const refill = await db.selectFrom('replenishmentOrders').select('priority').where('id', '=', id).executeTakeFirst();
  const documentType = refill ? 'ReplenishmentOrder' : 'Transfer';
  return { documentType, reference: null, priority: refill?.priority ?? DEFAULT_PRIORITY };
}

/** Raises `PutBackRequest` for each document that has goods to put back. It names whoever has them in hand. */
export async function announcePutBacks(change: Change, documentIds: string[]): Promise<void> {
  const requested = (await findMovements(change, 'documentId', documentIds)).filter(
    ({ status }) => status === 'REQUESTED',
  );
  for (const [documentId, movements] of groupBy(requested, (movement) => movement.documentId!)) {
    const open = await withoutLostGoods(change, movements);
    if (open.length === 0) continue;
    const { fromId } = open.find(({ isCarried }) => isCarried) ?? open[0]!;
    const { siteId, holderId } = await change.db
      .selectFrom('locations')
      .leftJoin('users', (join) => join.onRef('users.id', '=', 'holderId').on('users.deletedAt', 'is', null))
      .select(['locations.siteId', 'users.id as holderId'])
      .where('locations.id', '=', fromId)
      .executeTakeFirstOrThrow();
    const after = { documentId, ...(await describeDocument(change, documentId)), siteId, holderId };
    await recordEvent(change, { type: 'PutBackRequest', entityId: documentId, after });
  }
}

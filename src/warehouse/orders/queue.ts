// The queue for stock. It is the order lines whose `awaited` is more than 0, so a waiting order is a row and no more.
import { sql } from 'kysely';
import { batches, type Change, findEntities, recordEvents, updateEntity } from '../../database/index.js';
import { stagingOf } from '../locations/site-places.js';
import { allocatableBalances, sourceTest } from '../movements/allocation.js';
import { type Plan, plansFor, reserve } from '../movements/reservations.js';
import { planChanged, refillMayBeDue, stockFreed } from '../shared/follow-ups.js';
import { sum, toMicros } from '../shared/quantity.js';
import { takeUnreserved } from '../stock/balances.js';
import { hasAny, OPEN_STATUSES, type Order, orders } from './orders.js';

/** Spelled out, so that the database can use the index of waiting lines. */
export const IS_WAITING = sql<boolean>`order_lines.awaited > 0`;

/** Stores what each of an order's lines waits for, and gives the items that it waits for. */
export async function storeAwaited({ db }: Change, order: Order): Promise<string[]> {
  const isQueued = order.allocatedAt !== null && OPEN_STATUSES.includes(order.status);
  const ofOrder = db.updateTable('orderLines').where('orderId', '=', order.id);
  const short = isQueued ? order.lines.filter((line) => line.short !== '0') : [];
  await ofOrder.set({ awaited: 0 }).where(IS_WAITING).execute();
  for (const { number, short: amount } of short) {
    await ofOrder
      .set({ awaited: toMicros(amount) })
      .where('number', '=', number)
      .execute();
  }
  return [...new Set(short.map(({ itemId }) => itemId))];
}

/** Puts the orders among these documents in the queue for whatever they now lack. */
export async function requeue(change: Change, documentIds: string[]): Promise<void> {
  for (const order of await findEntities(change, orders, 'id', documentIds)) {
    const itemIds = await storeAwaited(change, order);
    for (const followUp of [stockFreed, refillMayBeDue]) followUp.note(change, itemIds);
  }
}

/** Reserves an item's free stock for the lines that wait for it, or for one order's. Gives the orders that got some. */
export async function reserveAwaited(change: Change, itemId: string, onlyOrderId?: string): Promise<string[]> {
  const { db } = change;
  const stock = await allocatableBalances(change, itemId).execute();
  if (stock.length === 0) return [];
  const queue = await db
    .selectFrom('orderLines')
    .innerJoin('orders', 'orders.id', 'orderId')
    .select(['orderId as documentId', 'number', 'awaited', 'siteId', 'excludedIds'])
    .where('itemId', '=', itemId)
    .where(IS_WAITING)
    .where('siteId', 'in', [...new Set(stock.map(({ siteId }) => siteId))])
    .$if(onlyOrderId !== undefined, (query) => query.where('orderId', '=', onlyOrderId!))
    .orderBy('priority')
    .orderBy('dueAt', (order) => order.asc().nullsLast())
    .orderBy('orderId')
    .orderBy('number')
    .execute();

  const stagingIds = new Map<string, string>();
  const plans: Plan[] = [];
  for (const lines of batches(queue)) {
    if (stock.every(({ onHand, reserved }) => reserved === onHand)) break;
    const mayTake = await sourceTest(
      change,
      itemId,
      lines.map(({ documentId }) => documentId),
    );
    for (const { documentId, number, awaited, siteId, excludedIds } of lines) {
      const taker = { documentId, siteId, excludedIds: JSON.parse(excludedIds) as string[] };
      const portions = takeUnreserved(
        stock.filter((source) => mayTake(taker, source)),
        awaited,
      );
      if (portions.length === 0) continue;
      const toId = stagingIds.get(siteId) ?? (await stagingOf(change, siteId)).id;
      stagingIds.set(siteId, toId);
      plans.push(...plansFor(portions, { kind: 'PICK', toId, documentId, line: number }));
      await db
        .updateTable('orderLines')
        .set({ awaited: awaited - sum(portions.map(({ quantity }) => quantity)) })
        .where((line) => line.and({ orderId: documentId, number }))
        .execute();
    }
  }
  await reserve(change, plans);
  return plans.map(({ documentId }) => documentId!);
}

/** Those of the items that some order waits for. */
export async function awaitedAmong({ db }: Change, itemIds: string[]): Promise<string[]> {
  const awaited: string[] = [];
  for (const batch of batches(itemIds)) {
    const rows = await db
      .selectFrom('items')
      .select('id')
      .where('id', 'in', batch)
      .where(sql<boolean>`exists (select 1 from order_lines where item_id = items.id and ${IS_WAITING})`)
      .execute();
    awaited.push(...rows.map(({ id }) => id));
  }
  return awaited;
}

/** Gives the free stock of these items to the orders that wait for it: by priority, then due time, then age. */
export async function serveQueue(change: Change, itemIds: string[]): Promise<void> {
  for (const itemId of await awaitedAmong(change, itemIds))
    planChanged.note(change, await reserveAwaited(change, itemId));
}

/** An order with more to pick is not PICKED, and one that has nothing is OPEN again. */
function statusFromQuantities({ status, lines }: Order): Order['status'] {
  if (status !== 'PICKING' && status !== 'PICKED') return status;
  if (hasAny(lines, 'allocated')) return status === 'PICKED' && !hasAny(lines, 'picked') ? 'OPEN' : 'PICKING';
  return hasAny(lines, 'picked') ? status : 'OPEN';
}

/** Raises `OrderReplan` for the orders among these documents. A cancellation has said all there is to say. */
export async function announceReplans(change: Change, documentIds: string[]): Promise<void> {
  const events = [];
  for (const order of await findEntities(change, orders, 'id', documentIds)) {
    if (order.status === 'CANCELLED') continue;
    const status = statusFromQuantities(order);
    if (status === order.status) events.push({ type: 'OrderReplan', entityId: order.id, after: order });
    else await updateEntity(change, orders, order, { status }, { action: 'Replan' });
  }
  await recordEvents(change, events);
}

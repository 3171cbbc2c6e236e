// How an order enters the queue for stock, leaves it, and gets ahead in it.
import { sql } from 'kysely';
import type { z } from 'zod';
import { type Change, getEntity, runFollowUps, updateEntity } from '../../database/index.js';
import { type allocateInput, excludedIds, sourceTest } from '../movements/allocation.js';
import { getMovement, plannedFor } from '../movements/movements.js';
import { releaseUnfit } from '../movements/recheck.js';
import { release, releaseAll } from '../movements/reservations.js';
import { groupBy } from '../shared/common.js';
import { planChanged, refillMayBeDue } from '../shared/follow-ups.js';
import { type Micros, sum, toMicros } from '../shared/quantity.js';
import { getOrderIn, leaveQueue, OPEN_STATUSES, type Order, orders, refuseIfHeld } from './orders.js';
import { reserveAwaited, storeAwaited } from './queue.js';

/** The order as it is once everything that follows from the change has happened. */
export async function settledOrder(change: Change, id: string): Promise<Order> {
  await runFollowUps(change);
  return await getEntity(change, orders, id);
}

/** Puts the order in the queue, and reserves for it what is free. True if it got anything. */
async function enterQueue(change: Change, id: string): Promise<boolean> {
  await change.db.updateTable('orders').set({ allocatedAt: change.time }).where('id', '=', id).execute();
  const itemIds = await storeAwaited(change, await getEntity(change, orders, id));
  let isServed = false;
  for (const itemId of itemIds) if ((await reserveAwaited(change, itemId, id)).length > 0) isServed = true;
  const awaited = change.db.selectFrom('orderLines').select('itemId').where('orderId', '=', id);
  refillMayBeDue.note(
    change,
    (await awaited.where('awaited', '>', 0).execute()).map(({ itemId }) => itemId),
  );
  return isServed;
}

/** Reserves as much as it can of what is neither picked nor reserved, earliest expiry first. The rest waits. */
export async function allocateOrder(change: Change, input: z.output<typeof allocateInput>): Promise<Order> {
  const order = await getOrderIn(change, input.id, OPEN_STATUSES);
  refuseIfHeld(order);
  const { id } = order;
  const excluded = await excludedIds(change, input);
  await change.db
    .updateTable('orders')
    .set({ excludedIds: JSON.stringify(excluded) })
    .where('id', '=', id)
    .execute();
  await releaseUnfit(change, await plannedFor(change, id), excluded);
  // A new order's first plan changes none that anyone follows.
  if ((await enterQueue(change, id)) && order.version > 1) planChanged.note(change, [id]);
  await updateEntity(change, orders, order, {}, { action: 'Allocate' });
  return await settledOrder(change, id);
}

/** Releases what is reserved and not picked yet, and takes the order out of the queue. */
export async function releaseOrder(change: Change, id: string): Promise<Order> {
  const order = await getEntity(change, orders, id);
  if (order.allocatedAt === null && order.lines.every(({ allocated }) => allocated === '0')) return order;
  if (!OPEN_STATUSES.includes(order.status)) return order;
  await leaveQueue(change, id);
  await releaseAll(change, await plannedFor(change, id, 'PICK'), 'Order released');
  await updateEntity(change, orders, order, {}, { action: 'Release' });
  return await settledOrder(change, id);
}

export async function holdOrder(change: Change, id: string): Promise<Order> {
  const order = await getOrderIn(change, id, OPEN_STATUSES);
  if (order.held) return order;
  await leaveQueue(change, id);
  await releaseAll(change, await plannedFor(change, id, 'PICK'), 'Order held');
  await updateEntity(change, orders, order, { held: 1 }, { action: 'Hold' });
  return await settledOrder(change, id);
}

export async function unholdOrder(change: Change, id: string): Promise<Order> {
  const order = await getOrderIn(change, id, OPEN_STATUSES);
  if (!order.held) return order;
  if (await enterQueue(change, id)) planChanged.note(change, [id]);
  await updateEntity(change, orders, order, { held: 0 }, { action: 'Unhold' });
  return await settledOrder(change, id);
}

/** Releases up to `wanted` of an item from less urgent orders that nobody has begun, the least urgent first. */
async function takeFromOthers(change: Change, order: Order, itemId: string, wanted: Micros): Promise<void> {
  const { db } = change;
  const { id, siteId, priority, dueAt } = order;
  const isDueLater = dueAt === null ? sql`false` : sql`(orders.due_at is null or orders.due_at > ${dueAt})`;
  const picks = await db
    .selectFrom('balances')
    .innerJoin('locations', 'locations.id', 'balances.locationId')
    .innerJoin('movements', (join) =>
      join.onRef('movements.fromId', '=', 'balances.locationId').on('movements.status', '=', 'PLANNED'),
    )
    .innerJoin('orders', 'orders.id', 'movements.documentId')
    .select(['movements.id', 'balances.locationId', 'locations.siteId', 'locations.path'])
    .select(['orders.priority', 'orders.dueAt', 'orders.id as orderId'])
    .distinct()
    .where('balances.itemId', '=', itemId)
    .where('movements.itemId', '=', itemId)
    .where('movements.kind', '=', 'PICK')
    .where('orders.status', '=', 'OPEN')
    .where(sql<boolean>`(orders.priority > ${priority} or (orders.priority = ${priority} and ${isDueLater}))`)
    .orderBy('orders.priority', 'desc')
    .orderBy('orders.dueAt', (by) => by.desc().nullsFirst())
    .orderBy('orders.id', 'desc')
    .orderBy('movements.id', 'desc')
    .execute();
  const stored = await db.selectFrom('orders').select('excludedIds').where('id', '=', id).executeTakeFirstOrThrow();
  const taker = { documentId: id, siteId, excludedIds: JSON.parse(stored.excludedIds) as string[] };
  const mayTake = await sourceTest(change, itemId, [id]);
  let rest = wanted;
  for (const pick of picks.filter((source) => mayTake(taker, source))) {
    if (rest <= 0) break;
    const movement = await getMovement(change, pick.id);
    await release(change, movement, 'Given to a more urgent order', rest);
    rest -= toMicros(movement.quantity);
  }
}

/** Gives the order what it lacks from the reservations of less urgent orders, which then wait for it themselves. */
export async function expediteOrder(change: Change, id: string): Promise<Order> {
  const before = await getOrderIn(change, id, OPEN_STATUSES);
  refuseIfHeld(before);
  const gotFreeStock = await enterQueue(change, id);
  const order = await getEntity(change, orders, id);
  for (const [itemId, lines] of groupBy(order.lines, (line) => line.itemId)) {
    const wanted = sum(lines.map(({ short }) => toMicros(short)));
    if (wanted > 0) await takeFromOthers(change, order, itemId, wanted);
  }
  if ((await enterQueue(change, id)) || gotFreeStock) planChanged.note(change, [id]);
  await updateEntity(change, orders, before, {}, { action: 'Expedite' });
  return await settledOrder(change, id);
}

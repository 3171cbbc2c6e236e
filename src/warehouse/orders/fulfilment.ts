import type { z } from 'zod';
import { type Change, getEntity, updateEntity, WaybillError } from '../../database/index.js';
import { groupBy } from '../shared/common.js';
import { stagingOf } from '../locations/site-places.js';
import { toMicros } from '../shared/quantity.js';
import { allocatableBalances, type allocateInput, avoiding, excludedIds } from '../movements/allocation.js';
import { takeUnreserved } from '../stock/balances.js';
import { carryOut } from '../movements/execute.js';
import { findMovements, plannedFor } from '../movements/movements.js';
import { type Plan, plansFor, releaseAll, reserve } from '../movements/reservations.js';
import { markPicking, type Order, orders, requireOrderStatus } from './orders.js';

async function getOrder(change: Change, id: string, allowed: Order['status'][]): Promise<Order> {
  const order = await getEntity(change, orders, id);
  requireOrderStatus(order, allowed);
  return order;
}

/** Reserves as much as it can of what is neither picked nor reserved, earliest expiry first. */
export async function allocateOrder(change: Change, input: z.output<typeof allocateInput>): Promise<Order> {
  const order = await getOrder(change, input.id, ['OPEN', 'PICKING']);
  const excluded = await excludedIds(change, input);
  const earlier = await findMovements(change, 'documentId', [order.id]);
  const toId = (await stagingOf(change, order.siteId)).id;
  const plans: Plan[][] = [];
  for (const [itemId, lines] of groupBy(order.lines, (line) => line.itemId)) {
    const stock = await avoiding(allocatableBalances(change, itemId), itemId, earlier, excluded).execute();
    for (const line of lines) {
      const missing = toMicros(line.quantity) - toMicros(line.picked) - toMicros(line.allocated);
      plans.push(
        plansFor(takeUnreserved(stock, missing), { kind: 'PICK', toId, documentId: order.id, line: line.number }),
      );
    }
  }
  await reserve(change, plans.flat());
  return await updateEntity(change, orders, order, { allocatedAt: change.time }, { action: 'Allocate' });
}

/** Releases what is reserved and not picked yet. */
export async function releaseOrder(change: Change, id: string): Promise<Order> {
  const order = await getEntity(change, orders, id);
  const picks = await plannedFor(change, id, 'PICK');
  if (picks.length === 0) return order;
  await releaseAll(change, picks, 'Order released');
  return await updateEntity(change, orders, order, { allocatedAt: null }, { action: 'Release' });
}

export async function startPicking(change: Change, id: string): Promise<Order> {
  await getOrder(change, id, ['OPEN', 'PICKING']);
  await markPicking(change, id);
  return await getEntity(change, orders, id);
}

export async function finishPicking(change: Change, id: string): Promise<Order> {
  const order = await getOrder(change, id, ['OPEN', 'PICKING', 'PICKED']);
  if (order.status === 'PICKED') return order;
  await releaseAll(change, await plannedFor(change, id, 'PICK'), 'Picking finished');
  return await updateEntity(change, orders, order, { status: 'PICKED' }, { action: 'FinishPicking' });
}

/** Ships what was picked, and closes the order, which then holds nothing. */
export async function shipOrder(change: Change, id: string): Promise<Order> {
  const order = await getOrder(change, id, ['PICKING', 'PICKED']);
  const staged = await plannedFor(change, id, 'SHIP');
  if (staged.length === 0) throw new WaybillError('CONFLICT', `Nothing is picked for the order "${order.reference}".`);
  for (const movement of staged) {
    await carryOut(change, movement, { moved: toMicros(movement.quantity), toId: null, reason: null });
  }
  await releaseAll(change, await plannedFor(change, id), 'Order shipped');
  return await updateEntity(change, orders, order, { status: 'SHIPPED', shippedAt: change.time }, { action: 'Ship' });
}

/** Releases everything at once. What was picked stays in staging, for someone to put back. */
export async function cancelOrder(change: Change, id: string): Promise<Order> {
  const order = await getOrder(change, id, ['OPEN', 'PICKING', 'PICKED', 'CANCELLED']);
  if (order.status === 'CANCELLED') return order;
  await releaseAll(change, await plannedFor(change, id), 'Order cancelled');
  return await updateEntity(change, orders, order, { status: 'CANCELLED' }, { action: 'Cancel' });
}

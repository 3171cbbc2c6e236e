import { type Change, getEntity, updateEntity, WaybillError } from '../../database/index.js';
import { carryOut } from '../movements/execute.js';
import { plannedFor } from '../movements/movements.js';
import { atSource, releaseAll, rewriteMovement } from '../movements/reservations.js';
import { carrierUnloaded, planChanged } from '../shared/follow-ups.js';
import { toMicros } from '../shared/quantity.js';
import { balanceId, post } from '../stock/post.js';
import {
  getOrderIn,
  hasAny,
  leaveQueue,
  markPicking,
  OPEN_STATUSES,
  type Order,
  orders,
  refuseIfHeld,
} from './orders.js';

export async function startPicking(change: Change, id: string): Promise<Order> {
  refuseIfHeld(await getOrderIn(change, id, ['OPEN', 'PICKING']));
  await markPicking(change, id);
  return await getEntity(change, orders, id);
}

/** For an order that has no picks left. One of which nothing was picked waits for stock again. */
async function endPicking(change: Change, order: Order): Promise<Order> {
  const status = hasAny(order.lines, 'picked') ? 'PICKED' : 'OPEN';
  if (status === order.status && !hasAny(order.lines, 'allocated')) return order;
  return await updateEntity(change, orders, order, { status }, { action: 'FinishPicking' });
}

/** Books what carriers hold for the order into its site's staging, and ends its picking if no pick is left. */
export async function stageOrder(change: Change, id: string): Promise<Order> {
  const order = await getOrderIn(change, id, OPEN_STATUSES);
  const carried = (await plannedFor(change, id, 'SHIP')).filter(({ isCarried }) => isCarried);
  for (const movement of carried) {
    const stagingId = movement.toId!;
    const source = atSource(movement);
    const quantity = toMicros(movement.quantity);
    const balance = change.db.selectFrom('balances').select('receivedOn').where('id', '=', balanceId(source));
    const { receivedOn } = await balance.executeTakeFirstOrThrow();
    await post(change, [
      { ...source, kind: 'UNLOAD', quantity: -quantity, reserved: -quantity },
      { ...source, kind: 'PICK', locationId: stagingId, quantity, receivedOn },
      { ...source, kind: 'RESERVE', locationId: stagingId, reserved: quantity },
    ]);
    await rewriteMovement(change, movement, 'MovementUpdate', { fromId: stagingId, toId: null });
    carrierUnloaded.note(change, [movement.fromId]);
  }
  return hasAny(order.lines, 'allocated') ? order : await endPicking(change, order);
}

/** Giving up picks takes the order out of the queue, where it would get them again at once. */
export async function finishPicking(change: Change, id: string): Promise<Order> {
  const order = await getOrderIn(change, id, OPEN_STATUSES);
  const picks = await plannedFor(change, id, 'PICK');
  if (picks.length > 0) await leaveQueue(change, id);
  await releaseAll(change, picks, 'Picking finished');
  return await endPicking(change, order);
}

/** Ships what was picked, and closes the order, which then holds nothing. */
export async function shipOrder(change: Change, id: string): Promise<Order> {
  const order = await getOrderIn(change, id, OPEN_STATUSES);
  const { reference } = order;
  refuseIfHeld(order);
  const picked = await plannedFor(change, id, 'SHIP');
  if (picked.length === 0) throw new WaybillError('CONFLICT', `Nothing is picked for the order "${reference}".`);
  const lacking = order.shipComplete && order.lines.find((line) => line.picked !== line.quantity);
  if (lacking) {
    const found = `${lacking.picked} of ${lacking.quantity} "${lacking.sku}" are picked`;
    throw new WaybillError('CONFLICT', `The order "${reference}" is to ship complete, and ${found}.`);
  }
  for (const movement of picked) {
    await carryOut(change, movement, { moved: toMicros(movement.quantity), toId: null, reason: null });
  }
  if (picked.some(({ isCarried }) => isCarried)) planChanged.note(change, [id]);
  await releaseAll(change, await plannedFor(change, id), 'Order shipped');
  await change.db.updateTable('orderLines').set({ awaited: 0 }).where('orderId', '=', id).execute();
  return await updateEntity(change, orders, order, { status: 'SHIPPED', shippedAt: change.time }, { action: 'Ship' });
}

/** Releases everything at once. What was picked stays where it is, for someone to put back. */
export async function cancelOrder(change: Change, id: string): Promise<Order> {
  const order = await getOrderIn(change, id, [...OPEN_STATUSES, 'CANCELLED']);
  if (order.status === 'CANCELLED') return order;
  await leaveQueue(change, id);
  await releaseAll(change, await plannedFor(change, id), 'Order cancelled');
  return await updateEntity(change, orders, order, { status: 'CANCELLED' }, { action: 'Cancel' });
}

import { z } from 'zod';
import {
  type Change,
  codeInput,
  createEntity,
  createFields,
  findEntities,
  getEntity,
  getEntityByKey,
  recordEvents,
  unchangedIfNull,
  updateEntity,
  updateFields,
  WaybillError,
} from '../../database/index.js';
import { DEFAULT_PRIORITY, priorityInput, requireStatus } from '../shared/common.js';
import { inItemUnit, type Item, items } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { type Micros, quantityInput, sum, toMicros } from '../shared/quantity.js';
import { type allocateInput, excludedIds, sourceTest } from '../movements/allocation.js';
import { takeUnreserved } from '../stock/balances.js';
import { releaseUnfit } from '../movements/recheck.js';
import { planChanged, refillMayBeDue } from '../shared/follow-ups.js';
import { plannedFor } from '../movements/movements.js';
import { plansFor, releaseAll, reserve } from '../movements/reservations.js';
import { sourcesFor } from './demand.js';
import {
  type ReplenishmentOrder,
  replenishmentOrders,
  type ReplenishmentRule,
  replenishmentRules,
} from './replenishment.js';

const target = { sku: codeInput, location: codeInput };

export const createReplenishmentRuleInput = z
  .object({ ...target, minimum: quantityInput, maximum: quantityInput, ...createFields })
  .meta({ title: 'CreateReplenishmentRuleInput' });
export const updateReplenishmentRuleInput = z
  .object({ ...updateFields, minimum: unchangedIfNull(quantityInput), maximum: unchangedIfNull(quantityInput) })
  .meta({ title: 'UpdateReplenishmentRuleInput' });
export const createReplenishmentOrderInput = z
  .object({ ...target, quantity: quantityInput, priority: unchangedIfNull(priorityInput), ...createFields })
  .meta({ title: 'CreateReplenishmentOrderInput' });
export const updateReplenishmentOrderInput = z
  .object({ ...updateFields, quantity: unchangedIfNull(quantityInput), priority: unchangedIfNull(priorityInput) })
  .meta({ title: 'UpdateReplenishmentOrderInput' });

function checkLevels(item: Item, minimum: Micros, maximum: Micros): void {
  if (inItemUnit(item, { quantity: maximum }) < minimum) {
    throw new WaybillError('BAD_USER_INPUT', 'The maximum must not be less than the minimum.');
  }
}

export async function createReplenishmentRule(
  change: Change,
  input: z.output<typeof createReplenishmentRuleInput>,
): Promise<ReplenishmentRule> {
  const { minimum, maximum } = input;
  const item = await getEntityByKey(change, items, input.sku);
  const locationId = (await getEntityByKey(change, locations, input.location)).id;
  checkLevels(item, minimum, maximum);
  const rule = await createEntity(
    change,
    replenishmentRules,
    { itemId: item.id, locationId, minimum, maximum },
    { input },
  );
  refillMayBeDue.note(change, [item.id]);
  return rule;
}

export async function updateReplenishmentRule(
  change: Change,
  input: z.output<typeof updateReplenishmentRuleInput>,
): Promise<ReplenishmentRule> {
  const before = await getEntity(change, replenishmentRules, input.id);
  const { minimum = toMicros(before.minimum), maximum = toMicros(before.maximum) } = input;
  checkLevels(await getEntity(change, items, before.itemId), minimum, maximum);
  const rule = await updateEntity(change, replenishmentRules, before, { minimum, maximum }, { input });
  refillMayBeDue.note(change, [rule.itemId]);
  return rule;
}

export async function createReplenishmentOrder(
  change: Change,
  input: z.output<typeof createReplenishmentOrderInput>,
): Promise<ReplenishmentOrder> {
  const item = await getEntityByKey(change, items, input.sku);
  const locationId = (await getEntityByKey(change, locations, input.location)).id;
  const values = {
    itemId: item.id,
    locationId,
    quantity: inItemUnit(item, input),
    priority: input.priority ?? DEFAULT_PRIORITY,
  };
  return await createEntity(change, replenishmentOrders, { ...values, status: 'OPEN' }, { input });
}

function requireOpen(order: ReplenishmentOrder): void {
  requireStatus('The replenishment order', order.status, ['OPEN']);
}

export async function updateReplenishmentOrder(
  change: Change,
  input: z.output<typeof updateReplenishmentOrderInput>,
): Promise<ReplenishmentOrder> {
  const { id, quantity, priority } = input;
  const order = await getEntity(change, replenishmentOrders, id);
  if (quantity !== undefined) {
    requireOpen(order);
    const begun =
      toMicros(order.moved) + sum((await plannedFor(change, id)).map((movement) => toMicros(movement.quantity)));
    if (inItemUnit(await getEntity(change, items, order.itemId), { quantity }) < begun) {
      throw new WaybillError('CONFLICT', 'More than that is moved or reserved already.');
    }
    planChanged.note(change, [id]);
  }
  return await updateEntity(change, replenishmentOrders, order, { quantity, priority }, { input });
}

/** Reserves as much as it can of what is neither moved nor reserved, earliest expiry first. */
export async function allocateReplenishmentOrder(
  change: Change,
  input: z.output<typeof allocateInput>,
): Promise<ReplenishmentOrder> {
  const order = await getEntity(change, replenishmentOrders, input.id);
  requireOpen(order);
  const { id, itemId, locationId } = order;
  const { siteId } = await getEntity(change, locations, locationId);
  const taker = { documentId: id, siteId, excludedIds: await excludedIds(change, input) };
  await releaseUnfit(change, await plannedFor(change, id), taker.excludedIds);
  const planned = sum((await plannedFor(change, id)).map((movement) => toMicros(movement.quantity)));
  const mayTake = await sourceTest(change, itemId, [id]);
  const stock = (await sourcesFor(change, itemId, locationId).execute()).filter((source) => mayTake(taker, source));
  const portions = takeUnreserved(stock, toMicros(order.quantity) - toMicros(order.moved) - planned);
  await reserve(change, plansFor(portions, { kind: 'REPLENISH', toId: locationId, documentId: id }));
  return await updateEntity(change, replenishmentOrders, order, {}, { action: 'Allocate' });
}

async function close(
  change: Change,
  id: string,
  status: 'COMPLETED' | 'CANCELLED',
  action: string,
): Promise<ReplenishmentOrder> {
  const order = await getEntity(change, replenishmentOrders, id);
  if (order.status === status) return order;
  requireOpen(order);
  await releaseAll(change, await plannedFor(change, id), `Replenishment ${status.toLowerCase()}`);
  // After a cancellation, another refill at once would undo it.
  if (status === 'COMPLETED' && order.moved !== '0') refillMayBeDue.note(change, [order.itemId]);
  return await updateEntity(change, replenishmentOrders, order, { status }, { action });
}

export function completeReplenishmentOrder(change: Change, id: string): Promise<ReplenishmentOrder> {
  return close(change, id, 'COMPLETED', 'Complete');
}

export function cancelReplenishmentOrder(change: Change, id: string): Promise<ReplenishmentOrder> {
  return close(change, id, 'CANCELLED', 'Cancel');
}

/** Raises `ReplenishmentOrderReplan` for the open refills among these documents. */
export async function announceRefillReplans(change: Change, documentIds: string[]): Promise<void> {
  const refills = await findEntities(change, replenishmentOrders, 'id', documentIds);
  await recordEvents(
    change,
    refills
      .filter(({ status }) => status === 'OPEN')
      .map((after) => ({ type: 'ReplenishmentOrderReplan', entityId: after.id, after })),
  );
}

import { z } from 'zod';
import { type Change, codeInput, getEntity, getEntityByKey, idInput, WaybillError } from '../../database/index.js';
import { reasonInput, requireStatus } from '../shared/common.js';
import { carrierUnloaded, demandChanged, planChanged } from '../shared/follow-ups.js';
import { inItemUnit, items } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { requireReachable, requireSite } from '../locations/site-bounds.js';
import { leaveQueue, markPicking } from '../orders/orders.js';
import { formatQuantity, type Micros, quantityOrZeroInput, toMicros } from '../shared/quantity.js';
import { balancesOf, type BalanceRow, whyUnusable } from '../stock/balances.js';
import { takeCarrier } from './carriers.js';
import { getMovement, type Movement } from './movements.js';
import { destinationId, resolveSelection, transferFields } from '../stock/operations.js';
import { balanceId, post, type Posting } from '../stock/post.js';
import {
  atSource,
  plansFor,
  recordPutBack,
  release,
  requestPutBack,
  reserve,
  rewriteMovement,
} from './reservations.js';
import { selectStock } from '../stock/selection.js';

/** The block on stock that the books have and a person did not find. A count of its location settles it. */
export const MISSING = 'MISSING';

export const planMovementInput = z.object(transferFields).meta({ title: 'PlanMovementInput' });
export const cancelMovementInput = z
  .object({ id: idInput, reason: reasonInput.nullish() })
  .meta({ title: 'CancelMovementInput' });
export const executeMovementInput = z
  .object({
    id: idInput,
    quantity: quantityOrZeroInput.nullish().describe('What was moved. Default: all. The rest is released.'),
    reason: reasonInput.nullish(),
    blockRest: z.boolean().nullish().describe(`Blocks the rest as \`${MISSING}\`, until its location is counted.`),
    to: codeInput.nullish().describe('Where it was put, if not where it was planned to go.'),
    carrier: codeInput
      .nullish()
      .describe(
        "Takes the goods onto the carrier with this code, which is made if it is new. A further movement then holds them there. A carrier whose code is a workflow's id passes on and ends with that workflow's work.",
      ),
    serial: codeInput.nullish().describe('The piece that was taken, if another free one of the same lot and location.'),
  })
  .meta({ title: 'ExecuteMovementInput' });

function requireUsable(change: Change, sku: string, balance: BalanceRow): void {
  const problem = whyUnusable(change, balance);
  if (problem) throw new WaybillError('CONFLICT', `"${sku}" cannot be used: ${problem}.`, { unusable: true });
}

export async function planMovement(change: Change, input: z.output<typeof planMovementInput>): Promise<Movement[]> {
  const selection = await resolveSelection(change, { ...input, location: input.from });
  const toId = await destinationId(change, input);
  const portions = await selectStock(change, selection);
  for (const { balance } of portions) requireUsable(change, input.sku, balance);
  return await reserve(change, plansFor(portions, { kind: 'TRANSFER', toId, reason: input.reason }));
}

async function getOpen(change: Change, id: string): Promise<Movement> {
  const movement = await getMovement(change, id);
  requireStatus('The movement', movement.status, [movement.kind === 'PUT_BACK' ? 'REQUESTED' : 'PLANNED']);
  return movement;
}

export async function cancelMovement(change: Change, input: z.output<typeof cancelMovementInput>): Promise<Movement> {
  const movement = await getOpen(change, input.id);
  const reason = input.reason ?? null;
  if (movement.kind === 'PUT_BACK') {
    if (movement.isCarried) {
      throw new WaybillError('CONFLICT', 'These goods are on a carrier. Book where they were put down.');
    }
    return await rewriteMovement(change, movement, 'MovementCancel', { status: 'CANCELLED', reason });
  }
  // In the queue, the order would get the same goods again at once.
  if (movement.kind === 'PICK' || movement.kind === 'SHIP') await leaveQueue(change, movement.documentId!);
  return await release(change, movement, reason);
}

/** Moves the reservation to another piece. */
async function swapSerial(change: Change, movement: Movement, serial: string): Promise<Movement> {
  const item = await getEntity(change, items, movement.itemId);
  const location = await getEntity(change, locations, movement.fromId);
  const reserved = toMicros(movement.quantity);
  const [portion] = await selectStock(change, { item, location, quantity: reserved, serials: [serial] });
  if (portion!.balance.lotId !== movement.lotId) {
    throw new WaybillError('CONFLICT', `The serial number "${serial}" is of another lot than the planned one.`);
  }
  const source = atSource(movement);
  await post(change, [
    { ...source, kind: 'RELEASE', reserved: -reserved },
    { ...source, kind: 'RESERVE', reserved, serial },
  ]);
  return await rewriteMovement(change, movement, 'MovementUpdate', { serial });
}

interface Outcome {
  moved: Micros;
  toId: string | null;
  /** True if `toId` is a carrier. */
  isLoaded?: boolean;
  reason: string | null;
  blockRest?: boolean | null;
}

/** The balance that a movement takes from. A put-back has reserved nothing, so its goods may have gone. */
async function sourceOf(change: Change, movement: Movement): Promise<BalanceRow> {
  const id = balanceId(atSource(movement));
  const balance = await balancesOf(change).where('balances.id', '=', id).executeTakeFirst();
  const free = balance ? balance.onHand - balance.reserved : 0;
  if (balance && (movement.kind !== 'PUT_BACK' || free >= toMicros(movement.quantity))) return balance;
  const { from, sku, quantity } = movement;
  throw new WaybillError('CONFLICT', `"${from}" has ${formatQuantity(free)} of "${sku}" free, not ${quantity}.`);
}

/** Books an open movement of any kind. */
export async function carryOut(change: Change, movement: Movement, outcome: Outcome): Promise<Movement> {
  const { moved, toId, reason, blockRest } = outcome;
  const { isCarried } = movement;
  const source = { ...atSource(movement), reason };
  const balance = await sourceOf(change, movement);
  const { receivedOn } = balance;
  const isReserved = movement.kind !== 'PUT_BACK';
  const kind = movement.kind === 'PUT_BACK' ? 'TRANSFER' : movement.kind;
  const rest = toMicros(movement.quantity) - moved;
  const postings: Posting[] = [];
  if (moved > 0) {
    // What is in hand can always be put down.
    if (kind === 'SHIP' || (isReserved && !isCarried)) requireUsable(change, movement.sku, balance);
    const outKind = isCarried && kind !== 'SHIP' ? 'UNLOAD' : kind;
    postings.push({ ...source, kind: outKind, quantity: -moved, reserved: isReserved ? -moved : 0 });
    const inKind = outcome.isLoaded ? 'LOAD' : kind;
    if (toId) postings.push({ ...source, kind: inKind, locationId: toId, quantity: moved, receivedOn });
  }
  if (rest > 0 && isReserved) postings.push({ ...source, kind: 'RELEASE', reserved: -rest });
  if (rest > 0 && blockRest) {
    // Nobody counts a carrier. What is not on it was most likely left in its bin, where a count will settle it.
    const locationId = (isCarried && movement.originId) || movement.fromId;
    postings.push({ ...source, kind: 'BLOCK', quantity: -rest });
    postings.push({ ...source, kind: 'BLOCK', locationId, quantity: rest, blockReason: MISSING, receivedOn });
  }
  await post(change, postings);
  if (isCarried) carrierUnloaded.note(change, [movement.fromId]);
  if (isCarried && rest > 0 && !blockRest) await requestPutBack(change, movement, rest, reason);
  return await rewriteMovement(change, movement, 'MovementExecute', { status: 'EXECUTED', moved, toId, reason });
}

async function destinationOf(change: Change, movement: Movement, to: string, siteId: string): Promise<string> {
  const location = await getEntityByKey(change, locations, to);
  if (location.kind === 'CARRIER') throw new WaybillError('BAD_USER_INPUT', `Give the carrier "${to}" as \`carrier\`.`);
  // A pick or a refill keeps its goods reserved, and nothing is reserved across sites.
  await (movement.kind === 'TRANSFER'
    ? requireReachable(change, siteId, location)
    : requireSite(change, location, siteId));
  return location.id;
}

/** Keeps hold of the goods that a movement has brought to `locationId`, if their way does not end there. */
async function planOnward(
  change: Change,
  movement: Movement,
  quantity: Micros,
  locationId: string,
  toId: string | null,
): Promise<void> {
  const { kind, line, reason } = movement;
  const source = { ...atSource(movement), locationId };
  const documentId = movement.documentId ?? locationId;
  const plan = { source, quantity, documentId, originId: movement.originId ?? movement.fromId };
  if (kind === 'PUT_BACK') await recordPutBack(change, { ...plan, originId: toId, reason });
  else
    await reserve(change, [
      kind === 'PICK'
        ? { ...plan, kind: 'SHIP', toId: locationId === toId ? null : toId, line }
        : { ...plan, kind, toId },
    ]);
}

export async function executeMovement(change: Change, input: z.output<typeof executeMovementInput>): Promise<Movement> {
  let movement = await getOpen(change, input.id);
  const { kind, documentId } = movement;
  if (kind === 'SHIP') throw new WaybillError('BAD_USER_INPUT', 'A SHIP movement is executed by shipping its order.');
  if (input.to && input.carrier) throw new WaybillError('BAD_USER_INPUT', 'Give `to` or `carrier`, and not both.');
  const planned = toMicros(movement.quantity);
  const moved = inItemUnit(await getEntity(change, items, movement.itemId), { quantity: input.quantity ?? planned });
  if (moved > planned) {
    const message = `The movement is for ${movement.quantity}, so ${formatQuantity(moved)} is too much.`;
    throw new WaybillError('CONFLICT', message, { planned: movement.quantity });
  }
  const { siteId } = await getEntity(change, locations, movement.fromId, { includeDeleted: true });
  const goalId = input.to ? await destinationOf(change, movement, input.to, siteId) : movement.toId;
  const carrierId = input.carrier && moved > 0 ? await takeCarrier(change, input.carrier, siteId) : undefined;
  const toId = carrierId ?? goalId;
  if (moved > 0 && !toId) throw new WaybillError('BAD_USER_INPUT', 'These goods have no bin to return to. Give `to`.');
  if (input.serial && input.serial !== movement.serial) {
    if (kind === 'PUT_BACK' || movement.isCarried) {
      throw new WaybillError('CONFLICT', `This movement is of the piece "${movement.serial}", and of no other.`);
    }
    movement = await swapSerial(change, movement, input.serial);
  }

  const executed = await carryOut(change, movement, {
    moved,
    toId,
    isLoaded: carrierId !== undefined,
    reason: input.reason ?? movement.reason,
    blockRest: input.blockRest,
  });
  if (moved > 0 && (carrierId || kind === 'PICK')) await planOnward(change, movement, moved, toId!, goalId);
  if (kind === 'PICK') await markPicking(change, documentId!);
  if (kind === 'PICK' && moved < planned) demandChanged.note(change, [documentId!]);
  // A person's walk books through a carrier. Any other booking is news to it.
  const isPartOfWalk = input.carrier || movement.isCarried;
  if (!isPartOfWalk && (kind === 'PICK' || kind === 'REPLENISH')) planChanged.note(change, [documentId!]);
  return executed;
}

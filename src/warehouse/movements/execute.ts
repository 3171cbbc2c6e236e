import { z } from 'zod';
import { type Change, codeInput, getEntity, getEntityByKey, idInput, WaybillError } from '../../database/index.js';
import { reasonInput, requireStatus } from '../shared/common.js';
import { inItemUnit, items } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { markPicking } from '../orders/orders.js';
import { formatQuantity, type Micros, quantityOrZeroInput, toMicros } from '../shared/quantity.js';
import { balancesOf, type BalanceRow, whyUnusable } from '../stock/balances.js';
import { getMovement, type Movement } from './movements.js';
import { destinationId, resolveSelection, transferFields } from '../stock/operations.js';
import { balanceId, post, type Posting } from '../stock/post.js';
import { atSource, plansFor, release, reserve, rewriteMovement } from './reservations.js';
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

async function getPlanned(change: Change, id: string): Promise<Movement> {
  const movement = await getMovement(change, id);
  requireStatus('The movement', movement.status, ['PLANNED']);
  return movement;
}

export async function cancelMovement(change: Change, input: z.output<typeof cancelMovementInput>): Promise<Movement> {
  return await release(change, await getPlanned(change, input.id), input.reason ?? null);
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
  reason: string | null;
  blockRest?: boolean | null;
}

/** Books a planned movement of any kind. */
export async function carryOut(
  change: Change,
  movement: Movement,
  { moved, toId, reason, blockRest }: Outcome,
): Promise<Movement> {
  const source = { ...atSource(movement), reason };
  const balance = await balancesOf(change).where('balances.id', '=', balanceId(source)).executeTakeFirstOrThrow();
  const { receivedOn } = balance;
  const { kind } = movement;
  const rest = toMicros(movement.quantity) - moved;
  const postings: Posting[] = [];
  if (moved > 0) {
    requireUsable(change, movement.sku, balance);
    postings.push({ ...source, kind, quantity: -moved, reserved: -moved });
    if (toId) postings.push({ ...source, kind, locationId: toId, quantity: moved, receivedOn });
  }
  if (rest > 0) postings.push({ ...source, kind: 'RELEASE', reserved: -rest });
  if (rest > 0 && blockRest) {
    postings.push({ ...source, kind: 'BLOCK', quantity: -rest });
    postings.push({ ...source, kind: 'BLOCK', quantity: rest, blockReason: MISSING, receivedOn });
  }
  await post(change, postings);
  return await rewriteMovement(change, movement, 'MovementExecute', { status: 'EXECUTED', moved, toId, reason });
}

export async function executeMovement(change: Change, input: z.output<typeof executeMovementInput>): Promise<Movement> {
  let movement = await getPlanned(change, input.id);
  if (movement.kind === 'SHIP')
    throw new WaybillError('BAD_USER_INPUT', 'A SHIP movement is executed by shipping its order.');
  const planned = toMicros(movement.quantity);
  const moved = inItemUnit(await getEntity(change, items, movement.itemId), { quantity: input.quantity ?? planned });
  if (moved > planned) {
    const message = `The movement is for ${movement.quantity}, so ${formatQuantity(moved)} is too much.`;
    throw new WaybillError('CONFLICT', message, { planned: movement.quantity });
  }
  const toId = input.to ? (await getEntityByKey(change, locations, input.to)).id : movement.toId!;
  if (input.serial && input.serial !== movement.serial) movement = await swapSerial(change, movement, input.serial);

  const executed = await carryOut(change, movement, {
    moved,
    toId,
    reason: input.reason ?? movement.reason,
    blockRest: input.blockRest,
  });
  if (movement.kind === 'PICK') {
    const { documentId, line } = movement;
    const source = { ...atSource(movement), locationId: toId };
    if (moved > 0) await reserve(change, [{ kind: 'SHIP', source, toId: null, quantity: moved, documentId, line }]);
    await markPicking(change, documentId!);
  }
  return executed;
}

// Books a count's differences.
import type { Change } from '../../database/index.js';
import { groupBy } from '../shared/common.js';
import { stockFreed } from '../shared/follow-ups.js';
import { type Micros, toMicros } from '../shared/quantity.js';
import { MISSING } from '../movements/execute.js';
import { getMovement } from '../movements/movements.js';
import { type Position, positionOf, post, type Posting } from '../stock/post.js';
import { release } from '../movements/reservations.js';
import type { StockCount } from './counts.js';
import { balancesOfPieces } from './found.js';
import { closeCount } from './lifecycle.js';
import { describe, type Tally } from './tally.js';

/** Stock that was not found cannot stay reserved. The newest reservations are cut first. */
async function cutReservations(change: Change, position: Position, excess: Micros): Promise<void> {
  const planned = await change.db
    .selectFrom('movements')
    .select(['id', 'lotId', 'serial'])
    .where('status', '=', 'PLANNED')
    .where('fromId', '=', position.locationId)
    .where('itemId', '=', position.itemId)
    .orderBy('id', 'desc')
    .execute();
  let rest = excess;
  for (const { id, lotId, serial } of planned) {
    if (rest <= 0 || lotId !== position.lotId || serial !== position.serial) continue;
    const movement = await getMovement(change, id);
    await release(change, movement, 'Not found in a count', rest);
    rest -= toMicros(movement.quantity);
  }
}

/**
 * The counted quantity goes first to stock that is blocked for a reason other than being missing, so that a count never
 * frees damaged goods. The rest becomes free stock, including what was blocked as missing.
 */
async function settle(change: Change, { position, booked, counted }: Tally): Promise<Omit<Posting, 'kind'>[]> {
  const postings: Omit<Posting, 'kind'>[] = [];
  let rest = counted;
  for (const balance of booked.filter((row) => row.blockReason !== null)) {
    const kept = balance.blockReason === MISSING ? 0 : Math.min(rest, balance.onHand);
    rest -= kept;
    postings.push({ ...positionOf(balance), quantity: kept - balance.onHand });
  }
  const free = booked.find((row) => row.blockReason === null);
  if (free && free.reserved > rest) await cutReservations(change, position, free.reserved - rest);
  postings.push({ ...position, quantity: rest - (free?.onHand ?? 0), receivedOn: booked[0]?.receivedOn });
  return postings.filter((posting) => posting.quantity !== 0);
}

/** Takes the pieces that were found here out of the locations in which the books have them. A damaged one stays blocked. */
async function withStrayPieces(change: Change, tallies: Tally[]): Promise<Tally[]> {
  const all = new Set(tallies);
  const unexpected = tallies.filter(({ position, booked }) => position.serial !== null && booked.length === 0);
  for (const [itemId, pieces] of groupBy(unexpected, ({ position }) => position.itemId)) {
    const bySerial = new Map(pieces.map((tally) => [tally.position.serial!, tally]));
    for (const balance of await balancesOfPieces(change, itemId, [...bySerial.keys()])) {
      const here = bySerial.get(balance.serial!)!;
      if (balance.locationId === here.position.locationId) continue;
      const blockReason = balance.blockReason === MISSING ? null : balance.blockReason;
      all.delete(here);
      all.add({ position: { ...positionOf(balance), blockReason: null }, booked: [balance], counted: 0 });
      all.add({ ...here, position: { ...here.position, blockReason } });
    }
  }
  return [...all];
}

/** Makes the books of one location, without those below it, agree with what was found there. */
export async function bookCount(
  change: Change,
  count: StockCount,
  tallies: Tally[],
  { reason, ...people }: { reason?: string | null; submittedBy?: string; approvedBy?: string },
): Promise<StockCount> {
  const entry = { kind: 'COUNT', documentId: count.id, reason: reason ?? 'Count' } as const;
  const postings: Posting[] = [];
  for (const each of await withStrayPieces(change, tallies))
    postings.push(...(await settle(change, each)).map((posting) => ({ ...posting, ...entry })));
  await post(change, postings);
  // An order that found too little here may take from this location again.
  stockFreed.note(
    change,
    tallies.map(({ position }) => position.itemId),
  );
  return await closeCount(change, count, 'COMPLETED', {
    ...people,
    lines: JSON.stringify(await describe(change, tallies)),
  });
}

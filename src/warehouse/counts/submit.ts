// The ways in which a count ends: all at once, or recorded line by line and approved if it differs by much.
import { z } from 'zod';
import { type Change, getEntity, idInput, updateEntity, WaybillError } from '../../database/index.js';
import { reasonInput } from '../shared/common.js';
import { bookCount } from './complete.js';
import { getCountable, personOf, type StockCount, stockCounts } from './counts.js';
import {
  catchUp,
  countersOf,
  followMovedPieces,
  forget,
  recountStockCount,
  requireStarted,
  tallyRecorded,
} from './entries.js';
import { countLinesInput, readLines } from './found.js';
import { itemsBeingTaken, movesSince } from './moves.js';
import { getCountPolicy, isBeyondTolerance } from './policy.js';
import { describe, differenceOf, keyOf, skusOf, type Tally, tallyCount } from './tally.js';

export const completeStockCountInput = z
  .object({
    id: idInput,
    lines: countLinesInput.describe('All that was found, blocked or not. What is left out was not there.'),
    reason: reasonInput.nullish(),
  })
  .meta({ title: 'CompleteStockCountInput' });

export const countOutcome = z.enum(['BOOKED', 'AWAITS_APPROVAL', 'STOCK_MOVED', 'BEING_PICKED']).meta({
  title: 'CountOutcome',
  description: 'After STOCK_MOVED or BEING_PICKED, some items have to be counted again. The others stand.',
});

export interface CountVerdict {
  outcome: z.output<typeof countOutcome>;
  /** The items to count again. */
  skus: string[];
  stockCount: StockCount;
}

/** Entries of these kinds correct the books, so they may have mended the very difference that a count found. */
const CORRECTIONS = new Set(['ADJUST', 'COUNT', 'BLOCK']);

/** The shortages that may only be goods in a picker's hands. */
async function shortagesInHand(change: Change, count: StockCount, tallies: Tally[]): Promise<Tally[]> {
  const taken = await itemsBeingTaken(change, count);
  return tallies.filter((tally) => taken.has(tally.position.itemId) && differenceOf(tally) < 0);
}

/** True if some difference is exactly what moved since a moment after the count was ordered. */
async function undoesAMove(change: Change, count: StockCount, tallies: Tally[]): Promise<boolean> {
  const unexplained = new Map(tallies.map((tally) => [keyOf(tally.position), differenceOf(tally)]));
  for (const [key, difference] of unexplained) if (difference === 0) unexplained.delete(key);
  return (await movesSince(change, count, 'createdMark')).some((move) => {
    const rest = (unexplained.get(keyOf(move)) ?? NaN) + move.quantity;
    unexplained.set(keyOf(move), rest);
    return rest === 0;
  });
}

/** Books a count whose lines are all given at once. Like an adjustment, it needs no approval. */
export async function completeStockCount(
  change: Change,
  input: z.output<typeof completeStockCountInput>,
): Promise<StockCount> {
  const count = await getCountable(change, input.id);
  const tallies = await tallyCount(change, count, await readLines(change, count, input.lines, { allowNewLots: true }));
  const isOutdated = count.isStarted
    ? (await movesSince(change, count, 'ledgerMark')).length > 0
    : await undoesAMove(change, count, tallies);
  if (isOutdated) {
    const message = `Stock moved in "${count.location}" while it was counted. Start the count again.`;
    throw new WaybillError('CONFLICT', message, { recount: true });
  }
  if ((await shortagesInHand(change, count, tallies)).length > 0) {
    const message = `Someone is taking goods from "${count.location}". Start the count again when they have finished.`;
    throw new WaybillError('CONFLICT', message, { recount: true });
  }
  return await bookCount(change, count, tallies, { reason: input.reason, submittedBy: personOf(change) });
}

async function verdict(
  change: Change,
  outcome: CountVerdict['outcome'],
  stockCount: StockCount,
  itemIds: string[] = [],
): Promise<CountVerdict> {
  return { outcome, stockCount, skus: [...(await skusOf(change, itemIds)).values()] };
}

/** Books what was recorded, unless some of it is in doubt or needs approval. */
export async function submitStockCount(change: Change, id: string): Promise<CountVerdict> {
  const count = await getCountable(change, id);
  requireStarted(count);
  const moved = await catchUp(change, count);
  if (moved.length > 0) return await verdict(change, 'STOCK_MOVED', count, moved);

  const tallies = await tallyRecorded(change, count);
  const inHand = (await shortagesInHand(change, count, tallies)).map(({ position }) => position);
  if (inHand.length > 0) {
    await forget(change, count, inHand);
    return await verdict(
      change,
      'BEING_PICKED',
      count,
      inHand.map(({ itemId }) => itemId),
    );
  }

  const submittedBy = personOf(change);
  if (!isBeyondTolerance(await getCountPolicy(change), tallies)) {
    return await verdict(change, 'BOOKED', await bookCount(change, count, tallies, { submittedBy }));
  }
  const values = { awaitsApproval: 1, submittedBy, lines: JSON.stringify(await describe(change, tallies)) };
  const waiting = await updateEntity(change, stockCounts, count, values, { action: 'Submit' });
  return await verdict(change, 'AWAITS_APPROVAL', waiting);
}

/** Books the differences that were submitted. Work in the location need not have stopped meanwhile. */
export async function approveStockCount(change: Change, id: string): Promise<CountVerdict> {
  const count = await getEntity(change, stockCounts, id);
  if (!count.awaitsApproval) throw new WaybillError('CONFLICT', 'The count does not wait for approval.');
  if ((await countersOf(change, count)).includes(personOf(change))) {
    throw new WaybillError('CONFLICT', 'Someone who took no part in the count must approve it.');
  }
  await followMovedPieces(change, count);
  const moves = (await movesSince(change, count, 'ledgerMark')).filter(({ serial }) => serial === null);
  const tallies = await tallyRecorded(change, count, moves);
  const inDoubt = [
    ...moves.filter(({ kind }) => CORRECTIONS.has(kind)),
    ...tallies.filter(({ counted }) => counted < 0).map(({ position }) => position),
  ].map(({ itemId }) => itemId);
  if (inDoubt.length > 0) return await verdict(change, 'STOCK_MOVED', await recountStockCount(change, id), inDoubt);
  return await verdict(change, 'BOOKED', await bookCount(change, count, tallies, { approvedBy: personOf(change) }));
}

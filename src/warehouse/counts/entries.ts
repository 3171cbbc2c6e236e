// A count is recorded line by line, so that its size is bounded neither by a request nor by a workflow's history.
import { z } from 'zod';
import {
  batches,
  type Change,
  getEntity,
  idInput,
  type TenantScope,
  updateEntity,
  WaybillError,
} from '../../database/index.js';
import { itemsOfLines } from '../items/items.js';
import { groupBy, requireStatus } from '../shared/common.js';
import { allLinesOf, type CountLine, differs, getCountable, personOf, type StockCount, stockCounts } from './counts.js';
import { balancesOfPieces, countLinesInput, type Found, readLines } from './found.js';
import { lastLedgerEntry, movesSince } from './moves.js';
import { describe, differenceOf, type Tally, tallyCount } from './tally.js';

export const recordStockCountInput = z
  .object({
    id: idInput,
    lines: countLinesInput.describe('They add to what was recorded before.'),
    allowNewLots: z.boolean().nullish().describe('Accepts a lot that its item has never had.'),
  })
  .meta({ title: 'RecordStockCountInput' });

type Goods = Pick<Found, 'itemId' | 'serial'>;

function recordedIn({ db }: TenantScope, { id }: StockCount): Promise<Found[]> {
  const entries = db.selectFrom('countEntries').select(['itemId', 'lotId', 'serial', 'quantity']);
  return entries.where('countId', '=', id).orderBy('sequence').execute();
}

async function addEntries({ db }: Change, count: StockCount, found: Found[], countedBy: string | null): Promise<void> {
  for (const batch of batches(found)) {
    const rows = batch.map(({ itemId, lotId, serial, quantity }) => ({ itemId, lotId, serial, quantity }));
    await db
      .insertInto('countEntries')
      .values(rows.map((row) => ({ ...row, countId: count.id, countedBy })))
      .execute();
  }
}

/** Drops what was recorded of those pieces, and of those items if they have no serial numbers. */
export async function forget({ db }: Change, count: StockCount, goods: Goods[]): Promise<void> {
  for (const [itemId, ofItem] of groupBy(goods, (each) => each.itemId)) {
    const entries = db.deleteFrom('countEntries').where('countId', '=', count.id).where('itemId', '=', itemId);
    const serials = ofItem.flatMap(({ serial }) => serial ?? []);
    if (serials.length === 0) await entries.execute();
    for (const batch of batches(serials)) await entries.where('serial', 'in', batch).execute();
  }
}

/** Notes that counting begins now, and forgets what was recorded before. */
export async function startStockCount(change: Change, id: string): Promise<StockCount> {
  const count = await getCountable(change, id);
  await change.db.deleteFrom('countEntries').where('countId', '=', id).execute();
  const ledgerMark = await lastLedgerEntry(change);
  return await updateEntity(change, stockCounts, count, { ledgerMark }, { action: 'Start' });
}

export function requireStarted({ isStarted }: StockCount): void {
  if (!isStarted) throw new WaybillError('CONFLICT', 'The count has not begun. Call startStockCount first.');
}

async function refuseRepeatedPieces({ db }: Change, count: StockCount, found: Found[]): Promise<void> {
  const pieces = found.filter(({ serial }) => serial !== null);
  for (const [itemId, ofItem] of groupBy(pieces, (piece) => piece.itemId)) {
    for (const batch of batches(ofItem.map(({ serial }) => serial))) {
      const repeated = await db
        .selectFrom('countEntries')
        .select('serial')
        .where((eb) => eb.and({ countId: count.id, itemId }))
        .where('serial', 'in', batch)
        .groupBy('serial')
        .having((eb) => eb.fn.countAll(), '>', 1)
        .executeTakeFirst();
      if (!repeated) continue;
      const message = `The serial number "${repeated.serial}" is counted already.`;
      throw new WaybillError('CONFLICT', message, { repeatedSerial: repeated.serial });
    }
  }
}

export async function recordStockCount(
  change: Change,
  { id, lines, allowNewLots }: z.output<typeof recordStockCountInput>,
): Promise<StockCount> {
  const count = await getCountable(change, id);
  requireStarted(count);
  const found = await readLines(change, count, lines, { allowNewLots: allowNewLots ?? false });
  // A line of 0 says that someone looked for the item, which takes it off the list of what is not counted yet.
  const absent = await itemsOfLines(
    change,
    lines.filter(({ quantity }) => quantity === 0),
  );
  const looks = [...absent.values()].map((item) => ({ itemId: item.id, lotId: null, serial: null, quantity: 0 }));
  await addEntries(change, count, [...found, ...looks], personOf(change));
  await refuseRepeatedPieces(change, count, found);
  return count;
}

export async function tallyRecorded(scope: TenantScope, count: StockCount, more: Found[] = []): Promise<Tally[]> {
  const recorded = (await recordedIn(scope, count)).filter(({ quantity }) => quantity > 0);
  return await tallyCount(scope, count, [...recorded, ...more]);
}

/** A piece that was booked anywhere since counting began has been seen since, so the books are believed about it. */
export async function followMovedPieces(change: Change, count: StockCount): Promise<void> {
  const { db } = change;
  const movedElsewhere = await db
    .selectFrom('countEntries')
    .innerJoin('ledger', (join) =>
      join.onRef('ledger.serial', '=', 'countEntries.serial').onRef('ledger.itemId', '=', 'countEntries.itemId'),
    )
    .select(['ledger.itemId', 'ledger.serial'])
    .where('countId', '=', count.id)
    .where('ledger.quantity', '!=', 0)
    .where('ledger.sequence', '>', db.selectFrom('stockCounts').select('ledgerMark').where('id', '=', count.id))
    .execute();
  const movedHere = (await movesSince(change, count, 'ledgerMark')).filter(({ serial }) => serial !== null);
  const moved: Goods[] = [...movedElsewhere, ...movedHere];
  await forget(change, count, moved);
  for (const [itemId, pieces] of groupBy(moved, (piece) => piece.itemId)) {
    const balances = await balancesOfPieces(change, itemId, [...new Set(pieces.map(({ serial }) => serial!))]);
    const here = balances.filter(({ locationId }) => locationId === count.locationId);
    await addEntries(
      change,
      count,
      here.map((balance) => ({ ...balance, quantity: balance.onHand })),
      null,
    );
  }
}

/** Forgets every item that moved since counting began, and goes on from the present books. Gives those items' ids. */
export async function catchUp(change: Change, count: StockCount): Promise<string[]> {
  await followMovedPieces(change, count);
  const moved = (await movesSince(change, count, 'ledgerMark')).filter(({ serial }) => serial === null);
  await forget(change, count, moved);
  const ledgerMark = await lastLedgerEntry(change);
  await change.db.updateTable('stockCounts').set({ ledgerMark }).where('id', '=', count.id).execute();
  return moved.map(({ itemId }) => itemId);
}

/** Notes that counting goes on now, after a break in which stock may have moved. */
export async function resumeStockCount(change: Change, id: string): Promise<StockCount> {
  const count = await getCountable(change, id);
  requireStarted(count);
  await catchUp(change, count);
  return await updateEntity(change, stockCounts, count, {}, { action: 'Resume' });
}

/** Has the items that differ counted again. What agrees with the books stands. */
export async function recountStockCount(change: Change, id: string): Promise<StockCount> {
  const count = await getEntity(change, stockCounts, id);
  requireStatus('The count', count.status, ['OPEN']);
  requireStarted(count);
  await catchUp(change, count);
  const differing = (await tallyRecorded(change, count)).filter((tally) => differenceOf(tally) !== 0);
  await forget(
    change,
    count,
    differing.map(({ position }) => position),
  );
  const values = { awaitsApproval: 0, submittedBy: null, lines: '[]' };
  return await updateEntity(change, stockCounts, count, values, { action: 'Recount' });
}

/** The lines that differ: as they were submitted, or else as what is recorded stands now. */
export async function differencesOf(scope: TenantScope, count: StockCount): Promise<CountLine[]> {
  const isCounting = count.status === 'OPEN' && count.isStarted && !count.awaitsApproval;
  const lines = isCounting ? await describe(scope, await tallyRecorded(scope, count)) : await allLinesOf(scope, count);
  return lines.filter(differs);
}

/** The ids of the people whose lines are in an open count, and of whoever submitted it. */
export async function countersOf({ db }: TenantScope, { id, submittedBy }: StockCount): Promise<string[]> {
  const rows = await db.selectFrom('countEntries').select('countedBy').distinct().where('countId', '=', id).execute();
  return [...new Set([submittedBy, ...rows.map(({ countedBy }) => countedBy)])].filter((person) => person !== null);
}

/** The ids of the first items, by SKU, that the books have in the location and of which nothing is recorded. */
export async function uncountedItemIds({ db }: TenantScope, count: StockCount, limit: number): Promise<string[]> {
  if (count.status !== 'OPEN') return [];
  const booked = db.selectFrom('balances').select('itemId').where('locationId', '=', count.locationId);
  const recorded = db.selectFrom('countEntries').select('itemId').where('countId', '=', count.id);
  const rows = await db
    .selectFrom('items')
    .select('id')
    .where('id', 'in', count.itemId ? booked.where('itemId', '=', count.itemId) : booked)
    .where((eb) => eb.not(eb.exists(recorded.where('itemId', '=', eb.ref('items.id')))))
    .orderBy('sku')
    .limit(limit)
    .execute();
  return rows.map(({ id }) => id);
}

import { z } from 'zod';
import {
  type Change,
  codeInput,
  findEntities,
  idInput,
  listInput,
  updateEntity,
  WaybillError,
} from '../../database/index.js';
import { MAX_LINES, reasonInput } from '../shared/common.js';
import { inItemUnit, items, itemsOfLines } from '../items/items.js';
import { formatQuantity, type Micros, quantityOrZeroInput, sum, toMicros } from '../shared/quantity.js';
import { piecesOf } from '../stock/arrivals.js';
import { type BalanceRow, balancesOf, inOrderOfUse } from '../stock/balances.js';
import { MISSING } from '../movements/execute.js';
import { lotIdsFor } from '../stock/lots.js';
import { getMovement } from '../movements/movements.js';
import { goodsFields } from '../stock/operations.js';
import { type Position, positionOf, post, type Posting } from '../stock/post.js';
import { release } from '../movements/reservations.js';
import { ofChosenLot } from '../stock/selection.js';
import { type CountLine, getOpenCount, lastChangeOf, type StockCount, stockCounts } from './counts.js';

const lineInput = z
  .object({ sku: codeInput, ...goodsFields, quantity: quantityOrZeroInput })
  .meta({ title: 'CountLineInput' });

export const completeStockCountInput = z
  .object({
    id: idInput,
    lines: listInput(lineInput, MAX_LINES).describe(
      'All that was found, blocked or not. What is left out was not there.',
    ),
    reason: reasonInput.nullish(),
  })
  .meta({ title: 'CompleteStockCountInput' });

type Lines = z.output<typeof lineInput>[];

/** One lot or piece of one item. Its position is that of its free stock. */
interface Tally {
  position: Position;
  booked: BalanceRow[];
  counted: Micros;
}

async function tally(change: Change, count: StockCount, lines: Lines): Promise<Tally[]> {
  const { locationId } = count;
  const query = inOrderOfUse(balancesOf(change)).where('balances.locationId', '=', locationId);
  const booked = await (count.itemId ? query.where('balances.itemId', '=', count.itemId) : query).execute();
  const tallies = new Map<string, Tally>();
  function tallyOf({ itemId, lotId, serial }: Pick<Position, 'itemId' | 'lotId' | 'serial'>): Tally {
    const key = JSON.stringify([itemId, lotId, serial]);
    if (!tallies.has(key))
      tallies.set(key, { position: { itemId, locationId, lotId, serial, blockReason: null }, booked: [], counted: 0 });
    return tallies.get(key)!;
  }
  for (const balance of booked) tallyOf(balance).booked.push(balance);

  const itemsBySku = await itemsOfLines(change, lines);
  for (const line of lines.filter(({ quantity }) => quantity > 0)) {
    const item = itemsBySku.get(line.sku)!;
    if (count.itemId && item.id !== count.itemId) {
      throw new WaybillError('BAD_USER_INPUT', `The count is of "${count.sku}" only, not of "${line.sku}".`);
    }
    for (const { serial, quantity } of piecesOf({ item, serials: line.serials, quantity: inItemUnit(item, line) })) {
      const [known] = ofChosenLot(
        booked.filter((row) => row.itemId === item.id && row.serial === serial),
        line,
      );
      const lotId = known ? known.lotId : (await lotIdsFor(change, [{ ...line, item }]))[0]!;
      tallyOf({ itemId: item.id, lotId, serial }).counted += quantity;
    }
  }
  return [...tallies.values()];
}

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

async function describe(change: Change, tallies: Tally[]): Promise<CountLine[]> {
  const counted = await findEntities(
    change,
    items,
    'id',
    tallies.map(({ position }) => position.itemId),
  );
  const skus = new Map(counted.map((item) => [item.id, item.sku]));
  const lines: CountLine[] = [];
  for (const { position, booked, counted: found } of tallies) {
    const lots = change.db.selectFrom('lots').select(['code as lot', 'expiresOn']).where('id', '=', position.lotId);
    const { lot = null, expiresOn = null } = booked[0] ?? (await lots.executeTakeFirst()) ?? {};
    const expected = sum(booked.map((balance) => balance.onHand));
    lines.push({
      sku: skus.get(position.itemId)!,
      lot,
      expiresOn,
      serial: position.serial,
      expected: formatQuantity(expected),
      counted: formatQuantity(found),
      difference: formatQuantity(found - expected),
    });
  }
  return lines;
}

/** Makes the books of one location, without those below it, agree with what was found there. */
export async function completeStockCount(
  change: Change,
  input: z.output<typeof completeStockCountInput>,
): Promise<StockCount> {
  const count = await getOpenCount(change, input.id);
  const { ledgerMark } = await change.db
    .selectFrom('stockCounts')
    .select('ledgerMark')
    .where('id', '=', count.id)
    .executeTakeFirstOrThrow();
  if (ledgerMark !== null && ledgerMark !== (await lastChangeOf(change, count))) {
    const message = `Stock moved in "${count.location}" while it was counted. Start the count again.`;
    throw new WaybillError('CONFLICT', message, { recount: true });
  }
  const tallies = await tally(change, count, input.lines);
  const entry = { kind: 'COUNT', documentId: count.id, reason: input.reason ?? 'Count' } as const;
  const postings: Posting[] = [];
  for (const each of tallies)
    postings.push(...(await settle(change, each)).map((posting) => ({ ...posting, ...entry })));
  await post(change, postings);
  const lines = JSON.stringify(await describe(change, tallies));
  return await updateEntity(change, stockCounts, count, { status: 'COMPLETED', lines }, { action: 'Complete' });
}

// Turns the lines that a person reports into lots and pieces.
import { z } from 'zod';
import { batches, type Change, codeInput, listInput, WaybillError } from '../../database/index.js';
import { inItemUnit, type Item, itemsOfLines } from '../items/items.js';
import { MAX_LINES } from '../shared/common.js';
import { type Micros, quantityOrZeroInput } from '../shared/quantity.js';
import { piecesOf } from '../stock/arrivals.js';
import { type BalanceRow, balancesOf, inOrderOfUse } from '../stock/balances.js';
import { lotIdsFor } from '../stock/lots.js';
import { goodsFields } from '../stock/operations.js';
import type { Position } from '../stock/post.js';
import { ofChosenLot } from '../stock/selection.js';
import type { StockCount } from './counts.js';

const lineInput = z
  .object({ sku: codeInput, ...goodsFields, quantity: quantityOrZeroInput })
  .meta({ title: 'CountLineInput' });
export const countLinesInput = listInput(lineInput, MAX_LINES);

/** A quantity of one lot or piece of one item. */
export interface Found extends Pick<Position, 'itemId' | 'lotId' | 'serial'> {
  quantity: Micros;
}

type Line = z.output<typeof lineInput>;

/** The balances of those pieces, in whichever location they are booked. */
export async function balancesOfPieces(change: Change, itemId: string, serials: string[]): Promise<BalanceRow[]> {
  const rows: BalanceRow[] = [];
  for (const batch of batches(serials)) {
    const pieces = balancesOf(change).where('balances.itemId', '=', itemId).where('balances.serial', 'in', batch);
    rows.push(...(await pieces.execute()));
  }
  return rows;
}

/** A lot that the item has never had is more often mistyped than new. */
async function requireKnownLot({ db }: Change, item: Item, lot: string): Promise<void> {
  const lots = db.selectFrom('lots').select('code').where('itemId', '=', item.id);
  const alike = await lots.where((eb) => eb(eb.fn('lower', ['code']), '=', eb.fn('lower', [eb.val(lot)]))).execute();
  if (alike.some(({ code }) => code === lot)) return;
  const similarLot = alike[0]?.code;
  const hint = similarLot ? `Did you mean "${similarLot}"?` : 'Set allowNewLots if it is new.';
  throw new WaybillError('BAD_USER_INPUT', `"${item.sku}" has no lot "${lot}". ${hint}`, { newLot: lot, similarLot });
}

async function readLine(change: Change, count: StockCount, item: Item, line: Line, allowNewLots: boolean) {
  const pieces = piecesOf({ item, serials: line.serials, quantity: inItemUnit(item, line) });
  const booked = item.tracksSerials
    ? await balancesOfPieces(change, item.id, line.serials!)
    : await inOrderOfUse(balancesOf(change))
        .where('balances.itemId', '=', item.id)
        .where('balances.locationId', '=', count.locationId)
        .execute();
  const found: Found[] = [];
  let namedLotId: string | null | undefined;
  for (const piece of pieces) {
    const [known] = ofChosenLot(
      booked.filter(({ serial }) => serial === piece.serial),
      line,
    );
    if (!known && namedLotId === undefined) {
      if (line.lot && !allowNewLots) await requireKnownLot(change, item, line.lot);
      [namedLotId] = await lotIdsFor(change, [{ ...line, item }]);
    }
    found.push({ ...piece, itemId: item.id, lotId: known ? known.lotId : namedLotId! });
  }
  return found;
}

/** A line that names no lot is of the only one that the location has. A lot that is new is made. */
export async function readLines(
  change: Change,
  count: StockCount,
  lines: Line[],
  { allowNewLots }: { allowNewLots: boolean },
): Promise<Found[]> {
  const itemsBySku = await itemsOfLines(change, lines);
  const found: Found[] = [];
  for (const line of lines.filter(({ quantity }) => quantity > 0)) {
    const item = itemsBySku.get(line.sku)!;
    if (count.itemId && item.id !== count.itemId) {
      throw new WaybillError('BAD_USER_INPUT', `The count is of "${count.sku}" only, not of "${line.sku}".`);
    }
    found.push(...(await readLine(change, count, item, line, allowNewLots)));
  }
  return found;
}

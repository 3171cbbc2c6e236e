import { batches, codeInput, parseInput, recordEvent, WaybillError } from '../../database/index.js';
import { groupBy } from '../shared/common.js';
import { locations } from '../locations/locations.js';
import { formatQuantity, sum } from '../shared/quantity.js';
import { type Arrival, postArrivals } from '../stock/arrivals.js';
import { type BalanceRow, balancesOf } from '../stock/balances.js';
import { findLot, updateLot, updateLotInput } from '../stock/lots.js';
import { positionOf, post } from '../stock/post.js';
import { addRefusal, EXISTING_STOCK, findItems, findNamed, type Load, lookUp } from './loader.js';
import { quantityReader } from './quantities.js';
import { MAX_LISTED_PROBLEMS, quote } from './table/problems.js';

const REASON = 'Import';

interface StockRow extends Arrival {
  row: number;
  lotBlockReason: string | undefined;
}

/** The rows for a place that holds their item and lot already. */
interface Overlap {
  balance: BalanceRow;
  rows: StockRow[];
}

function hasFittingCodes(load: Load, { row, values }: Load['rows'][number]): boolean {
  for (const column of ['lot', 'serial', 'block_reason']) {
    try {
      if (values[column] !== undefined) parseInput(codeInput, values[column]);
    } catch (error) {
      addRefusal(load, error, row, column);
      return false;
    }
  }
  return true;
}

/** The rows of each item stay together, so that no refill is ordered for a bin whose own row is still to come. */
async function resolveRows(load: Load): Promise<StockRow[]> {
  const knownItems = await findItems(load);
  const quantityOf = quantityReader(load, knownItems.values());
  const lotMayBeSerial = /serial|^lot_id$/i.test(load.mapping.lot ?? '');
  const knownLocations = await findNamed(load, locations, 'location');
  const rows = load.rows.flatMap((tableRow): StockRow[] => {
    const item = lookUp(load, knownItems, tableRow, 'sku', 'item');
    const location = lookUp(load, knownLocations, tableRow, 'location', 'location');
    const quantity = quantityOf(tableRow, item);
    if (!hasFittingCodes(load, tableRow) || !item || !location || quantity === undefined) return [];
    const { values } = tableRow;
    const isSerial = lotMayBeSerial && item.tracksSerials && values.serial === undefined;
    const [lot, serial] = isSerial ? [undefined, values.lot] : [values.lot, values.serial];
    const { expires_on: expiresOn, block_reason: blockReason, lot_block_reason: lotBlockReason } = values;
    const serials = serial === undefined ? undefined : [serial];
    const arrival = { item, locationId: location.id, quantity, lot, expiresOn, serials, blockReason };
    return [{ row: tableRow.row, ...arrival, lotBlockReason }];
  });
  return [...groupBy(rows, ({ item }) => item).values()].flat();
}

function placeKey(
  place: Pick<Arrival, 'locationId' | 'lot' | 'expiresOn' | 'blockReason'>,
  itemId: string,
  serial?: string | null,
): string {
  const { locationId, lot, expiresOn, blockReason } = place;
  return [itemId, locationId, lot, lot ? '' : expiresOn, serial, blockReason].join('\n');
}

async function findOverlaps({ change }: Load, rows: StockRow[]): Promise<Overlap[]> {
  const overlaps: Overlap[] = [];
  for (const batch of batches([...groupBy(rows, ({ item }) => item.id)])) {
    const itemIds = batch.map(([itemId]) => itemId);
    const balances = await balancesOf(change).where('balances.itemId', 'in', itemIds).execute();
    if (balances.length === 0) continue;
    const byPlace = groupBy(
      batch.flatMap(([, ofItem]) => ofItem),
      (row) => placeKey(row, row.item.id, row.serials?.[0]),
    );
    for (const balance of balances) {
      const found = byPlace.get(placeKey(balance, balance.itemId, balance.serial));
      if (found) overlaps.push({ balance, rows: found });
    }
  }
  return overlaps;
}

function columnAtFault({ message }: WaybillError): string {
  const unquoted = message.replaceAll(/".*?"/g, '');
  if (unquoted.includes('expir')) return 'expires_on';
  if (unquoted.includes('serial')) return 'serial';
  return unquoted.includes('needs a lot') ? 'lot' : 'quantity';
}

/** The warehouse refuses a batch as a whole and before it books any of it, so halving finds the rows at fault. */
async function book(load: Load, rows: StockRow[], kind: 'RECEIVE' | 'ADJUST'): Promise<void> {
  if (rows.length === 0 || load.problems.count > MAX_LISTED_PROBLEMS) return;
  try {
    await postArrivals(load.change, rows, { kind, reason: REASON });
  } catch (error) {
    if (!(error instanceof WaybillError)) throw error;
    if (rows.length === 1) return addRefusal(load, error, rows[0]!.row, columnAtFault(error));
    const half = Math.ceil(rows.length / 2);
    await book(load, rows.slice(0, half), kind);
    await book(load, rows.slice(half), kind);
  }
}

function differenceOf({ balance, rows }: Overlap): number {
  return sum(rows.map(({ quantity }) => quantity)) - balance.onHand;
}

function checkExpiry({ problems }: Load, { balance, rows }: Overlap): void {
  for (const { row, expiresOn } of rows) {
    if (!expiresOn || expiresOn === balance.expiresOn) continue;
    const expiry = balance.expiresOn === null ? 'has no expiry date' : `expires on ${balance.expiresOn}`;
    problems.add({ row, column: 'expires_on', message: `The lot ${quote(balance.lot!)} ${expiry}, not ${expiresOn}.` });
  }
}

async function replace(load: Load, overlap: Overlap): Promise<void> {
  const { balance, rows } = overlap;
  const first = rows[0]!;
  const quantity = differenceOf(overlap);
  checkExpiry(load, overlap);
  load.counts[quantity === 0 ? 'unchanged' : 'updated'] += rows.length;
  if (quantity > 0) await book(load, [{ ...first, quantity }], 'ADJUST');
  else if (balance.onHand + quantity < balance.reserved) {
    const message = `${formatQuantity(balance.reserved)} are reserved there, so the quantity cannot be less.`;
    load.problems.add({ row: first.row, column: 'quantity', message });
  } else if (balance.serial !== null && quantity !== 0 && balance.onHand + quantity !== 0) {
    load.problems.add({ row: first.row, column: 'quantity', message: 'The quantity of a serial number is 0 or 1.' });
  } else if (quantity < 0)
    await post(load.change, [{ ...positionOf(balance), kind: 'ADJUST', quantity, reason: REASON }]);
  load.advance(rows.length);
}

function refuseOverlap({ problems }: Load, { balance, rows }: Overlap): void {
  const { row, item } = rows[0]!;
  const held = `${quote(balance.location)} holds ${formatQuantity(balance.onHand)} of ${quote(item.sku)} already`;
  const message = `${held}, and the row could add to that or replace it.`;
  problems.add({ row, column: 'quantity', message, option: { name: 'existing', choices: [...EXISTING_STOCK] } });
}

/** Blocks the lots that the rows say are blocked, wherever they are. */
async function blockLots(load: Load, rows: StockRow[]): Promise<void> {
  const column = 'lot_block_reason';
  const blocked = rows.filter(({ lotBlockReason }) => lotBlockReason !== undefined);
  for (const [first, ...others] of groupBy(blocked, ({ item, lot }) => `${item.id} ${lot}`).values()) {
    const { row, item, lot, lotBlockReason: blockReason } = first!;
    const other = others.find(({ lotBlockReason }) => lotBlockReason !== blockReason);
    if (other) load.problems.add({ row: other.row, column, message: 'An earlier row gives the lot another reason.' });
    try {
      if (lot == null) throw new WaybillError('BAD_USER_INPUT', 'The row has no lot to block.');
      if ((await findLot(load.change, item.sku, lot))?.blockReason === blockReason) continue;
      await updateLot(load.change, parseInput(updateLotInput, { sku: item.sku, lot, blockReason }));
      load.notes.add('the lot is now blocked wherever it is.', row);
    } catch (error) {
      addRefusal(load, error, row, column);
    }
  }
}

/** Books each row into its location. Whether a row adds to stock that is there or replaces it is never guessed. */
export async function loadStock(load: Load): Promise<void> {
  const { change, counts, existing } = load;
  const rows = await resolveRows(load);
  const overlaps = await findOverlaps(load, rows);
  const overlapping = new Set(overlaps.flatMap((overlap) => overlap.rows));
  const isRepeat =
    rows.every((row) => overlapping.has(row) || row.quantity === 0) &&
    overlaps.every((each) => differenceOf(each) === 0);

  for (const overlap of existing === 'add' ? [] : overlaps) {
    if (existing === 'replace' || isRepeat) await replace(load, overlap);
    else refuseOverlap(load, overlap);
  }
  if (isRepeat && !existing && overlaps.length > 0) {
    load.notes.add('The warehouse holds exactly this stock. To book it a second time, use --existing add.');
  }

  for (const batch of batches(existing === 'add' ? rows : rows.filter((row) => !overlapping.has(row)))) {
    for (const row of batch) counts[row.quantity === 0 ? 'unchanged' : overlapping.has(row) ? 'updated' : 'created']++;
    await book(
      load,
      batch.filter(({ quantity }) => quantity > 0),
      'RECEIVE',
    );
    load.advance(batch.length);
  }
  if (load.problems.count === 0) await blockLots(load, rows);
  if (load.problems.count > MAX_LISTED_PROBLEMS) load.notes.add('With so many errors, not every lot was checked.');
  if (counts.created + counts.updated > 0)
    await recordEvent(change, { type: 'StockImport', entityId: null, after: counts });
}

import { type TenantScope, WaybillError } from '../../database/index.js';
import type { Item } from '../items/items.js';
import type { Location } from '../locations/locations.js';
import { formatQuantity, type Micros, sum } from '../shared/quantity.js';
import { piecesOf } from './arrivals.js';
import { type BalanceRow, balancesOf, inOrderOfUse, type Portion, takeUnreserved } from './balances.js';
import type { LotChoice } from './lots.js';

/** Stock that a person has in front of them. */
export interface Selection extends LotChoice {
  item: Item;
  location: Location;
  quantity: Micros;
  serials?: string[] | null;
  /** Selects the stock that is blocked for this reason, and not the free stock. */
  blockReason?: string | null;
}

/**
 * The balances of one item in one location that match a lot and an expiry date. If several lots match, it throws and
 * does not guess.
 */
export function ofChosenLot(rows: BalanceRow[], { lot, expiresOn }: LotChoice): BalanceRow[] {
  const matching = rows.filter((row) => (!lot || row.lot === lot) && (!expiresOn || row.expiresOn === expiresOn));
  if (new Set(matching.map((row) => row.lotId)).size <= 1) return matching;
  const unnamed = matching.filter((row) => row.lot === null && (expiresOn || row.lotId === null));
  if (unnamed.length > 0) return unnamed;
  const names = [...new Set(matching.map((row) => row.lot ?? `expiring ${row.expiresOn}`))].slice(0, 10).join(', ');
  throw new WaybillError('BAD_USER_INPUT', `"${matching[0]!.location}" holds several lots (${names}). Say which.`);
}

/** All of a selection from the unreserved stock in exactly that location, or CONFLICT. */
export async function selectStock(scope: TenantScope, selection: Selection): Promise<Portion[]> {
  const { item, location, quantity, lot, blockReason = null } = selection;
  const serials = new Set(piecesOf(selection).map((piece) => piece.serial));
  const all = await inOrderOfUse(balancesOf(scope))
    .where('balances.itemId', '=', item.id)
    .where('balances.locationId', '=', location.id)
    .execute();
  const candidates = all.filter((row) => row.blockReason === blockReason && serials.has(row.serial));
  const takesEverything = !lot && !selection.expiresOn && sum(candidates.map((row) => row.onHand)) === quantity;
  const rows = takesEverything ? candidates : ofChosenLot(candidates, selection);
  const reserved = sum(rows.map((row) => row.reserved));
  const portions = takeUnreserved(rows, quantity);
  const found = sum(portions.map((portion) => portion.quantity));
  if (found === quantity) return portions;

  const what = `"${item.sku}"${lot ? `, lot "${lot}",` : ''}${item.tracksSerials ? ' with those serial numbers' : ''}`;
  const state = blockReason === null ? 'free' : `blocked as "${blockReason}"`;
  const others = reserved ? ` Another ${formatQuantity(reserved)} is reserved.` : '';
  const message = `"${location.code}" has ${formatQuantity(found)} of ${what} ${state}, not ${formatQuantity(quantity)}.${others}`;
  throw new WaybillError('CONFLICT', message, { available: formatQuantity(found) });
}

import { type Change, codeInput, listInput } from '../../database/index.js';
import { MAX_LINES } from '../shared/common.js';
import type { Item } from '../items/items.js';
import { formatQuantity, type Micros, ONE } from '../shared/quantity.js';
import { type LotChoice, lotIdsFor, refusalAt } from './lots.js';
import { post, type Posting } from './post.js';

export const serialsInput = listInput(codeInput, MAX_LINES)
  .refine((serials) => new Set(serials).size === serials.length, 'must all differ')
  .nullish()
  .describe('One for each piece, for an item that tracks serial numbers.');

/** Stock that comes into the warehouse. */
export interface Arrival extends LotChoice {
  item: Item;
  locationId: string;
  /** In the item's own unit. */
  quantity: Micros;
  serials?: string[] | null;
  blockReason?: string | null;
}

/** A quantity as the ledger holds it: whole, or a piece for each serial number. */
export function piecesOf(
  { item, quantity, serials }: Pick<Arrival, 'item' | 'quantity' | 'serials'>,
  index = 0,
): { serial: string | null; quantity: Micros }[] {
  const count = serials?.length ?? 0;
  if (!item.tracksSerials) {
    if (count > 0) throw refusalAt(index, 'BAD_USER_INPUT', `The item "${item.sku}" does not track serial numbers.`);
    return [{ serial: null, quantity }];
  }
  if (count * ONE !== quantity) {
    const needed = `${formatQuantity(quantity)} of "${item.sku}" need as many serial numbers`;
    throw refusalAt(index, 'BAD_USER_INPUT', `${needed}, not ${count}.`);
  }
  return (serials ?? []).map((serial) => ({ serial, quantity: ONE }));
}

/**
 * Books any number of arrivals in a few statements for each 500, and raises no event. The error for a faulty one has
 * its place in the list as `details.index`.
 */
export async function postArrivals(
  change: Change,
  arrivals: Arrival[],
  entry: Pick<Posting, 'kind' | 'documentId' | 'reason'> = { kind: 'RECEIVE' },
): Promise<void> {
  const lotIds = await lotIdsFor(change, arrivals);
  const postings = arrivals.flatMap((arrival, index) => {
    const { item, locationId, blockReason = null } = arrival;
    const position = { itemId: item.id, locationId, lotId: lotIds[index] ?? null, blockReason };
    return piecesOf(arrival, index).map((piece) => ({ ...entry, ...position, ...piece }));
  });
  await post(change, postings);
}

import { sql } from 'kysely';
import { z } from 'zod';
import {
  batches,
  type Change,
  codeInput,
  getEntitiesByKey,
  idInput,
  listInput,
  type TenantScope,
} from '../../database/index.js';
import { locations } from '../locations/locations.js';
import { availableBalances, type BalanceQuery } from '../stock/balances.js';

export const allocateInput = z
  .object({
    id: idInput,
    excludeLocations: listInput(codeInput, 500)
      .nullish()
      .describe('Codes of locations to take nothing from, nor from anything below them.'),
  })
  .meta({ title: 'AllocateInput' });

export async function excludedIds(
  change: Change,
  { excludeLocations }: z.output<typeof allocateInput>,
): Promise<string[]> {
  return [...(await getEntitiesByKey(change, locations, excludeLocations ?? [])).values()].map(
    (location) => location.id,
  );
}

export function allocatableBalances(scope: TenantScope, itemId: string): BalanceQuery {
  return availableBalances(scope, itemId).where('locations.allocatable', '=', 1);
}

/**
 * For each document, the locations where it found less of the item than the books have. One is trusted again once it
 * has been counted, or more of the item has been booked into it.
 */
async function shortLocations({ db }: TenantScope, itemId: string, documentIds: string[]): Promise<Set<string>> {
  const short = new Set<string>();
  for (const batch of batches(documentIds)) {
    const rows = await db
      .selectFrom('movements as short')
      .select(['documentId', 'fromId'])
      .where('documentId', 'in', batch)
      .where('itemId', '=', itemId)
      .where(sql<boolean>`short.status = 'EXECUTED' and short.moved < short.quantity`)
      .where(
        sql<boolean>`not exists (select 1 from stock_counts where location_id = short.from_id and status = 'COMPLETED'
          and completed_at >= short.closed_at and coalesce(item_id, short.item_id) = short.item_id)`,
      )
      .where(
        sql<boolean>`not exists (select 1 from ledger
          where location_id = short.from_id and item_id = short.item_id and quantity > 0 and block_reason is null
            and sequence > (select max(sequence) from ledger as own
              where own.document_id = short.document_id and own.movement_id = short.id))`,
      )
      .execute();
    for (const { documentId, fromId } of rows) short.add(`${documentId} ${fromId}`);
  }
  return short;
}

interface Taker {
  documentId: string;
  siteId: string;
  excludedIds: string[];
}

/** Gives the test of whether one of these documents may take the item from a location. */
export async function sourceTest(
  scope: TenantScope,
  itemId: string,
  documentIds: string[],
): Promise<(taker: Taker, source: { locationId: string; siteId: string; path: string }) => boolean> {
  const short = await shortLocations(scope, itemId, documentIds);
  return (taker, { locationId, siteId, path }) =>
    siteId === taker.siteId &&
    !short.has(`${taker.documentId} ${locationId}`) &&
    !taker.excludedIds.some((id) => path.includes(id));
}

// What happened to a location's stock while it was counted.
import type { Selectable } from 'kysely';
import type { Tables, TenantScope } from '../../database/index.js';
import type { StockCount } from './counts.js';

export type Move = Pick<Selectable<Tables['ledger']>, 'kind' | 'itemId' | 'lotId' | 'serial' | 'quantity'>;

export async function lastLedgerEntry({ db }: TenantScope): Promise<number> {
  const last = db.selectFrom('ledger').select((eb) => eb.fn.max('sequence').as('sequence'));
  return (await last.executeTakeFirst())?.sequence ?? 0;
}

/** The changes to what the count is about since one of its marks, newest first. */
export async function movesSince(
  { db }: TenantScope,
  { id, locationId, itemId }: StockCount,
  mark: 'createdMark' | 'ledgerMark',
): Promise<Move[]> {
  const moves = db
    .selectFrom('ledger')
    .select(['kind', 'itemId', 'lotId', 'serial', 'quantity'])
    .where('locationId', '=', locationId)
    .where('sequence', '>', db.selectFrom('stockCounts').select(mark).where('id', '=', id))
    .where('quantity', '!=', 0)
    .orderBy('sequence', 'desc');
  return await (itemId ? moves.where('itemId', '=', itemId) : moves).execute();
}

/** The items that someone has begun to take from the location, and has not booked yet. */
export async function itemsBeingTaken({ db }: TenantScope, { locationId }: StockCount): Promise<Set<string>> {
  const begun = await db
    .selectFrom('movements')
    .select('itemId')
    .where('status', '=', 'PLANNED')
    .where('fromId', '=', locationId)
    .where('startedAt', 'is not', null)
    .execute();
  return new Set(begun.map(({ itemId }) => itemId));
}

import { sql } from 'kysely';
import { type Change, WaybillError } from '../../database/index.js';

export const MAX_CAPACITY = 10_000;

/** How many containers stand directly in a row of `locations`. Those inside another container take no room. */
export const CONTAINERS_HELD = sql<number>`(select count(*) from locations as held
  where held.parent_id = locations.id and held.kind = 'CONTAINER' and held.deleted_at is null)`;

/** Throws if the location has no room for one more container. */
export async function requireRoom({ db }: Change, id: string | null): Promise<void> {
  if (id === null) return;
  const full = await db
    .selectFrom('locations')
    .select(['code', 'capacity'])
    .where('id', '=', id)
    .where('capacity', 'is not', null)
    .where('capacity', '<=', CONTAINERS_HELD)
    .executeTakeFirst();
  if (!full) return;
  const room = full.capacity === 1 ? '1 container' : `${full.capacity} containers`;
  throw new WaybillError('CONFLICT', `"${full.code}" is full: it has room for ${room}.`, { full: true });
}

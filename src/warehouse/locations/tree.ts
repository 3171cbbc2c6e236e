import { type RawBuilder, sql } from 'kysely';
import { batches, type Change, type Condition, type Queries, type Tables, WaybillError } from '../../database/index.js';
import { locationChanged } from '../shared/follow-ups.js';

const MAX_DEPTH = 12;
/** Sorts after every walking order. */
const NO_WALK_ORDER = '9'.repeat(10);

const PLACEMENT = ['siteId', 'path', 'walk', 'allocatable', 'feedsRefills'] as const;

type Row = Tables['locations'];
export type Placement = Pick<Row, (typeof PLACEMENT)[number]>;
type Own = Pick<Row, 'id' | 'code' | 'kind' | 'walkOrder' | 'role' | 'siteId'>;

/** So that A-2 sorts before A-10. */
function naturalOrder(code: string): string {
  return code.replaceAll(/\d+/g, (digits) => {
    const number = digits.replace(/^0+/, '');
    return `${String(number.length).padStart(2, '0')}${number}`;
  });
}

/**
 * What a location takes from its ancestors. `path` is their ids and its own, each ending in a slash. `walk` sorts by
 * the nearest walking order, then by code; a container with no order of its own is reached at its parent.
 */
export function placementOf(own: Own, parent: Placement | undefined): Placement {
  const path = `${parent?.path ?? ''}${own.id}/`;
  if (path.split('/').length - 1 > MAX_DEPTH) {
    throw new WaybillError('BAD_USER_INPUT', `Locations may be nested at most ${MAX_DEPTH} levels deep.`);
  }
  const inherited = own.kind === 'CONTAINER' ? parent?.walk.slice(0, 400) : parent?.walk.slice(0, NO_WALK_ORDER.length);
  const order = own.walkOrder === null ? (inherited ?? NO_WALK_ORDER) : String(own.walkOrder).padStart(10, '0');
  const holdsFreeStock = (own.kind === 'AREA' || own.kind === 'BIN' || own.kind === 'CONTAINER') && own.role !== 'HOLD';
  return {
    siteId: parent?.siteId ?? own.siteId,
    path,
    walk: `${order} ${naturalOrder(own.code)}`,
    allocatable: Number(holdsFreeStock && own.role === 'PICK_FACE' && parent?.allocatable !== 0),
    feedsRefills: Number(holdsFreeStock && parent?.feedsRefills !== 0),
  };
}

/** True where a `path` column is that of the location or of one below it. `path` may be a value or a column. */
export function isWithin(column: string, path: string | RawBuilder<unknown>): RawBuilder<boolean> {
  return sql`(${sql.ref(column)} >= ${path} and ${sql.ref(column)} < (${path} || '~'))`;
}

/** True for a row of `locations` that holds neither stock nor another location. */
export const IS_EMPTY = sql<boolean>`(not exists (select 1 from balances where location_id = locations.id)
  and not exists (select 1 from locations as child where child.parent_id = locations.id and child.deleted_at is null))`;

/** A filter on a column of location ids. */
export function withinCondition(column: string): Condition {
  return {
    description: 'Is at the location with this code, or anywhere below it.',
    build: ({ caller }, code) => sql`${sql.ref(`listed.${column}`)} in (
      select below.id from locations as top join locations as below on ${isWithin('below.path', sql.ref('top.path'))}
      where top.tenant_id = ${caller.tenantId} and top.code = ${code} and top.deleted_at is null)`,
  };
}

export async function readPlacement({ db }: Change, id: string | null): Promise<Placement | undefined> {
  if (id === null) return undefined;
  return await db.selectFrom('locations').select(PLACEMENT).where('id', '=', id).executeTakeFirst();
}

/** Stores a location's new placement, and brings everything below it into line. */
export async function replace(change: Change, id: string, placement: Placement): Promise<void> {
  const { db } = change;
  const old = (await readPlacement(change, id))!;
  const isSame = (left: Placement, right: Placement): boolean => PLACEMENT.every((key) => left[key] === right[key]);
  if (isSame(old, placement)) return;
  locationChanged.note(change, [id]);
  const rows = await db.selectFrom('locations').selectAll().where(isWithin('path', old.path)).orderBy('path').execute();
  const placements = new Map<string | null, Placement>();
  for (const row of rows) {
    const next = row.id === id ? placement : placementOf(row, placements.get(row.parentId));
    placements.set(row.id, next);
    if (!isSame(row, next)) await db.updateTable('locations').set(next).where('id', '=', row.id).execute();
  }
}

export async function areEmpty({ db }: Queries, ids: readonly string[]): Promise<boolean[]> {
  const empty = new Set<string>();
  for (const batch of batches(ids)) {
    const rows = await db.selectFrom('locations').select('id').where('id', 'in', batch).where(IS_EMPTY).execute();
    for (const { id } of rows) empty.add(id);
  }
  return ids.map((id) => empty.has(id));
}

export async function countChildren({ db }: Queries, ids: readonly string[]): Promise<number[]> {
  const counts = new Map<string | null, number>();
  for (const batch of batches(ids)) {
    const rows = await db
      .selectFrom('locations')
      .select(['parentId', sql<number>`count(*)`.as('count')])
      .where('parentId', 'in', batch)
      .where('deletedAt', 'is', null)
      .groupBy('parentId')
      .execute();
    for (const { parentId, count } of rows) counts.set(parentId, count);
  }
  return ids.map((id) => counts.get(id) ?? 0);
}

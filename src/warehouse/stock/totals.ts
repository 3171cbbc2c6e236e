import { type RawBuilder, sql } from 'kysely';
import { batches, findEntities, getEntityByKey, notFound, type TenantScope } from '../../database/index.js';
import { items } from '../items/items.js';
import { locations, STAGING_CODE } from '../locations/locations.js';
import { isWithin } from '../locations/tree.js';
import { formatQuantity } from '../shared/quantity.js';
import { IS_BLOCKED, isExpired, isUsable } from './balances.js';

/** `onHand` is the sum of the next four. `allocatable` is a part of `available`. */
export interface Stock {
  onHand: string;
  reserved: string;
  available: string;
  blocked: string;
  expired: string;
  allocatable: string;
}

export interface ItemStock extends Stock {
  itemId: string;
  sku: string;
}

const NO_STOCK: Stock = { onHand: '0', reserved: '0', available: '0', blocked: '0', expired: '0', allocatable: '0' };

/** As text, since the sum of many balances can be more than a JavaScript number holds exactly. */
const total = (value: RawBuilder<unknown>): RawBuilder<string> => sql`cast(sum(${value}) as text)`;
const unreservedIf = (test: RawBuilder<unknown>): RawBuilder<string> =>
  total(sql`case when ${test} then balances.on_hand - balances.reserved else 0 end`);

function sums(scope: TenantScope) {
  return scope.db
    .selectFrom('balances')
    .innerJoin('locations', 'locations.id', 'balances.locationId')
    .leftJoin('lots', 'lots.id', 'balances.lotId')
    .select([
      total(sql`balances.on_hand`).as('onHand'),
      total(sql`balances.reserved`).as('reserved'),
      unreservedIf(isUsable(scope)).as('available'),
      unreservedIf(IS_BLOCKED).as('blocked'),
      unreservedIf(sql`not ${IS_BLOCKED} and ${isExpired(scope)}`).as('expired'),
      unreservedIf(sql`locations.allocatable = 1 and ${isUsable(scope)}`).as('allocatable'),
    ]);
}

function sumsWithin(scope: TenantScope, locationIds: readonly string[]) {
  return sums(scope)
    .innerJoin('locations as top', (join) => join.on(isWithin('locations.path', sql.ref('top.path'))))
    .where('top.id', 'in', locationIds);
}

function stockOf(row: Stock | undefined): Stock {
  if (!row) return NO_STOCK;
  const entries = Object.keys(NO_STOCK).map((name) => [name, formatQuantity(row[name as keyof Stock])]);
  return Object.fromEntries(entries) as Stock;
}

/** For each of the caller's items or lots, its stock in a location and all below it, or in the whole warehouse. */
export async function stockBy(
  scope: TenantScope,
  column: 'itemId' | 'lotId',
  ids: readonly string[],
  locationId?: string,
): Promise<Stock[]> {
  const rows = new Map<string | null, Stock>();
  for (const batch of batches([...new Set(ids)])) {
    let query = sums(scope).select(`balances.${column} as key`).where(`balances.${column}`, 'in', batch);
    if (locationId) {
      // Looked up for each of the item's balances, which are far fewer than the locations of a large area.
      const top = sql`(select path from locations where id = ${locationId})`;
      query = query.where(sql<boolean>`exists
        (select 1 from locations where locations.id = balances.location_id and ${isWithin('locations.path', top)})`);
    }
    for (const row of await query.groupBy(`balances.${column}`).execute()) rows.set(row.key, row);
  }
  return ids.map((id) => stockOf(rows.get(id)));
}

export async function itemStock(scope: TenantScope, itemId: string, locationId?: string): Promise<Stock> {
  return (await stockBy(scope, 'itemId', [itemId], locationId))[0]!;
}

export async function readStock(scope: TenantScope, sku: string, code?: string | null): Promise<Stock> {
  const item = await getEntityByKey(scope, items, sku);
  if (code == null) return await itemStock(scope, item.id);
  const [location] = await findEntities(scope, locations, 'code', [code]);
  if (!location && code !== STAGING_CODE) throw notFound('location', code);
  return location ? await itemStock(scope, item.id, location.id) : NO_STOCK;
}

/** For each of the caller's locations, the first items by SKU that are in it or below it. */
export async function contentsOf(
  scope: TenantScope,
  locationIds: readonly string[],
  maxItems: number,
): Promise<ItemStock[][]> {
  const contents = new Map(locationIds.map((id) => [id, [] as ItemStock[]]));
  for (const batch of batches([...contents.keys()])) {
    const grouped = sumsWithin(scope, batch)
      .innerJoin('items', 'items.id', 'balances.itemId')
      .select(['top.id as topId', 'items.id as itemId', 'items.sku'])
      .select(sql<number>`row_number() over (partition by top.id order by items.sku)`.as('place'))
      .groupBy(['top.id', 'items.id']);
    const rows = await scope.db
      .selectFrom(grouped.as('grouped'))
      .selectAll()
      .where('place', '<=', maxItems)
      .orderBy('place')
      .execute();
    for (const row of rows) contents.get(row.topId)!.push({ itemId: row.itemId, sku: row.sku, ...stockOf(row) });
  }
  return locationIds.map((id) => contents.get(id)!);
}

import { type RawBuilder, sql } from 'kysely';
import {
  dateField,
  defineListing,
  flagField,
  idField,
  nullable,
  type Queries,
  type TenantScope,
  sortKeyField,
  textField,
} from '../../database/index.js';
import { today } from '../shared/common.js';
import { withinCondition } from '../locations/tree.js';
import { formatQuantity, type Micros, quantityField } from '../shared/quantity.js';

function joinedBalances(db: Queries['db']) {
  return db
    .selectFrom('balances')
    .innerJoin('locations', (join) =>
      join.onRef('locations.id', '=', 'balances.locationId').onRef('locations.tenantId', '=', 'balances.tenantId'),
    )
    .leftJoin('lots', 'lots.id', 'balances.lotId')
    .selectAll('balances')
    .select(['locations.code as location', 'locations.walk', 'locations.allocatable'])
    .select(['locations.kind as locationKind', 'locations.path', 'locations.siteId'])
    .select(['lots.code as lot', 'lots.expiresOn', 'lots.blockReason as lotBlockReason']);
}

export type BalanceQuery = ReturnType<typeof joinedBalances>;
export type BalanceRow = Awaited<ReturnType<BalanceQuery['execute']>>[number];

/** Balances with their location and lot. Narrow it by ids that have been checked to be the caller's. */
export function balancesOf({ db }: Queries): BalanceQuery {
  return joinedBalances(db);
}

/** Earliest expiry first, then first in, then along the walk. */
export function inOrderOfUse(query: BalanceQuery): BalanceQuery {
  return query
    .orderBy('lots.expiresOn', (order) => order.asc().nullsLast())
    .orderBy('balances.receivedOn')
    .orderBy('locations.walk')
    .orderBy('balances.lotId', (order) => order.asc().nullsFirst())
    .orderBy('balances.serial');
}

export const IS_BLOCKED = sql<boolean>`(balances.block_reason is not null or lots.block_reason is not null)`;

export function isExpired(scope: TenantScope): RawBuilder<boolean> {
  return sql`coalesce(lots.expires_on < ${today(scope)}, false)`;
}

export function isUsable(scope: TenantScope): RawBuilder<boolean> {
  return sql`(not ${IS_BLOCKED} and not ${isExpired(scope)})`;
}

/** The item's stock that can be reserved, in the order in which it is. */
export function availableBalances(scope: TenantScope, itemId: string): BalanceQuery {
  return inOrderOfUse(balancesOf(scope))
    .where('balances.itemId', '=', itemId)
    .whereRef('balances.reserved', '<', 'balances.onHand')
    .where(isUsable(scope));
}

/** Why the stock cannot be picked or shipped today, if it cannot. */
export function whyUnusable(
  scope: TenantScope,
  stock: Pick<BalanceRow, 'lot' | 'expiresOn' | 'lotBlockReason'>,
): string | undefined {
  const what = stock.lot === null ? 'the stock' : `the lot "${stock.lot}"`;
  if (stock.lotBlockReason !== null) return `${what} is blocked (${stock.lotBlockReason})`;
  if (stock.expiresOn !== null && stock.expiresOn < today(scope)) return `${what} expired on ${stock.expiresOn}`;
  return undefined;
}

export interface Portion {
  balance: BalanceRow;
  quantity: Micros;
}

/**
 * Takes up to `wanted` from the unreserved part of each balance in turn. A second call with the same list continues
 * where the first stopped.
 */
export function takeUnreserved(rows: BalanceRow[], wanted: Micros): Portion[] {
  const portions: Portion[] = [];
  let missing = wanted;
  for (const balance of rows) {
    if (missing <= 0) break;
    const quantity = Math.min(missing, balance.onHand - balance.reserved);
    if (quantity === 0) continue;
    portions.push({ balance, quantity });
    balance.reserved += quantity;
    missing -= quantity;
  }
  return portions;
}

export interface Balance extends Pick<
  BalanceRow,
  'id' | 'itemId' | 'locationId' | 'location' | 'lot' | 'lotId' | 'expiresOn' | 'serial' | 'blockReason' | 'receivedOn'
> {
  sku: string;
  onHand: string;
  reserved: string;
  available: string;
}

export const balances = defineListing({
  name: 'Balance',
  source: (db) =>
    joinedBalances(db)
      .innerJoin('items', (join) =>
        join.onRef('items.id', '=', 'balances.itemId').onRef('items.tenantId', '=', 'balances.tenantId'),
      )
      .select(['items.sku', 'items.name as itemName']),
  fields: {
    sku: textField,
    itemId: idField,
    location: textField,
    locationId: idField,
    walk: sortKeyField,
    allocatable: flagField,
    lot: nullable(textField),
    expiresOn: nullable(dateField),
    serial: nullable(textField),
    blockReason: nullable(textField),
    receivedOn: dateField,
    onHand: quantityField,
    reserved: quantityField,
  },
  conditions: { within: withinCondition('locationId') },
  searched: ['sku', 'itemName', 'location', 'lot', 'serial'],
  views: (rows, scope): Balance[] =>
    rows.map((row) => {
      const { id, itemId, sku, locationId, location, lot, lotId, expiresOn, serial, receivedOn } = row;
      const blockReason = row.blockReason ?? row.lotBlockReason;
      const available = blockReason || whyUnusable(scope, row) ? 0 : row.onHand - row.reserved;
      return {
        id,
        itemId,
        sku,
        locationId,
        location,
        lot,
        lotId,
        expiresOn,
        serial,
        receivedOn,
        blockReason,
        onHand: formatQuantity(row.onHand),
        reserved: formatQuantity(row.reserved),
        available: formatQuantity(available),
      };
    }),
});

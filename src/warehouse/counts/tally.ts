// Sets what was found beside what the books have.
import { batches, findEntities, type TenantScope } from '../../database/index.js';
import { items } from '../items/items.js';
import { formatQuantity, type Micros, sum } from '../shared/quantity.js';
import { type BalanceRow, balancesOf, inOrderOfUse } from '../stock/balances.js';
import type { Position } from '../stock/post.js';
import type { CountLine, StockCount } from './counts.js';
import type { Found } from './found.js';

/** One lot or piece of one item. Its position is that of its free stock. */
export interface Tally {
  position: Position;
  booked: BalanceRow[];
  counted: Micros;
}

export function keyOf({ itemId, lotId, serial }: Omit<Found, 'quantity'>): string {
  return JSON.stringify([itemId, lotId, serial]);
}

export function expectedOf({ booked }: Tally): Micros {
  return sum(booked.map(({ onHand }) => onHand));
}

export function differenceOf(tally: Tally): Micros {
  return tally.counted - expectedOf(tally);
}

export async function tallyCount(scope: TenantScope, count: StockCount, found: Found[]): Promise<Tally[]> {
  const { locationId } = count;
  const query = inOrderOfUse(balancesOf(scope)).where('balances.locationId', '=', locationId);
  const booked = await (count.itemId ? query.where('balances.itemId', '=', count.itemId) : query).execute();
  const tallies = new Map<string, Tally>();
  function tallyOf(goods: Omit<Found, 'quantity'>): Tally {
    const { itemId, lotId, serial } = goods;
    const key = keyOf(goods);
    if (!tallies.has(key))
      tallies.set(key, { position: { itemId, locationId, lotId, serial, blockReason: null }, booked: [], counted: 0 });
    return tallies.get(key)!;
  }
  for (const balance of booked) tallyOf(balance).booked.push(balance);
  for (const goods of found) tallyOf(goods).counted += goods.quantity;
  return [...tallies.values()];
}

export async function skusOf(scope: TenantScope, itemIds: Iterable<string>): Promise<Map<string, string>> {
  const found = await findEntities(scope, items, 'id', [...new Set(itemIds)], { includeDeleted: true });
  return new Map(found.map(({ id, sku }) => [id, sku]));
}

export async function describe(scope: TenantScope, tallies: Tally[]): Promise<CountLine[]> {
  const skus = await skusOf(
    scope,
    tallies.map(({ position }) => position.itemId),
  );
  const lots = new Map<string | null, { code: string | null; expiresOn: string | null }>();
  for (const batch of batches([...new Set(tallies.flatMap(({ position }) => position.lotId ?? []))])) {
    const rows = await scope.db
      .selectFrom('lots')
      .select(['id', 'code', 'expiresOn'])
      .where('id', 'in', batch)
      .execute();
    for (const row of rows) lots.set(row.id, row);
  }
  return tallies.map((tally) => {
    const { itemId, lotId, serial } = tally.position;
    const { code: lot = null, expiresOn = null } = lots.get(lotId) ?? {};
    return {
      sku: skus.get(itemId)!,
      lot,
      expiresOn,
      serial,
      expected: formatQuantity(expectedOf(tally)),
      counted: formatQuantity(tally.counted),
      difference: formatQuantity(differenceOf(tally)),
    };
  });
}

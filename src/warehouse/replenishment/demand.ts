import { sql } from 'kysely';
import { batches, type Change, createEntity, type TenantScope } from '../../database/index.js';
import { DEFAULT_PRIORITY } from '../shared/common.js';
import { isWithin } from '../locations/tree.js';
import { sum } from '../shared/quantity.js';
import { availableBalances, type BalanceQuery, balancesOf, isUsable } from '../stock/balances.js';
import { replenishmentOrders } from './replenishment.js';

/** The stock at its site that can refill a location. Bins that are themselves refilled give none, or they would refill each other. */
export function sourcesFor(scope: TenantScope, itemId: string, locationId: string): BalanceQuery {
  const target = sql`(select path from locations where id = ${locationId})`;
  return availableBalances(scope, itemId)
    .where('locations.feedsRefills', '=', 1)
    .where('locations.siteId', '=', scope.db.selectFrom('locations').select('siteId').where('id', '=', locationId))
    .where(sql<boolean>`not ${isWithin('locations.path', target)}`).where(sql<boolean>`not exists (
      select 1 from replenishment_rules as rules join locations as ruled on ruled.id = rules.location_id
      where rules.item_id = ${itemId} and rules.deleted_at is null and ${isWithin('locations.path', sql.ref('ruled.path'))})`);
}

/** Orders a refill of each location that is below its minimum of these items, if it has none open and one is possible. */
export async function raiseReplenishments(change: Change, itemIds: string[]): Promise<void> {
  for (const batch of batches([...new Set(itemIds)])) {
    const rules = await change.db
      .selectFrom('replenishmentRules as rules')
      .innerJoin('locations', 'locations.id', 'rules.locationId')
      .select(['itemId', 'locationId', 'minimum', 'maximum', 'path'])
      .where('itemId', 'in', batch)
      .where('rules.deletedAt', 'is', null)
      .where(
        sql<boolean>`not exists (select 1 from replenishment_orders
          where item_id = rules.item_id and location_id = rules.location_id and status = 'OPEN')`,
      )
      .execute();
    for (const { itemId, locationId, minimum, maximum, path } of rules) {
      const held = balancesOf(change).where('balances.itemId', '=', itemId).where(isWithin('locations.path', path));
      const level = sum((await held.where(isUsable(change)).execute()).map((balance) => balance.onHand));
      if (level >= minimum || !(await sourcesFor(change, itemId, locationId).limit(1).executeTakeFirst())) continue;
      const quantity = maximum - level;
      await createEntity(change, replenishmentOrders, {
        itemId,
        locationId,
        quantity,
        priority: DEFAULT_PRIORITY,
        status: 'OPEN',
      });
    }
  }
}

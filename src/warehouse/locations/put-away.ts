import { sql } from 'kysely';
import { findEntities, getEntityByKey, type TenantScope } from '../../database/index.js';
import { items } from '../items/items.js';
import { type Location, locations } from './locations.js';

const MAX_SUGGESTIONS = 5;

/** Bins for an item, best first: those with a rule for it and room left, those that hold it, then empty ones. */
export async function suggestPutAway(scope: TenantScope, sku: string): Promise<Location[]> {
  const { db } = scope;
  const item = await getEntityByKey(scope, items, sku);
  const bins = db
    .selectFrom('locations')
    .select('locations.id')
    .where('locations.tenantId', '=', scope.caller.tenantId)
    .where('locations.deletedAt', 'is', null)
    .where('allocatable', '=', 1)
    .orderBy('walk')
    .limit(MAX_SUGGESTIONS);
  const rules = db
    .selectFrom('replenishmentRules as rule')
    .select('rule.locationId')
    .where('rule.deletedAt', 'is', null);
  const held = db.selectFrom('balances').select('locationId');
  const withRoom = rules.where('rule.itemId', '=', item.id).where('rule.maximum', '>', (rule) =>
    rule
      .selectFrom('balances')
      .select((row) => row.fn.coalesce(row.fn.sum<number>('onHand'), row.lit(0)).as('onHand'))
      .whereRef('balances.locationId', '=', 'rule.locationId')
      .where('balances.itemId', '=', item.id),
  );
  const unruled = bins.where('id', 'not in', rules.where('rule.tenantId', '=', scope.caller.tenantId));
  const empty = unruled
    .where('kind', '=', 'BIN')
    .where(sql<boolean>`not exists (select 1 from balances where location_id = locations.id)`)
    .where(
      sql<boolean>`not exists (select 1 from locations as child where child.parent_id = locations.id and child.deleted_at is null)`,
    );

  const ids: string[] = [];
  for (const query of [
    bins.where('id', 'in', withRoom),
    unruled.where('id', 'in', held.where('itemId', '=', item.id)),
    empty,
  ]) {
    if (ids.length < MAX_SUGGESTIONS) ids.push(...(await query.execute()).map((row) => row.id));
  }
  const found = await findEntities(scope, locations, 'id', ids.slice(0, MAX_SUGGESTIONS));
  return found.sort((left, right) => ids.indexOf(left.id) - ids.indexOf(right.id));
}

import { sql } from 'kysely';
import { findEntities, getEntityByKey, type TenantScope } from '../../database/index.js';
import { items } from '../items/items.js';
import { firstSiteId, sites } from '../sites/sites.js';
import { CONTAINERS_HELD } from './capacity.js';
import { type Location, locations } from './locations.js';
import { getContainer } from './sscc.js';
import { IS_EMPTY } from './tree.js';

const MAX_SUGGESTIONS = 5;

/** A site's pick faces and reserves, in walking order. */
function storage({ db }: TenantScope, siteId: string) {
  return db
    .selectFrom('locations')
    .select('locations.id')
    .where('siteId', '=', siteId)
    .where('kind', 'in', ['BIN', 'CONTAINER'])
    .where('locations.deletedAt', 'is', null)
    .where('feedsRefills', '=', 1)
    .orderBy('walk')
    .limit(MAX_SUGGESTIONS);
}

type Places = ReturnType<typeof storage>;

function rulesOf({ db, caller }: TenantScope) {
  return db
    .selectFrom('replenishmentRules as rule')
    .select('rule.locationId')
    .where('rule.tenantId', '=', caller.tenantId)
    .where('rule.deletedAt', 'is', null);
}

/** Empty bins that are set aside neither for an item nor for containers, pick faces first. */
function freeBins(scope: TenantScope, places: Places): Places[] {
  const free = places
    .where('kind', '=', 'BIN')
    .where('capacity', 'is', null)
    .where('id', 'not in', rulesOf(scope))
    .where(IS_EMPTY);
  return [free.where('allocatable', '=', 1), free.where('allocatable', '=', 0)];
}

async function firstOf(scope: TenantScope, choices: Places[]): Promise<Location[]> {
  const ids: string[] = [];
  for (const choice of choices) {
    if (ids.length < MAX_SUGGESTIONS) ids.push(...(await choice.execute()).map((row) => row.id));
  }
  const found = await findEntities(scope, locations, 'id', ids.slice(0, MAX_SUGGESTIONS));
  return found.sort((left, right) => ids.indexOf(left.id) - ids.indexOf(right.id));
}

/** Bins for an item, best first: those with a rule for it and room left, those that hold it, then empty ones. */
export async function suggestBins(scope: TenantScope, sku: string, site?: string | null): Promise<Location[]> {
  const item = await getEntityByKey(scope, items, sku);
  const siteId = site == null ? await firstSiteId(scope) : (await getEntityByKey(scope, sites, site)).id;
  if (!siteId) return [];
  const places = storage(scope, siteId);
  const withRoom = rulesOf(scope)
    .where('rule.itemId', '=', item.id)
    .where('rule.maximum', '>', (rule) =>
      rule
        .selectFrom('balances')
        .select((row) => row.fn.coalesce(row.fn.sum<number>('onHand'), row.lit(0)).as('onHand'))
        .whereRef('balances.locationId', '=', 'rule.locationId')
        .where('balances.itemId', '=', item.id),
    );
  const holding = scope.db.selectFrom('balances').select('locationId').where('itemId', '=', item.id);
  return await firstOf(scope, [
    places.where('id', 'in', withRoom),
    places.where('allocatable', '=', 1).where('id', 'not in', rulesOf(scope)).where('id', 'in', holding),
    ...freeBins(scope, places),
  ]);
}

/** Slots at a container's site, best first: those with a capacity and room left, then empty bins. */
export async function suggestSlots(scope: TenantScope, text: string): Promise<Location[]> {
  const { id, siteId, parentId } = await getContainer(scope, text);
  const places = storage(scope, siteId)
    .where('kind', '=', 'BIN')
    .where('id', '<>', parentId ?? id)
    .where(sql<boolean>`path not like ${`%${id}%`}`);
  return await firstOf(scope, [places.where('capacity', '>', CONTAINERS_HELD), ...freeBins(scope, places)]);
}

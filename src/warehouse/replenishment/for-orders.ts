// Refills for orders that wait while their item is in reserve.
import { sql } from 'kysely';
import { type Change, createEntity, findEntities, updateEntity } from '../../database/index.js';
import { awaitedAmong, IS_WAITING } from '../orders/queue.js';
import { groupBy } from '../shared/common.js';
import { MAX_QUANTITY, type Micros, sum } from '../shared/quantity.js';
import { balancesOf, isUsable } from '../stock/balances.js';
import { sourcesFor } from './demand.js';
import { replenishmentOrders } from './replenishment.js';

/** The pick face with a rule for the item, else one that holds it, else the last that did, else an empty bin. */
async function faceFor({ db }: Change, itemId: string, siteId: string): Promise<string | undefined> {
  const faces = db
    .selectFrom('locations')
    .select('locations.id')
    .where('siteId', '=', siteId)
    .where('allocatable', '=', 1)
    .where('locations.deletedAt', 'is', null)
    .limit(1);
  const rules = db.selectFrom('replenishmentRules').select('locationId').where('deletedAt', 'is', null);
  const held = db.selectFrom('balances').select('locationId');
  const candidates = [
    faces.where('id', 'in', rules.where('itemId', '=', itemId)).orderBy('walk'),
    faces.where('id', 'in', held.where('itemId', '=', itemId)).orderBy('walk'),
    faces
      .innerJoin('ledger', 'ledger.locationId', 'locations.id')
      .where('ledger.itemId', '=', itemId)
      .where('locations.kind', '=', 'BIN')
      .orderBy('ledger.sequence', 'desc'),
    faces
      .where('kind', '=', 'BIN')
      .where('id', 'not in', rules)
      .where(sql<boolean>`not exists (select 1 from balances where location_id = locations.id)`)
      .where(
        sql<boolean>`not exists (select 1 from locations as child where child.parent_id = locations.id and child.deleted_at is null)`,
      )
      .where(
        sql<boolean>`not exists (select 1 from replenishment_orders where location_id = locations.id and status = 'OPEN')`,
      )
      .orderBy('walk'),
  ];
  for (const query of candidates) {
    const face = await query.executeTakeFirst();
    if (face) return face.id;
  }
  return undefined;
}

/** An open refill is left to finish, since its end leads here again. It only becomes as urgent as the orders are. */
async function refillSite(change: Change, itemId: string, siteId: string, wanted: Micros, priority: number) {
  const open = await change.db
    .selectFrom('replenishmentOrders as refills')
    .innerJoin('locations', 'locations.id', 'refills.locationId')
    .select('refills.id')
    .where('itemId', '=', itemId)
    .where('status', '=', 'OPEN')
    .where('siteId', '=', siteId)
    .where('allocatable', '=', 1)
    .execute();
  const refills = await findEntities(
    change,
    replenishmentOrders,
    'id',
    open.map(({ id }) => id),
  );
  for (const refill of refills.filter((each) => each.priority > priority)) {
    await updateEntity(change, replenishmentOrders, refill, { priority });
  }
  const locationId = refills.length === 0 && (await faceFor(change, itemId, siteId));
  if (!locationId) return;
  const reserve = await sourcesFor(change, itemId, locationId).where('locations.allocatable', '=', 0).execute();
  const quantity = Math.min(wanted, sum(reserve.map(({ onHand, reserved }) => onHand - reserved)));
  if (quantity === 0) return;
  await createEntity(change, replenishmentOrders, { itemId, locationId, quantity, priority, status: 'OPEN' });
}

/** At each site where orders wait for one of these items and a reserve has it, orders a refill of what they lack. */
export async function refillForOrders(change: Change, itemIds: string[]): Promise<void> {
  const { db } = change;
  for (const itemId of await awaitedAmong(change, itemIds)) {
    const inReserve = await balancesOf(change)
      .where('balances.itemId', '=', itemId)
      .where('locations.allocatable', '=', 0)
      .where('locations.feedsRefills', '=', 1)
      .where(isUsable(change))
      .execute();
    for (const siteId of groupBy(inReserve, (balance) => balance.siteId).keys()) {
      const { wanted, priority } = await db
        .selectFrom('orderLines')
        .innerJoin('orders', 'orders.id', 'orderId')
        .select([
          sql<string | null>`cast(sum(awaited) as text)`.as('wanted'),
          sql<number>`min(priority)`.as('priority'),
        ])
        .where('itemId', '=', itemId)
        .where(IS_WAITING)
        .where('siteId', '=', siteId)
        .executeTakeFirstOrThrow();
      if (wanted !== null) await refillSite(change, itemId, siteId, Math.min(Number(wanted), MAX_QUANTITY), priority);
    }
  }
}

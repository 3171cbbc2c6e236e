import { anyTables, type Change } from '../database/index.js';
import { refuseIfAny } from './common.js';

type Uses = Parameters<typeof refuseIfAny>[1];

/** Rows that are not deleted, refer to the id, and have one of the statuses, if any are given. */
export function referring(
  change: Change,
  table: string,
  column: string,
  id: string,
  statuses?: string[],
): Uses[string] {
  const rows = anyTables(change).selectFrom(table).select('id').where(column, '=', id).where('deletedAt', 'is', null);
  return (statuses ? rows.where('status', 'in', statuses) : rows).limit(1);
}

export const OPEN_ORDER = ['OPEN', 'PICKING', 'PICKED'] as const;
export const OPEN_DELIVERY = ['EXPECTED', 'RECEIVING'] as const;

function sharedUses(change: Change, column: 'itemId' | 'locationId', id: string): Uses {
  return {
    'it has stock': change.db.selectFrom('balances').select('id').where(column, '=', id).limit(1),
    'it has a replenishment rule': referring(change, 'replenishmentRules', column, id),
    'it has an open replenishment order': referring(change, 'replenishmentOrders', column, id, ['OPEN']),
    'it has an open count': referring(change, 'stockCounts', column, id, ['OPEN']),
  };
}

/** What holds a quantity of the item, and would lose its meaning without the item or in another unit. */
export function itemUses(change: Change, id: string): Uses {
  const { db } = change;
  return {
    ...sharedUses(change, 'itemId', id),
    'it is on an open order': db
      .selectFrom('orderLines')
      .innerJoin('orders', 'orders.id', 'orderId')
      .select('orderId')
      .where('itemId', '=', id)
      .where('status', 'in', OPEN_ORDER)
      .limit(1),
    'it is on an open inbound delivery': db
      .selectFrom('inboundLines')
      .innerJoin('inboundDeliveries', 'inboundDeliveries.id', 'deliveryId')
      .select('deliveryId')
      .where('itemId', '=', id)
      .where('status', 'in', OPEN_DELIVERY)
      .limit(1),
  };
}

export function locationUses(change: Change, id: string): Uses {
  const planned = change.db.selectFrom('movements').select('id').where('status', '=', 'PLANNED');
  return {
    'it holds other locations': referring(change, 'locations', 'parentId', id),
    ...sharedUses(change, 'locationId', id),
    'a planned movement ends there': planned.where('toId', '=', id).limit(1),
    'a delivery is expected there': referring(change, 'inboundDeliveries', 'locationId', id, [...OPEN_DELIVERY]),
  };
}

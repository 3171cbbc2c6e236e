import { sql } from 'kysely';
import { type Change, WaybillError } from '../../database/index.js';
import { ONE } from '../shared/quantity.js';
import type { Item } from './items.js';

/** A fraction that is in stock or on order could never be moved once the item comes in whole units only. */
export async function refuseIfFractional({ db }: Change, { id, sku }: Item): Promise<void> {
  const isFraction = (column: string) => sql<boolean>`${sql.ref(column)} % ${sql.lit(ONE)} <> 0`;
  const inStock = db
    .selectFrom('balances')
    .select('itemId')
    .where('itemId', '=', id)
    .where((row) => row.or([isFraction('onHand'), isFraction('reserved')]));
  const onOrder = db
    .selectFrom('orderLines')
    .innerJoin('orders', 'orders.id', 'orderId')
    .select('itemId')
    .where('itemId', '=', id)
    .where('status', 'not in', ['SHIPPED', 'CANCELLED'])
    .where(isFraction('quantity'));
  if (!(await inStock.unionAll(onOrder).limit(1).executeTakeFirst())) return;
  const cause = 'a fraction of one is in stock, reserved or on an open order';
  throw new WaybillError('CONFLICT', `The item "${sku}" cannot be limited to whole units: ${cause}.`);
}

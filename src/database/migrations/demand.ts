import { sql } from 'kysely';
import type { Migration } from './columns.js';

const addQueue: Migration = async ({ db, text }) => {
  const orders = db.schema.alterTable('orders');
  for (const flag of ['held', 'shipComplete']) {
    await orders.addColumn(flag, 'integer', (column) => column.notNull().defaultTo(0)).execute();
  }
  await orders.addColumn('excludedIds', text, (column) => column.notNull().defaultTo('[]')).execute();
  await db.schema
    .alterTable('orderLines')
    .addColumn('awaited', 'bigint', (column) => column.notNull().defaultTo(0))
    .execute();
  await sql`update order_lines set awaited = quantity - coalesce((select sum(movements.quantity) from movements
      where document_id = order_lines.order_id and line = order_lines.number and status = 'PLANNED'), 0)
    where order_id in (select id from orders where status in ('OPEN', 'PICKING') and allocated_at is not null)`.execute(
    db,
  );
  await sql`create index order_lines_waiting on order_lines (item_id, awaited) where awaited > 0`.execute(db);
};

const addCarriers: Migration = async ({ db, text }) => {
  await db.schema.alterTable('locations').addColumn('holderId', text).execute();
  await db.schema
    .alterTable('movements')
    .addColumn('originId', text, (column) => column.references('locations.id'))
    .execute();
  // The change that booked a pick also planned its SHIP movement, so the two have the same time.
  await sql`update movements set origin_id = (select min(pick.from_id) from movements as pick
      where pick.document_id = movements.document_id and pick.line = movements.line and pick.kind = 'PICK'
        and pick.status = 'EXECUTED' and pick.closed_at = movements.created_at)
    where kind = 'SHIP' and status = 'PLANNED'`.execute(db);
};

export const createDemand: Migration = async (tools) => {
  await addQueue(tools);
  await addCarriers(tools);
};

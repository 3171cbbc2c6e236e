import { sql } from 'kysely';
import { z } from 'zod';
import {
  batches,
  type Change,
  defineEntity,
  entityView,
  type EntityView,
  enumField,
  flagField,
  getEntity,
  idField,
  intField,
  nullable,
  type Queries,
  type Tables,
  textField,
  timeField,
  updateEntity,
  WaybillError,
} from '../../database/index.js';
import { groupBy, requireStatus } from '../shared/common.js';
import { formatQuantity, type Micros, sum } from '../shared/quantity.js';

export const orderStatus = z.enum(['OPEN', 'PICKING', 'PICKED', 'SHIPPED', 'CANCELLED']).meta({ title: 'OrderStatus' });

export interface OrderLine {
  number: number;
  itemId: string;
  sku: string;
  quantity: string;
  allocated: string;
  picked: string;
  shipped: string;
  short: string;
}

export interface Order
  extends EntityView, Omit<Tables['orders'], keyof EntityView | 'tenantId' | 'held' | 'shipComplete' | 'excludedIds'> {
  held: boolean;
  shipComplete: boolean;
  readyToPick: boolean;
  lines: OrderLine[];
}

/** A line's amounts are sums of its movements, so they cannot disagree with the stock. */
async function linesOf({ db }: Queries, rows: Tables['orders'][]): Promise<Map<string, OrderLine[]>> {
  const result = new Map<string, OrderLine[]>();
  for (const batch of batches(rows)) {
    const ids = batch.map((order) => order.id);
    const lines = await db
      .selectFrom('orderLines')
      .innerJoin('items', 'items.id', 'itemId')
      .select(['orderId', 'number', 'itemId', 'sku', 'quantity'])
      .where('orderId', 'in', ids)
      .orderBy('number')
      .execute();
    const movements = await db
      .selectFrom('movements')
      .select(['documentId', 'line', 'kind', 'status', 'quantity', 'moved'])
      .where('documentId', 'in', ids)
      .execute();
    const linesByOrder = groupBy(lines, (line) => line.orderId);
    const movementsByLine = groupBy(movements, (movement) => `${movement.documentId} ${movement.line}`);

    for (const order of batch) {
      const isCancelled = order.status === 'CANCELLED';
      const views = (linesByOrder.get(order.id) ?? []).map(({ number, itemId, sku, quantity }) => {
        const total = (kind: string, status: string): Micros => {
          const own = movementsByLine.get(`${order.id} ${number}`) ?? [];
          const matching = own.filter((movement) => movement.kind === kind && movement.status === status);
          return sum(matching.map((movement) => (status === 'PLANNED' ? movement.quantity : movement.moved)));
        };
        const allocated = total('PICK', 'PLANNED');
        const shipped = total('SHIP', 'EXECUTED');
        // Goods that were taken back out of staging are no longer picked, unless the order as a whole was cancelled.
        const picked = isCancelled ? total('PICK', 'EXECUTED') : total('SHIP', 'PLANNED') + shipped;
        const isUntried = order.status === 'OPEN' && order.allocatedAt === null;
        const short = isCancelled || isUntried ? 0 : quantity - picked - allocated;
        return {
          number,
          itemId,
          sku,
          quantity: formatQuantity(quantity),
          allocated: formatQuantity(allocated),
          picked: formatQuantity(picked),
          shipped: formatQuantity(shipped),
          short: formatQuantity(short),
        };
      });
      result.set(order.id, views);
    }
  }
  return result;
}

export function hasAny(lines: OrderLine[], amount: 'allocated' | 'picked' | 'short'): boolean {
  return lines.some((line) => line[amount] !== '0');
}

function isReadyToPick(status: Order['status'], shipComplete: boolean, lines: OrderLine[]): boolean {
  return hasAny(lines, 'allocated') && !(shipComplete && status === 'OPEN' && hasAny(lines, 'short'));
}

export const orders = defineEntity({
  name: 'Order',
  label: 'order',
  table: 'orders',
  naturalKey: 'reference',
  source: (db) => db.selectFrom('orders').selectAll(),
  fields: {
    reference: textField,
    status: enumField(orderStatus),
    siteId: idField,
    priority: intField,
    held: flagField,
    customerId: nullable(idField),
    dueAt: nullable(timeField),
    shippedAt: nullable(timeField),
  },
  conditions: {
    sku: {
      description: 'Has a line for this SKU.',
      build: ({ caller }, sku) => sql`listed.id in (select order_id from order_lines join items on items.id = item_id
        where items.tenant_id = ${caller.tenantId} and items.sku = ${sku})`,
    },
  },
  searched: ['reference'],
  async views(rows, scope): Promise<Order[]> {
    const lines = await linesOf(scope, rows);
    return rows.map(({ reference, status, siteId, priority, customerId, dueAt, allocatedAt, shippedAt, ...row }) => ({
      ...entityView(row),
      reference,
      status,
      siteId,
      priority,
      customerId,
      dueAt,
      allocatedAt,
      shippedAt,
      held: row.held === 1,
      shipComplete: row.shipComplete === 1,
      readyToPick: isReadyToPick(status, row.shipComplete === 1, lines.get(row.id)!),
      lines: lines.get(row.id)!,
    }));
  },
  beforeDelete: async (_change, order) => requireOrderStatus(order, ['SHIPPED', 'CANCELLED']),
});

export const OPEN_STATUSES: Order['status'][] = ['OPEN', 'PICKING', 'PICKED'];

export function requireOrderStatus(order: Order, allowed: Order['status'][]): void {
  requireStatus(`The order "${order.reference}"`, order.status, allowed);
}

/** Notes that picking has begun, unless that is known. */
export async function markPicking(change: Change, id: string): Promise<void> {
  const { status } = await change.db
    .selectFrom('orders')
    .select('status')
    .where('id', '=', id)
    .executeTakeFirstOrThrow();
  if (status !== 'OPEN') return;
  await updateEntity(
    change,
    orders,
    await getEntity(change, orders, id),
    { status: 'PICKING' },
    { action: 'StartPicking' },
  );
}

export async function getOrderIn(change: Change, id: string, allowed: Order['status'][]): Promise<Order> {
  const order = await getEntity(change, orders, id);
  requireOrderStatus(order, allowed);
  return order;
}

export function refuseIfHeld({ held, reference }: Order): void {
  if (held) throw new WaybillError('CONFLICT', `The order "${reference}" is held. Call unholdOrder first.`);
}

/** The order gets no more stock by itself, until it is allocated again. */
export async function leaveQueue({ db }: Change, id: string): Promise<void> {
  await db.updateTable('orders').set({ allocatedAt: null }).where('id', '=', id).execute();
  await db.updateTable('orderLines').set({ awaited: 0 }).where('orderId', '=', id).execute();
}

import {
  allocateInput,
  allocateOrder,
  cancelOrder,
  createOrder,
  createOrderInput,
  customers,
  finishPicking,
  type Order,
  type OrderLine,
  orders,
  orderStatus,
  releaseOrder,
  shipOrder,
  startPicking,
  updateOrder,
  updateOrderInput,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { EntityInterface, EntityOperations } from '../entities.js';
import { enumType } from '../zod-types.js';
import { loadMovements, MovementType } from './movements.js';
import { CustomerType } from './parties.js';
import { itemFields, quantityFields } from './types.js';

const OrderLineType = builder.objectRef<OrderLine>('OrderLine').implement({
  fields: (t) => ({
    number: t.exposeInt('number'),
    ...itemFields(t),
    ...quantityFields(t, {
      quantity: "In the item's own unit.",
      allocated: 'Reserved, and still to be picked.',
      picked: '',
      shipped: '',
      short: 'Neither picked nor allocated. 0 until allocation is tried, and for a cancelled order.',
    }),
  }),
});

const OrderType = builder.objectRef<Order>('Order').implement({
  interfaces: [EntityInterface],
  fields: (t) => ({
    reference: t.exposeString('reference'),
    status: t.expose('status', { type: enumType(orderStatus) }),
    priority: t.exposeInt('priority'),
    dueAt: t.expose('dueAt', { type: 'DateTime', nullable: true }),
    shippedAt: t.expose('shippedAt', { type: 'DateTime', nullable: true }),
    customer: t.field({
      type: CustomerType,
      nullable: true,
      resolve: ({ customerId }, _args, context) => context.load(customers, customerId),
    }),
    lines: t.expose('lines', { type: [OrderLineType] }),
    picks: t.field({
      type: [MovementType],
      description: 'What is still to be picked, in walking order.',
      resolve: async ({ id }, _args, context) =>
        (await loadMovements(context, id)).filter(({ kind, status }) => kind === 'PICK' && status === 'PLANNED'),
    }),
    movements: t.field({ type: [MovementType], resolve: ({ id }, _args, context) => loadMovements(context, id) }),
  }),
});

new EntityOperations(orders, OrderType, { list: 'orders' })
  .findBy('id')
  .withInput('createOrder', [createOrderInput, createOrder])
  .withInput('updateOrder', [updateOrderInput, updateOrder])
  .withInput(
    'allocateOrder',
    [allocateInput, allocateOrder],
    'Reserves what is still missing, earliest expiry first. A bin where the item was picked short is not tried again.',
  )
  .byId('releaseOrder', releaseOrder, 'Releases what is reserved and not picked yet.')
  .byId('startPicking', startPicking, 'Makes the order PICKING, as its first executed pick also does.')
  .byId('finishPicking', finishPicking, 'Makes the order PICKED, and releases what was not picked.')
  .byId('shipOrder', shipOrder, 'Takes what was picked out of the warehouse, and releases the rest.')
  .byId('cancelOrder', cancelOrder, 'Releases everything. Picked goods stay in staging until they are put back.');

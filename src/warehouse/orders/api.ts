import { itemType } from '../items/api.js';
import { allocateInput } from '../movements/allocation.js';
import { loadMovements, movementType } from '../movements/api.js';
import { customerType } from '../parties/api.js';
import { byId, entityOperations, withInput } from '../shared/api-operations.js';
import {
  computed,
  described,
  entityObjectType,
  objectType,
  optionalReference,
  orNull,
  reference,
} from '../shared/api-types.js';
import { siteType } from '../sites/api.js';
import { allocateOrder, cancelOrder, finishPicking, releaseOrder, shipOrder, startPicking } from './fulfilment.js';
import { type OrderLine, orders, orderStatus } from './orders.js';
import { createOrder, createOrderInput, updateOrder, updateOrderInput } from './write.js';

const orderLineType = objectType<OrderLine>('OrderLine', {
  fields: {
    number: 'Int',
    sku: 'String',
    quantity: described('Quantity', "In the item's own unit."),
    allocated: described('Quantity', 'Reserved, and still to be picked.'),
    picked: 'Quantity',
    shipped: 'Quantity',
    short: described(
      'Quantity',
      'Neither picked nor allocated. 0 until allocation is tried, and for a cancelled order.',
    ),
  },
  computed: () => ({ item: reference(itemType, 'itemId') }),
});

export const orderType = entityObjectType(orders, {
  fields: {
    reference: 'String',
    status: orderStatus,
    priority: 'Int',
    dueAt: orNull('DateTime'),
    shippedAt: orNull('DateTime'),
    lines: [orderLineType],
  },
  computed: () => ({
    site: reference(siteType, 'siteId'),
    customer: optionalReference(customerType, 'customerId'),
    picks: computed(
      described([movementType], 'What is still to be picked, in walking order.'),
      async ({ id }, loader) =>
        (await loadMovements(loader, id)).filter(({ kind, status }) => kind === 'PICK' && status === 'PLANNED'),
    ),
    movements: computed([movementType], ({ id }, loader) => loadMovements(loader, id)),
  }),
});

export const operations = [
  entityOperations(orderType, {
    list: 'orders',
    findBy: 'id',
    mutations: {
      createOrder: withInput(createOrderInput, createOrder),
      updateOrder: withInput(updateOrderInput, updateOrder),
      allocateOrder: withInput(
        allocateInput,
        allocateOrder,
        'Reserves what is still missing, earliest expiry first. A bin where the item was picked short is not tried again.',
      ),
      releaseOrder: byId(releaseOrder, 'Releases what is reserved and not picked yet.'),
      startPicking: byId(startPicking, 'Makes the order PICKING, as its first executed pick also does.'),
      finishPicking: byId(finishPicking, 'Makes the order PICKED, and releases what was not picked.'),
      shipOrder: byId(shipOrder, 'Takes what was picked out of the warehouse, and releases the rest.'),
      cancelOrder: byId(cancelOrder, 'Releases everything. Picked goods stay in staging until they are put back.'),
    },
  }),
];

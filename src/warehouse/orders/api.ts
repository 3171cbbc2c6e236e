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
import { allocateOrder, expediteOrder, holdOrder, releaseOrder, unholdOrder } from './allocation.js';
import { cancelOrder, finishPicking, shipOrder, stageOrder, startPicking } from './fulfilment.js';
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
    held: 'Boolean',
    shipComplete: 'Boolean',
    readyToPick: described('Boolean', 'Something is reserved, and the order is not waiting to be complete.'),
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
        'Reserves what is still missing, earliest expiry first. The rest waits in the queue for stock. A bin where the item was picked short is not tried again until it is counted or refilled.',
      ),
      releaseOrder: byId(
        releaseOrder,
        'Releases what is reserved and not picked yet. The order leaves the queue until `allocateOrder`.',
      ),
      holdOrder: byId(
        holdOrder,
        'Releases what is not picked yet. The order gets no stock and cannot ship until `unholdOrder`.',
      ),
      unholdOrder: byId(unholdOrder, 'Ends a hold, and reserves what it can.'),
      expediteOrder: byId(
        expediteOrder,
        'Gives the order what it lacks from the reservations of less urgent orders that nobody has begun to pick.',
      ),
      startPicking: byId(startPicking, 'Makes the order PICKING, as its first executed pick also does.'),
      stageOrder: byId(
        stageOrder,
        'Books what carriers hold for the order into staging, and ends its picking if no pick is left.',
      ),
      finishPicking: byId(
        finishPicking,
        'Releases what was not picked. The order is then PICKED, or OPEN if nothing was.',
      ),
      shipOrder: byId(shipOrder, 'Takes what was picked out of the warehouse, and releases the rest.'),
      cancelOrder: byId(cancelOrder, 'Releases everything. Picked goods stay where they are until they are put back.'),
    },
  }),
];

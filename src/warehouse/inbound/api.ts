import { itemType } from '../items/api.js';
import { supplierType } from '../parties/api.js';
import { byId, entityOperations, withInput } from '../shared/api-operations.js';
import { described, entityObjectType, objectType, optionalReference, orNull, reference } from '../shared/api-types.js';
import { siteType } from '../sites/api.js';
import { lotFields } from '../stock/api.js';
import { inboundDeliveries, type InboundLine, inboundStatus } from './deliveries.js';
import {
  receiveContainer,
  receiveContainerInput,
  receiveInboundDelivery,
  receiveInboundDeliveryInput,
} from './receive.js';
import {
  cancelInboundDelivery,
  closeInboundDelivery,
  createInboundDelivery,
  createInboundDeliveryInput,
  updateInboundDelivery,
  updateInboundDeliveryInput,
} from './write.js';

const inboundLineType = objectType<InboundLine>('InboundLine', {
  fields: {
    number: 'Int',
    sku: 'String',
    ...lotFields,
    sscc: orNull('String', 'The pallet or carton that it comes on.'),
    quantity: described('Quantity', "What was announced, in the item's own unit."),
    received: 'Quantity',
    remaining: 'Quantity',
  },
  computed: () => ({ item: reference(itemType, 'itemId') }),
});

export const inboundDeliveryType = entityObjectType(inboundDeliveries, {
  fields: {
    reference: 'String',
    status: inboundStatus,
    location: orNull('String', 'The code of the location that it arrives at.'),
    expectedOn: orNull('Date'),
    lines: [inboundLineType],
  },
  computed: () => ({ site: reference(siteType, 'siteId'), supplier: optionalReference(supplierType, 'supplierId') }),
});

export const operations = [
  entityOperations(inboundDeliveryType, {
    list: 'inboundDeliveries',
    findBy: 'id',
    mutations: {
      createInboundDelivery: withInput(createInboundDeliveryInput, createInboundDelivery),
      updateInboundDelivery: withInput(updateInboundDeliveryInput, updateInboundDelivery),
      receiveInboundDelivery: withInput(
        receiveInboundDeliveryInput,
        receiveInboundDelivery,
        "Books goods into stock, against the delivery's lines.",
      ),
      receiveContainer: withInput(
        receiveContainerInput,
        receiveContainer,
        'Books all that is announced with an SSCC, into a container with that SSCC.',
      ),
      closeInboundDelivery: byId(closeInboundDelivery),
      cancelInboundDelivery: byId(cancelInboundDelivery, 'What was received stays in stock.'),
    },
  }),
];

import {
  cancelInboundDelivery,
  closeInboundDelivery,
  createInboundDelivery,
  createInboundDeliveryInput,
  inboundDeliveries,
  type InboundDelivery,
  type InboundLine,
  inboundStatus,
  receiveInboundDelivery,
  receiveInboundDeliveryInput,
  suppliers,
  updateInboundDelivery,
  updateInboundDeliveryInput,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { EntityInterface, EntityOperations } from '../entities.js';
import { enumType } from '../zod-types.js';
import { SupplierType } from './parties.js';
import { itemFields, lotFields, quantityFields } from './types.js';

const InboundLineType = builder.objectRef<InboundLine>('InboundLine').implement({
  fields: (t) => ({
    number: t.exposeInt('number'),
    ...itemFields(t),
    ...lotFields(t),
    ...quantityFields(t, { quantity: "What was announced, in the item's own unit.", received: '', remaining: '' }),
  }),
});

const InboundDeliveryType = builder.objectRef<InboundDelivery>('InboundDelivery').implement({
  interfaces: [EntityInterface],
  fields: (t) => ({
    reference: t.exposeString('reference'),
    status: t.expose('status', { type: enumType(inboundStatus) }),
    supplier: t.field({
      type: SupplierType,
      nullable: true,
      resolve: ({ supplierId }, _args, context) => context.load(suppliers, supplierId),
    }),
    location: t.exposeString('location', {
      nullable: true,
      description: 'The code of the location that it arrives at.',
    }),
    expectedOn: t.expose('expectedOn', { type: 'Date', nullable: true }),
    lines: t.expose('lines', { type: [InboundLineType] }),
  }),
});

new EntityOperations(inboundDeliveries, InboundDeliveryType, { list: 'inboundDeliveries' })
  .findBy('id')
  .withInput('createInboundDelivery', [createInboundDeliveryInput, createInboundDelivery])
  .withInput('updateInboundDelivery', [updateInboundDeliveryInput, updateInboundDelivery])
  .withInput(
    'receiveInboundDelivery',
    [receiveInboundDeliveryInput, receiveInboundDelivery],
    "Books goods into stock, against the delivery's lines.",
  )
  .byId('closeInboundDelivery', closeInboundDelivery)
  .byId('cancelInboundDelivery', cancelInboundDelivery, 'What was received stays in stock.');

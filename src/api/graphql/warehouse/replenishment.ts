import {
  allocateInput,
  allocateReplenishmentOrder,
  cancelReplenishmentOrder,
  completeReplenishmentOrder,
  createReplenishmentOrder,
  createReplenishmentOrderInput,
  createReplenishmentRule,
  createReplenishmentRuleInput,
  type ReplenishmentOrder,
  replenishmentOrders,
  type ReplenishmentRule,
  replenishmentRules,
  taskStatus,
  updateReplenishmentOrder,
  updateReplenishmentOrderInput,
  updateReplenishmentRule,
  updateReplenishmentRuleInput,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { EntityInterface, EntityOperations } from '../entities.js';
import { enumType } from '../zod-types.js';
import { loadMovements, MovementType } from './movements.js';
import { itemFields, locationFields, quantityFields } from './types.js';

const RuleType = builder.objectRef<ReplenishmentRule>('ReplenishmentRule').implement({
  description:
    'Raises a replenishment order up to the maximum when a location is below the minimum and stock is elsewhere.',
  interfaces: [EntityInterface],
  fields: (t) => ({ ...itemFields(t), ...locationFields(t), ...quantityFields(t, { minimum: '', maximum: '' }) }),
});

new EntityOperations(replenishmentRules, RuleType, { list: 'replenishmentRules' })
  .findBy('id')
  .withInput('createReplenishmentRule', [createReplenishmentRuleInput, createReplenishmentRule])
  .withInput('updateReplenishmentRule', [updateReplenishmentRuleInput, updateReplenishmentRule]);

const OrderType = builder.objectRef<ReplenishmentOrder>('ReplenishmentOrder').implement({
  interfaces: [EntityInterface],
  fields: (t) => ({
    status: t.expose('status', { type: enumType(taskStatus) }),
    priority: t.exposeInt('priority'),
    ...itemFields(t),
    ...locationFields(t),
    ...quantityFields(t, { quantity: '', moved: '' }),
    picks: t.field({
      type: [MovementType],
      description: 'What is still to be fetched, in walking order.',
      resolve: async ({ id }, _args, context) =>
        (await loadMovements(context, id)).filter(({ status }) => status === 'PLANNED'),
    }),
    movements: t.field({ type: [MovementType], resolve: ({ id }, _args, context) => loadMovements(context, id) }),
  }),
});

new EntityOperations(replenishmentOrders, OrderType, { list: 'replenishmentOrders' })
  .findBy('id')
  .withInput('createReplenishmentOrder', [createReplenishmentOrderInput, createReplenishmentOrder])
  .withInput('updateReplenishmentOrder', [updateReplenishmentOrderInput, updateReplenishmentOrder])
  .withInput(
    'allocateReplenishmentOrder',
    [allocateInput, allocateReplenishmentOrder],
    'Reserves what is still missing, earliest expiry first, from locations that have no rule for the item.',
  )
  .byId('completeReplenishmentOrder', completeReplenishmentOrder, 'Closes it, and releases what was not moved.')
  .byId('cancelReplenishmentOrder', cancelReplenishmentOrder);

import { itemType } from '../items/api.js';
import { locationCode, locationType } from '../locations/api.js';
import { allocateInput } from '../movements/allocation.js';
import { loadMovements, movementType } from '../movements/api.js';
import { byId, entityOperations, withInput } from '../shared/api-operations.js';
import { computed, described, entityObjectType, reference } from '../shared/api-types.js';
import { taskStatus } from '../shared/common.js';
import { replenishmentOrders, replenishmentRules } from './replenishment.js';
import {
  allocateReplenishmentOrder,
  cancelReplenishmentOrder,
  completeReplenishmentOrder,
  createReplenishmentOrder,
  createReplenishmentOrderInput,
  createReplenishmentRule,
  createReplenishmentRuleInput,
  updateReplenishmentOrder,
  updateReplenishmentOrderInput,
  updateReplenishmentRule,
  updateReplenishmentRuleInput,
} from './write.js';

const references = { item: reference(itemType, 'itemId'), locationDetails: reference(locationType, 'locationId') };

export const replenishmentRuleType = entityObjectType(replenishmentRules, {
  description:
    'Raises a replenishment order up to the maximum when a location is below the minimum and stock is elsewhere.',
  fields: { sku: 'String', location: locationCode, minimum: 'Quantity', maximum: 'Quantity' },
  computed: () => references,
});

export const replenishmentOrderType = entityObjectType(replenishmentOrders, {
  fields: {
    status: taskStatus,
    priority: 'Int',
    sku: 'String',
    location: locationCode,
    quantity: 'Quantity',
    moved: 'Quantity',
  },
  computed: () => ({
    ...references,
    picks: computed(
      described([movementType], 'What is still to be fetched, in walking order.'),
      async ({ id }, loader) =>
        (await loadMovements(loader, id)).filter(({ status, isCarried }) => status === 'PLANNED' && !isCarried),
    ),
    movements: computed([movementType], ({ id }, loader) => loadMovements(loader, id)),
  }),
});

export const operations = [
  entityOperations(replenishmentRuleType, {
    list: 'replenishmentRules',
    findBy: 'id',
    mutations: {
      createReplenishmentRule: withInput(createReplenishmentRuleInput, createReplenishmentRule),
      updateReplenishmentRule: withInput(updateReplenishmentRuleInput, updateReplenishmentRule),
    },
  }),
  entityOperations(replenishmentOrderType, {
    list: 'replenishmentOrders',
    findBy: 'id',
    mutations: {
      createReplenishmentOrder: withInput(createReplenishmentOrderInput, createReplenishmentOrder),
      updateReplenishmentOrder: withInput(updateReplenishmentOrderInput, updateReplenishmentOrder),
      allocateReplenishmentOrder: withInput(
        allocateInput,
        allocateReplenishmentOrder,
        'Reserves what is still missing, earliest expiry first, from locations of its site that have no rule for the item.',
      ),
      completeReplenishmentOrder: byId(completeReplenishmentOrder, 'Closes it, and releases what was not moved.'),
      cancelReplenishmentOrder: byId(cancelReplenishmentOrder),
    },
  }),
];

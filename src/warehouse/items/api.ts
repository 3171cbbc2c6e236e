import { entityOperations, withInput } from '../shared/api-operations.js';
import { described, entityObjectType, objectType, orNull } from '../shared/api-types.js';
import { createItem, createItemInput, items, type Pack, updateItem, updateItemInput } from './items.js';

const packType = objectType<Pack>('Pack', {
  description: 'A larger unit of an item, such as a box of 12.',
  fields: { unit: 'String', quantity: described('Quantity', "In the item's own unit."), barcode: orNull('String') },
});

export const itemType = entityObjectType(items, {
  fields: {
    sku: 'String',
    name: 'String',
    description: orNull('String'),
    unit: 'String',
    barcodes: ['String'],
    packs: [packType],
    wholeUnits: described('Boolean', 'True if a fraction of its unit is refused.'),
    tracksLots: 'Boolean',
    tracksExpiry: 'Boolean',
    tracksSerials: 'Boolean',
  },
});

export const operations = [
  entityOperations(itemType, {
    list: 'items',
    findBy: 'sku',
    mutations: {
      createItem: withInput(createItemInput, createItem),
      updateItem: withInput(updateItemInput, updateItem),
    },
  }),
];

import { codeInput } from '../../../database/index.js';
import {
  createItem,
  createItemInput,
  items,
  type Pack,
  stockBy,
  updateItem,
  updateItemInput,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { EntityInterface, EntityOperations } from '../entities.js';
import { ItemType, quantityFields, StockType } from './types.js';

const PackType = builder.objectRef<Pack>('Pack').implement({
  description: 'A larger unit of an item, such as a box of 12.',
  fields: (t) => ({
    unit: t.exposeString('unit'),
    ...quantityFields(t, { quantity: "In the item's own unit." }),
    barcode: t.exposeString('barcode', { nullable: true }),
  }),
});

ItemType.implement({
  interfaces: [EntityInterface],
  fields: (t) => ({
    sku: t.exposeString('sku'),
    name: t.exposeString('name'),
    description: t.exposeString('description', { nullable: true }),
    unit: t.exposeString('unit'),
    barcodes: t.exposeStringList('barcodes'),
    packs: t.expose('packs', { type: [PackType] }),
    tracksLots: t.exposeBoolean('tracksLots'),
    tracksExpiry: t.exposeBoolean('tracksExpiry'),
    tracksSerials: t.exposeBoolean('tracksSerials'),
    stock: t.field({
      type: StockType,
      description: 'In the whole warehouse.',
      resolve: ({ id }, _args, context) => context.batch('Item.stock', id, (ids) => stockBy(context, 'itemId', ids)),
    }),
  }),
});

new EntityOperations(items, ItemType, { list: 'items' })
  .findBy('sku', codeInput)
  .withInput('createItem', [createItemInput, createItem])
  .withInput('updateItem', [updateItemInput, updateItem]);

import { codeInput, DEFAULT_PAGE_SIZE, pageSizeInput, parseInput } from '../../../database/index.js';
import {
  contentsOf,
  countChildren,
  createLocation,
  createLocationInput,
  type ItemStock,
  locationKind,
  locations,
  moveContainer,
  moveContainerInput,
  suggestPutAway,
  updateLocation,
  updateLocationInput,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { EntityInterface, EntityOperations } from '../entities.js';
import { query } from '../operations.js';
import { enumType } from '../zod-types.js';
import { itemFields, LocationType, quantityFields, STOCK_FIELDS } from './types.js';

const ItemStockType = builder.objectRef<ItemStock>('ItemStock').implement({
  fields: (t) => ({ ...itemFields(t), ...quantityFields(t, STOCK_FIELDS) }),
});

LocationType.implement({
  interfaces: [EntityInterface],
  fields: (t) => ({
    code: t.exposeString('code'),
    name: t.exposeString('name', { nullable: true }),
    kind: t.expose('kind', { type: enumType(locationKind) }),
    walkOrder: t.exposeInt('walkOrder', { nullable: true }),
    pickable: t.exposeBoolean('pickable'),
    allocatable: t.exposeBoolean('allocatable', {
      description: 'False if it or an ancestor is a dock, is staging or is not pickable.',
    }),
    parent: t.field({
      type: LocationType,
      nullable: true,
      resolve: ({ parentId }, _args, context) => context.load(locations, parentId),
    }),
    childCount: t.int({
      resolve: ({ id }, _args, context) =>
        context.batch('Location.childCount', id, (ids) => countChildren(context, ids)),
    }),
    contents: t.field({
      type: [ItemStockType],
      description: 'The totals of each item here and below, by SKU.',
      args: { first: t.arg.int() },
      resolve({ id }, { first }, context) {
        const size = parseInput(pageSizeInput, first ?? DEFAULT_PAGE_SIZE);
        return context.batch(`Location.contents ${size}`, id, (ids) => contentsOf(context, ids, size));
      },
    }),
  }),
});

new EntityOperations(locations, LocationType, { list: 'locations' })
  .findBy('code', codeInput)
  .withInput('createLocation', [createLocationInput, createLocation])
  .withInput('updateLocation', [updateLocationInput, updateLocation])
  .withInput('moveContainer', [moveContainerInput, moveContainer], 'Moves a container with everything in it.');

query('putAwayLocations', {
  access: 'reader',
  description:
    'Up to five bins for an item: those with a rule for it and room left, those that hold it, then empty ones.',
  args: { sku: codeInput },
  type: [LocationType],
  resolve: (context, { sku }) => suggestPutAway(context, sku),
});

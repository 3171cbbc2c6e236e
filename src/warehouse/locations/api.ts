import { codeInput } from '../../database/index.js';
import { entityOperations, query, withInput } from '../shared/api-operations.js';
import {
  computed,
  described,
  entityObjectType,
  type EntityType,
  optionalReference,
  orNull,
  reference,
} from '../shared/api-types.js';
import { siteType } from '../sites/api.js';
import { type Location, locationKind, locationRole, locations } from './locations.js';
import { suggestPutAway } from './put-away.js';
import { countChildren } from './tree.js';
import {
  createLocation,
  createLocationInput,
  moveContainer,
  moveContainerInput,
  updateLocation,
  updateLocationInput,
} from './write.js';

export const locationCode = described('String', "The location's code.");

export const locationType: EntityType<Location> = entityObjectType(locations, {
  fields: {
    code: 'String',
    name: orNull('String'),
    kind: locationKind,
    walkOrder: orNull('Int'),
    x: orNull('Float'),
    y: orNull('Float'),
    role: locationRole,
    pickable: described('Boolean', 'True if its own role is PICK_FACE.'),
    allocatable: described('Boolean', 'False if it or an ancestor is a dock, is staging or is not pickable.'),
    feedsRefills: described('Boolean', 'False if it or an ancestor is a dock, is staging or has the role HOLD.'),
  },
  computed: () => ({
    site: reference(siteType, 'siteId'),
    parent: optionalReference(locationType, 'parentId'),
    childCount: computed('Int', ({ id }, loader) =>
      loader.batch('Location.childCount', id, (ids) => countChildren(loader, ids)),
    ),
  }),
});

export const operations = [
  entityOperations(locationType, {
    list: 'locations',
    findBy: 'code',
    mutations: {
      createLocation: withInput(createLocationInput, createLocation),
      updateLocation: withInput(updateLocationInput, updateLocation),
      moveContainer: withInput(moveContainerInput, moveContainer, 'Moves a container with everything in it.'),
    },
  }),
  query('putAwayLocations', {
    description:
      'Up to five bins for an item: those with a rule for it and room left, those that hold it, then empty ones.',
    args: { sku: codeInput },
    type: [locationType],
    resolve: (loader, { sku }) => suggestPutAway(loader, sku),
  }),
];

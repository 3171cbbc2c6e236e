import { z } from 'zod';
import { codeInput } from '../../database/index.js';
import { entityOperations, query, withInput } from '../shared/api-operations.js';
import {
  computed,
  described,
  entityObjectType,
  type EntityType,
  type Loader,
  optionalReference,
  orNull,
  reference,
} from '../shared/api-types.js';
import { siteType } from '../sites/api.js';
import { siteIdFor } from '../sites/sites.js';
import { type Location, locationKind, locationRole, locations } from './locations.js';
import { suggestBins, suggestSlots } from './put-away.js';
import { dockOf } from './site-places.js';
import { assignSscc, assignSsccInput, containerInput } from './sscc.js';
import { sendContainer, sendContainerInput } from './transit.js';
import { areEmpty, countChildren } from './tree.js';
import {
  createLocation,
  createLocationInput,
  moveContainer,
  moveContainerInput,
  updateLocation,
  updateLocationInput,
} from './write.js';

export const locationCode = described('String', "The location's code.");

async function slotOf(location: Location, loader: Loader): Promise<string | undefined> {
  let place: Location | null = location;
  while (place?.kind === 'CONTAINER') place = await loader.load(locations, place.parentId);
  return place === location ? undefined : place?.code;
}

export const locationType: EntityType<Location> = entityObjectType(locations, {
  fields: {
    code: 'String',
    name: orNull('String'),
    kind: locationKind,
    walkOrder: orNull('Int'),
    capacity: orNull('Int', 'How many containers may stand in it.'),
    sscc: orNull('String'),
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
    slot: computed(
      orNull('String', 'For a container, the code of the fixed place that it stands in, however deep it is nested.'),
      (location, loader) => slotOf(location, loader),
    ),
    isEmpty: computed(described('Boolean', 'True if it holds neither stock nor another location.'), ({ id }, loader) =>
      loader.batch('Location.isEmpty', id, (ids) => areEmpty(loader, ids)),
    ),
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
      sendContainer: withInput(
        sendContainerInput,
        sendContainer,
        'Puts a container in transit, until it is moved to a location of that site.',
      ),
      ensureDock: withInput(
        z.object({ site: codeInput }).meta({ title: 'EnsureDockInput' }),
        async (change, { site }) => await dockOf(change, await siteIdFor(change, site)),
        "Gives the dock of a site's deliveries, and creates it if the site has none.",
      ),
      assignSscc: withInput(
        assignSsccInput,
        assignSscc,
        'Gives a container the next SSCC of a company prefix, unless it has one.',
      ),
    },
  }),
  query('putAwayLocations', {
    description:
      'Up to five bins for an item: those with a rule for it and room left, those that hold it, then empty ones.',
    args: { sku: codeInput, site: codeInput.nullish().describe("The site's code. Default: the first site.") },
    type: [locationType],
    resolve: (loader, { sku, site }) => suggestBins(loader, sku, site),
  }),
  query('putAwaySlots', {
    description: 'Up to five slots for a container: those with a capacity and room left, then empty bins.',
    args: { container: containerInput },
    type: [locationType],
    resolve: (loader, { container }) => suggestSlots(loader, container),
  }),
];

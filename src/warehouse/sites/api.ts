import { entityOperations, withInput } from '../shared/api-operations.js';
import { described, entityObjectType, orNull } from '../shared/api-types.js';
import { createSite, createSiteInput, sites, updateSite, updateSiteInput } from './sites.js';

export const siteType = entityObjectType(sites, {
  fields: {
    code: 'String',
    name: orNull('String'),
    crossAisles: described(['Float'], 'The y values, in metres, at which one can change aisle.'),
  },
});

export const operations = [
  entityOperations(siteType, {
    list: 'sites',
    findBy: 'code',
    mutations: {
      createSite: withInput(createSiteInput, createSite),
      updateSite: withInput(updateSiteInput, updateSite),
    },
  }),
];

import { entityOperations, withInput } from '../shared/api-operations.js';
import { described, entityObjectType, extendType, optionalReference, orNull, userType } from '../shared/api-types.js';
import { createSite, createSiteInput, sites, updateSite, updateSiteInput } from './sites.js';

export const siteType = entityObjectType(sites, {
  fields: {
    code: 'String',
    name: orNull('String'),
    crossAisles: described(['Float'], 'The y values, in metres, at which one can change aisle.'),
  },
});

export const extensions = [extendType(userType, { site: optionalReference(siteType, 'siteId') })];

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

import { registerSubject } from '../shared/registry.js';
import { referring } from '../shared/uses.js';
import { sites } from '../sites/sites.js';
import { operations } from './api.js';
import { locations } from './locations.js';

export * from './locations.js';
export * from './put-away.js';
export * from './site-places.js';
export * from './write.js';

registerSubject({
  operations,
  uses: [
    { of: sites, reason: 'it has locations', find: referring('locations', 'siteId') },
    { of: locations, reason: 'it holds other locations', find: referring('locations', 'parentId') },
  ],
});

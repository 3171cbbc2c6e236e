import { registerSubject } from '../shared/registry.js';
import { referring } from '../shared/uses.js';
import { operations } from './api.js';
import { locations } from './locations.js';

export * from './locations.js';
export * from './put-away.js';
export * from './write.js';

registerSubject({
  operations,
  uses: [{ of: locations, reason: 'it holds other locations', find: referring('locations', 'parentId') }],
});

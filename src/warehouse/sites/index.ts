import { registerSubject } from '../shared/registry.js';
import { referring } from '../shared/uses.js';
import { extensions, operations } from './api.js';
import { sites } from './sites.js';

export * from './sites.js';

registerSubject({
  operations,
  extensions,
  uses: [{ of: sites, reason: 'people work there', find: referring('users', 'siteId') }],
});

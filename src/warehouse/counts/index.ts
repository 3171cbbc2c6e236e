import { items } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { registerSubject } from '../shared/registry.js';
import { referring } from '../shared/uses.js';
import { operations } from './api.js';

export { createStockCount, createStockCountInput } from './lifecycle.js';
export { completeStockCount, completeStockCountInput } from './submit.js';

registerSubject({
  operations,
  uses: [
    { of: items, reason: 'it has an open count', find: referring('stockCounts', 'itemId', ['OPEN']) },
    { of: locations, reason: 'it has an open count', find: referring('stockCounts', 'locationId', ['OPEN']) },
  ],
});

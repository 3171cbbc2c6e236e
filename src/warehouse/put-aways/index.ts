import { locations } from '../locations/locations.js';
import { carrierReleased, contentsChanged } from '../shared/follow-ups.js';
import { registerSubject } from '../shared/registry.js';
import { referring } from '../shared/uses.js';
import { operations } from './api.js';
import { clearCarriers, followGoods } from './follow-goods.js';

export { type PutAway, putAways } from './put-aways.js';

carrierReleased.handle(clearCarriers);
contentsChanged.handle(followGoods);

registerSubject({
  operations,
  uses: [{ of: locations, reason: 'it is to be put away', find: referring('putAways', 'locationId', ['OPEN']) }],
});

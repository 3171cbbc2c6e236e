import { items } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { planChanged, refillMayBeDue } from '../shared/follow-ups.js';
import { registerSubject } from '../shared/registry.js';
import { referring } from '../shared/uses.js';
import { operations } from './api.js';
import { raiseReplenishments } from './demand.js';
import { refillForOrders } from './for-orders.js';
import { announceRefillReplans } from './write.js';

export * from './replenishment.js';
export * from './write.js';

const HAS_RULE = 'it has a replenishment rule';
const HAS_ORDER = 'it has an open replenishment order';

refillMayBeDue.handle(raiseReplenishments);
refillMayBeDue.handle(refillForOrders);
planChanged.handle(announceRefillReplans);

registerSubject({
  operations,
  uses: [
    { of: items, reason: HAS_RULE, find: referring('replenishmentRules', 'itemId') },
    { of: items, reason: HAS_ORDER, find: referring('replenishmentOrders', 'itemId', ['OPEN']) },
    { of: locations, reason: HAS_RULE, find: referring('replenishmentRules', 'locationId') },
    { of: locations, reason: HAS_ORDER, find: referring('replenishmentOrders', 'locationId', ['OPEN']) },
  ],
});

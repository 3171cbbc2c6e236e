import { items } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { suppliers } from '../parties/parties.js';
import { registerSubject } from '../shared/registry.js';
import { referring } from '../shared/uses.js';
import { sites } from '../sites/sites.js';
import { operations } from './api.js';

export * from './deliveries.js';
export * from './receive.js';
export * from './write.js';

const OPEN = ['EXPECTED', 'RECEIVING'] as const;

registerSubject({
  operations,
  uses: [
    { of: sites, reason: 'it has an open inbound delivery', find: referring('inboundDeliveries', 'siteId', OPEN) },
    {
      of: suppliers,
      reason: 'it has an open inbound delivery',
      find: referring('inboundDeliveries', 'supplierId', OPEN),
    },
    { of: locations, reason: 'a delivery is expected there', find: referring('inboundDeliveries', 'locationId', OPEN) },
    {
      of: items,
      reason: 'it is on an open inbound delivery',
      find: ({ db }, id) =>
        db
          .selectFrom('inboundLines')
          .innerJoin('inboundDeliveries', 'inboundDeliveries.id', 'deliveryId')
          .select('deliveryId')
          .where('itemId', '=', id)
          .where('status', 'in', OPEN)
          .limit(1),
    },
  ],
});

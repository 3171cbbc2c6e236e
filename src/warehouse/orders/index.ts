import { items } from '../items/items.js';
import { customers } from '../parties/parties.js';
import { demandChanged, planChanged, stockFreed } from '../shared/follow-ups.js';
import { registerSubject } from '../shared/registry.js';
import { referring } from '../shared/uses.js';
import { sites } from '../sites/sites.js';
import { operations } from './api.js';
import { OPEN_STATUSES as OPEN } from './orders.js';
import { announceReplans, requeue, serveQueue } from './queue.js';

export * from './allocation.js';
export * from './fulfilment.js';
export * from './orders.js';
export * from './write.js';

demandChanged.handle(requeue);
stockFreed.handle(serveQueue);
planChanged.handle(announceReplans);

registerSubject({
  operations,
  uses: [
    { of: sites, reason: 'it has an open order', find: referring('orders', 'siteId', OPEN) },
    { of: customers, reason: 'it has an open order', find: referring('orders', 'customerId', OPEN) },
    {
      of: items,
      reason: 'it is on an open order',
      find: ({ db }, id) =>
        db
          .selectFrom('orderLines')
          .innerJoin('orders', 'orders.id', 'orderId')
          .select('orderId')
          .where('itemId', '=', id)
          .where('status', 'in', OPEN)
          .limit(1),
    },
  ],
});

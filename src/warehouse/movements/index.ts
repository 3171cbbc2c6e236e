import { locations } from '../locations/locations.js';
import { carrierUnloaded, locationChanged, lotChanged, putBackRequested } from '../shared/follow-ups.js';
import { registerSubject } from '../shared/registry.js';
import { operations } from './api.js';
import { removeEmptyCarriers } from './carriers.js';
import { announcePutBacks } from './put-backs.js';
import { recheckLocations, recheckLots } from './recheck.js';

export { allocateInput } from './allocation.js';
export { passCarrier, releaseCarrier } from './carriers.js';
export * from './execute.js';
export * from './movements.js';

lotChanged.handle(recheckLots);
locationChanged.handle(recheckLocations);
putBackRequested.handle(announcePutBacks);
carrierUnloaded.handle(removeEmptyCarriers);

registerSubject({
  operations,
  uses: [
    {
      of: locations,
      reason: 'a planned movement ends there',
      find: ({ db }, id) =>
        db
          .selectFrom('movements')
          .select('id')
          .where('status', 'in', ['PLANNED', 'REQUESTED'])
          .where('toId', '=', id)
          .limit(1),
    },
  ],
});

import { items } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { registerSubject, type Use } from '../shared/registry.js';
import { extensions, operations } from './api.js';

export { postArrivals } from './arrivals.js';
export { type Balance, balances } from './balances.js';
export * from './ledger.js';
export { findLot, type Lot, lots, updateLot, updateLotInput } from './lots.js';
export * from './operations.js';
export * from './totals.js';

function balancesBy(column: 'itemId' | 'locationId'): Use['find'] {
  return ({ db }, id) => db.selectFrom('balances').select('id').where(column, '=', id).limit(1);
}

registerSubject({
  operations,
  extensions,
  uses: [
    { of: items, reason: 'it has stock', find: balancesBy('itemId') },
    { of: locations, reason: 'it has stock', find: balancesBy('locationId') },
  ],
});

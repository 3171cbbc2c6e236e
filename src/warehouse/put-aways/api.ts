import { codeInput, parseInput } from '../../database/index.js';
import { z } from 'zod';
import { itemType } from '../items/api.js';
import { locations } from '../locations/locations.js';
import { byId, entityOperations, withInput } from '../shared/api-operations.js';
import {
  computed,
  described,
  entityObjectType,
  type Loader,
  objectType,
  orNull,
  reference,
} from '../shared/api-types.js';
import { taskStatus } from '../shared/common.js';
import { formatQuantity } from '../shared/quantity.js';
import { siteType } from '../sites/api.js';
import { lotFields } from '../stock/api.js';
import { type BalanceRow, inOrderOfUse } from '../stock/balances.js';
import { type PutAway, putAways, waitingGoods } from './put-aways.js';
import { cancelPutAway, completePutAway, placeOf, takeForPutAway, takeForPutAwayInput } from './write.js';

const MAX_WAITING = 20;

type Waiting = Pick<BalanceRow, 'itemId' | 'lot' | 'expiresOn' | 'serial'> & { sku: string; quantity: string };

const waitingType = objectType<Waiting>('WaitingGoods', {
  fields: { sku: 'String', ...lotFields, serial: orNull('String'), quantity: 'Quantity' },
  computed: () => ({ item: reference(itemType, 'itemId') }),
});

const filters = { sku: codeInput.nullish(), lot: codeInput.nullish(), serial: codeInput.nullish() };

async function readWaiting(putAway: PutAway, loader: Loader, args: unknown): Promise<Waiting[]> {
  if (putAway.status !== 'OPEN') return [];
  const { sku, lot, serial } = parseInput(z.object(filters), args);
  let query = inOrderOfUse(waitingGoods(loader, putAway))
    .innerJoin('items', 'items.id', 'balances.itemId')
    .select('sku');
  if (sku) query = query.where('sku', '=', sku);
  if (lot) query = query.where('lots.code', '=', lot);
  if (serial) query = query.where('serial', '=', serial);
  const rows = await query.orderBy('sku').limit(MAX_WAITING).execute();
  return rows.map((row) => ({ ...row, quantity: formatQuantity(row.onHand - row.reserved) }));
}

const putAwayType = entityObjectType(putAways, {
  description: 'The task of taking goods from a dock into storage. Waybill raises and completes it.',
  fields: {
    status: taskStatus,
    location: described('String', 'The code of the container, or of the dock with loose goods.'),
    isContainer: 'Boolean',
  },
  computed: () => ({
    site: reference(siteType, 'siteId'),
    place: computed(
      described('String', 'The code of the fixed place that the goods are at.'),
      async (putAway, loader) => (await placeOf(putAway, async (id) => (await loader.load(locations, id))!)).code,
    ),
    waiting: computed(
      described([waitingType], `The first ${MAX_WAITING} of what is still to be taken.`),
      readWaiting,
      filters,
    ),
  }),
});

export const operations = [
  entityOperations(putAwayType, {
    list: 'putAways',
    findBy: 'id',
    mutations: {
      takeForPutAway: withInput(
        takeForPutAwayInput,
        takeForPutAway,
        'Books goods onto a carrier. `moveStock` or `moveContainer` puts them down.',
      ),
      completePutAway: byId(completePutAway, 'Refused while goods are waiting.'),
      cancelPutAway: byId(cancelPutAway, 'The next change to the goods there raises another.'),
    },
  }),
];

import { z } from 'zod';
import { codeInput, DEFAULT_PAGE_SIZE, pageSizeInput, parseInput } from '../../database/index.js';
import { itemType } from '../items/api.js';
import { locationCode, locationType } from '../locations/api.js';
import { listQuery, mutationsReturning, query, withInput } from '../shared/api-operations.js';
import { computed, described, extendType, objectType, orNull, reference, userType } from '../shared/api-types.js';
import { type Balance, balances } from './balances.js';
import { entryKind, ledger, type LedgerEntry } from './ledger.js';
import { findLot, type Lot, lots, updateLot, updateLotInput } from './lots.js';
import {
  adjustStock,
  adjustStockInput,
  blockStock,
  blockStockInput,
  moveStock,
  moveStockInput,
  receiveStock,
  receiveStockInput,
  unblockStock,
} from './operations.js';
import { sendStock, sendStockInput } from './send.js';
import { contentsOf, type ItemStock, readStock, type Stock, stockBy } from './totals.js';

export const lotFields = { lot: orNull('String'), expiresOn: orNull('Date') };

const stockFields = {
  onHand: described('Quantity', 'The sum of `reserved`, `available`, `blocked` and `expired`.'),
  reserved: described('Quantity', 'Held by planned movements. Picked goods are held until they are shipped.'),
  available: 'Quantity',
  blocked: described('Quantity', 'Blocked, and not reserved.'),
  expired: described('Quantity', 'Past its expiry day, and neither reserved nor blocked.'),
  allocatable: described('Quantity', 'What a new order could reserve now: the available stock in pick faces.'),
} as const;

const stockType = objectType<Stock>('Stock', { fields: stockFields });

const itemStockType = objectType<ItemStock>('ItemStock', {
  fields: { sku: 'String', ...stockFields },
  computed: () => ({ item: reference(itemType, 'itemId') }),
});

const balanceType = objectType<Balance>('Balance', {
  description: 'What one location holds of one item, lot and serial number, free or blocked for one reason.',
  fields: {
    id: 'ID',
    sku: 'String',
    location: locationCode,
    ...lotFields,
    serial: orNull('String'),
    blockReason: orNull('String', "Its own, or else its lot's."),
    receivedOn: 'Date',
    onHand: 'Quantity',
    reserved: 'Quantity',
    available: 'Quantity',
  },
  computed: () => ({ item: reference(itemType, 'itemId'), locationDetails: reference(locationType, 'locationId') }),
});

const ledgerEntryType = objectType<LedgerEntry>('LedgerEntry', {
  description: 'One change to one balance. Entries are never changed or removed.',
  fields: {
    id: 'ID',
    kind: entryKind,
    time: 'DateTime',
    actor: described('ID', 'The id of the user whose token booked it.'),
    onBehalfOf: orNull('ID', 'The id of the person whose work it was, if a workflow booked it for them.'),
    sku: 'String',
    location: locationCode,
    ...lotFields,
    serial: orNull('String'),
    blockReason: orNull('String'),
    quantity: described('Quantity', 'The change in what is on hand.'),
    reserved: described('Quantity', 'The change in what is reserved.'),
    reason: orNull('String'),
    movementId: orNull('ID'),
    documentId: orNull('ID', 'The order, inbound delivery, replenishment order or count that it was for.'),
  },
  computed: () => ({
    item: reference(itemType, 'itemId'),
    locationDetails: reference(locationType, 'locationId'),
    user: computed(orNull(userType, 'Who did it: that person, or else the actor.'), ({ actor, onBehalfOf }, loader) =>
      loader.load(userType.entity, onBehalfOf ?? actor),
    ),
  }),
});

const lotType = objectType<Lot>('Lot', {
  fields: {
    id: 'ID',
    sku: 'String',
    code: orNull('String', 'Null for stock that has only an expiry date.'),
    expiresOn: orNull('Date'),
    blockReason: orNull('String'),
    createdAt: 'DateTime',
  },
  computed: () => ({
    item: reference(itemType, 'itemId'),
    stock: computed(stockType, ({ id }, loader) =>
      loader.batch('Lot.stock', id, (ids) => stockBy(loader, 'lotId', ids)),
    ),
  }),
});

export const extensions = [
  extendType(itemType, {
    stock: computed(described(stockType, 'In the whole warehouse.'), ({ id }, loader) =>
      loader.batch('Item.stock', id, (ids) => stockBy(loader, 'itemId', ids)),
    ),
  }),
  extendType(locationType, {
    contents: computed(
      described([itemStockType], 'The totals of each item here and below, by SKU.'),
      ({ id }, loader, { first }) => {
        const size = parseInput(pageSizeInput, first ?? DEFAULT_PAGE_SIZE);
        return loader.batch(`Location.contents ${size}`, id, (ids) => contentsOf(loader, ids, size));
      },
      { first: z.int().nullish() },
    ),
  }),
];

const RETURNS = "Returns the item's stock at that location.";

export const operations = [
  query('stock', {
    description: 'Stock in a location and all below it, or in the whole warehouse.',
    args: { sku: codeInput, location: codeInput.nullish() },
    type: stockType,
    resolve: (loader, { sku, location }) => readStock(loader, sku, location),
  }),
  listQuery('balances', balances, balanceType),
  listQuery('ledger', ledger, ledgerEntryType, 'Filtered by `lotId` or `serial`, it is the history of that.'),
  mutationsReturning(
    { name: 'StockResult', field: 'stock', type: stockType },
    {
      receiveStock: withInput(
        receiveStockInput,
        receiveStock,
        `Books goods into a location, without a delivery. ${RETURNS}`,
      ),
      adjustStock: withInput(
        adjustStockInput,
        adjustStock,
        `Adds stock to a location, or removes unreserved stock. ${RETURNS}`,
      ),
      moveStock: withInput(moveStockInput, moveStock, `Moves unreserved stock out of a location at once. ${RETURNS}`),
      sendStock: withInput(sendStockInput, sendStock, `Puts unreserved stock in transit to another site. ${RETURNS}`),
      blockStock: withInput(
        blockStockInput,
        blockStock,
        `Keeps unreserved stock in a location from being allocated. ${RETURNS}`,
      ),
      unblockStock: withInput(
        blockStockInput,
        unblockStock,
        `Frees stock in a location that was blocked for that reason. ${RETURNS}`,
      ),
    },
  ),
  listQuery('lots', lots, lotType),
  query('lot', {
    args: { sku: codeInput, code: codeInput },
    type: orNull(lotType),
    resolve: (loader, { sku, code }) => findLot(loader, sku, code),
  }),
  mutationsReturning(
    { name: 'LotResult', field: 'lot', type: lotType },
    { updateLot: withInput(updateLotInput, updateLot) },
  ),
];

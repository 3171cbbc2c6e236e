import { idInput } from '../../database/index.js';
import { itemType } from '../items/api.js';
import { type Location, locations } from '../locations/locations.js';
import { byId, listQuery, mutationsReturning, query, withInput } from '../shared/api-operations.js';
import { computed, described, type Loader, objectType, orNull, reference } from '../shared/api-types.js';
import { groupBy } from '../shared/common.js';
import { lotFields } from '../stock/api.js';
import { releaseCarrier, releaseCarrierInput } from './carriers.js';
import {
  cancelMovement,
  cancelMovementInput,
  executeMovement,
  executeMovementInput,
  planMovement,
  planMovementInput,
} from './execute.js';
import { startMovement } from './start.js';
import { takeStock, takeStockInput } from './take.js';
import { findMovements, type Movement, movementKind, movements, movementStatus } from './movements.js';

async function slotOf(loader: Loader, locationId: string): Promise<Location> {
  const location = (await loader.load(locations, locationId))!;
  return location.kind === 'CONTAINER' && location.parentId ? await slotOf(loader, location.parentId) : location;
}

export const movementType = objectType<Movement>('Movement', {
  description: 'Stock that is to move, or has. While it is PLANNED, its quantity is reserved.',
  fields: {
    id: 'ID',
    kind: movementKind,
    status: movementStatus,
    sku: 'String',
    ...lotFields,
    serial: orNull('String'),
    from: described('String', "A location's code."),
    to: orNull(
      'String',
      "A location's code. Null for a shipment, unless its goods are on a carrier on their way to staging.",
    ),
    isCarried: described('Boolean', 'True if `from` is a carrier.'),
    quantity: described('Quantity', 'What was planned.'),
    moved: 'Quantity',
    documentId: orNull('ID', 'The order or replenishment order it is for.'),
    line: orNull('Int', "The number of the order's line."),
    reason: orNull('String'),
    createdAt: 'DateTime',
    createdBy: 'ID',
    closedAt: orNull('DateTime'),
    closedBy: orNull('ID'),
  },
  computed: () => ({
    item: reference(itemType, 'itemId'),
    slot: computed(
      described(
        'String',
        'The code of the location where `from` stands, if that is a container, and otherwise `from`.',
      ),
      async ({ fromId }, loader) => (await slotOf(loader, fromId)).code,
    ),
  }),
});

export function loadMovements(loader: Loader, documentId: string): Promise<Movement[]> {
  return loader.batch('movements by document', documentId, async (ids) => {
    const groups = groupBy(await findMovements(loader, 'documentId', [...new Set(ids)]), (each) => each.documentId);
    return ids.map((id) => groups.get(id) ?? []);
  });
}

export const operations = [
  listQuery('movements', movements, movementType),
  query('movement', {
    args: { id: idInput },
    type: orNull(movementType),
    resolve: async (loader, { id }) => (await findMovements(loader, 'id', [id]))[0],
  }),
  mutationsReturning(
    { name: 'MovementsResult', field: 'movements', type: [movementType] },
    {
      planMovement: withInput(
        planMovementInput,
        planMovement,
        'Reserves stock for a transfer. There is one movement for each lot and serial number.',
      ),
      takeStock: withInput(
        takeStockInput,
        takeStock,
        'Books free stock onto a carrier. Execute the movements that it returns with `to`, to put it down.',
      ),
      releaseCarrier: withInput(
        releaseCarrierInput,
        releaseCarrier,
        'Makes put-back work of everything on a carrier, and returns those movements.',
      ),
    },
  ),
  mutationsReturning(
    { name: 'MovementResult', field: 'movement', type: movementType },
    {
      executeMovement: withInput(
        executeMovementInput,
        executeMovement,
        'Books an open movement. CONFLICT if it is no longer open, or its lot has expired or is blocked.',
      ),
      startMovement: byId(
        startMovement,
        'Says that someone is taking its goods. Until it is booked, a count does not write them off. An OPEN order becomes PICKING.',
      ),
      cancelMovement: withInput(
        cancelMovementInput,
        cancelMovement,
        'Releases what a planned movement holds. For a SHIP movement, those goods no longer count as picked. An order leaves the queue until `allocateOrder`.',
      ),
    },
  ),
];

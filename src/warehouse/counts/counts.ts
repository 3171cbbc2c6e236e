import { z } from 'zod';
import {
  type Change,
  codeInput,
  createEntity,
  createFields,
  defineEntity,
  entityView,
  type EntityView,
  enumField,
  getEntity,
  getEntityByKey,
  idField,
  intField,
  nullable,
  textField,
  unchangedIfNull,
  updateEntity,
  updateFields,
} from '../../database/index.js';
import { DEFAULT_PRIORITY, idByKey, priorityInput, requireStatus, taskStatus } from '../shared/common.js';
import { items } from '../items/items.js';
import { locations } from '../locations/locations.js';

export interface CountLine {
  sku: string;
  lot: string | null;
  expiresOn: string | null;
  serial: string | null;
  expected: string;
  counted: string;
  difference: string;
}

export interface StockCount extends EntityView {
  status: z.output<typeof taskStatus>;
  priority: number;
  locationId: string;
  location: string;
  itemId: string | null;
  sku: string | null;
  lines: CountLine[];
}

export const stockCounts = defineEntity({
  name: 'StockCount',
  label: 'stock count',
  table: 'stockCounts',
  source: (db) =>
    db
      .selectFrom('stockCounts')
      .innerJoin('locations', 'locations.id', 'locationId')
      .leftJoin('items', 'items.id', 'itemId')
      .selectAll('stockCounts')
      .select(['items.sku', 'locations.code as location']),
  fields: {
    status: enumField(taskStatus),
    priority: intField,
    locationId: idField,
    location: textField,
    sku: nullable(textField),
  },
  searched: ['location', 'sku'],
  views: (rows): StockCount[] =>
    rows.map(({ status, priority, locationId, location, itemId, sku, ...row }) => ({
      ...entityView(row),
      status,
      priority,
      locationId,
      location,
      itemId,
      sku,
      lines: JSON.parse(row.lines),
    })),
  beforeDelete: async (_change, count) => requireStatus('The count', count.status, ['COMPLETED', 'CANCELLED']),
});

export const createStockCountInput = z
  .object({
    location: codeInput,
    sku: codeInput.nullish().describe('Counts only this item. Default: everything in the location.'),
    priority: unchangedIfNull(priorityInput),
    ...createFields,
  })
  .meta({ title: 'CreateStockCountInput' });
export const updateStockCountInput = z
  .object({ ...updateFields, priority: unchangedIfNull(priorityInput) })
  .meta({ title: 'UpdateStockCountInput' });

export async function createStockCount(
  change: Change,
  input: z.output<typeof createStockCountInput>,
): Promise<StockCount> {
  const locationId = (await getEntityByKey(change, locations, input.location)).id;
  const itemId = (await idByKey(change, items, input.sku)) ?? null;
  const values = { locationId, itemId, priority: input.priority ?? DEFAULT_PRIORITY, ledgerMark: null, lines: '[]' };
  return await createEntity(change, stockCounts, { ...values, status: 'OPEN' }, { input });
}

export async function updateStockCount(
  change: Change,
  input: z.output<typeof updateStockCountInput>,
): Promise<StockCount> {
  const count = await getEntity(change, stockCounts, input.id);
  return await updateEntity(change, stockCounts, count, { priority: input.priority }, { input });
}

export async function getOpenCount(change: Change, id: string): Promise<StockCount> {
  const count = await getEntity(change, stockCounts, id);
  requireStatus('The count', count.status, ['OPEN']);
  return count;
}

/** The number of the last ledger entry that changed what the count is about. */
export async function lastChangeOf({ db }: Change, { locationId, itemId }: StockCount): Promise<number> {
  const entries = db
    .selectFrom('ledger')
    .select('sequence')
    .where('locationId', '=', locationId)
    .where('quantity', '!=', 0);
  const last = (itemId ? entries.where('itemId', '=', itemId) : entries).orderBy('sequence', 'desc').limit(1);
  return (await last.executeTakeFirst())?.sequence ?? 0;
}

/** Notes that counting begins now, so that stock which moves meanwhile is not booked as a difference. */
export async function startStockCount(change: Change, id: string): Promise<StockCount> {
  const count = await getOpenCount(change, id);
  return await updateEntity(
    change,
    stockCounts,
    count,
    { ledgerMark: await lastChangeOf(change, count) },
    { action: 'Start' },
  );
}

export async function cancelStockCount(change: Change, id: string): Promise<StockCount> {
  const count = await getEntity(change, stockCounts, id);
  if (count.status === 'CANCELLED') return count;
  requireStatus('The count', count.status, ['OPEN']);
  return await updateEntity(change, stockCounts, count, { status: 'CANCELLED' }, { action: 'Cancel' });
}

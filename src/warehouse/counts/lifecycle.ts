// Ordering, changing and closing counts. The count of an area has one for each location in it.
import { z } from 'zod';
import {
  type Change,
  codeInput,
  createEntity,
  createFields,
  findEntities,
  getEntity,
  getEntityByKey,
  type Tables,
  unchangedIfNull,
  updateEntity,
  updateFields,
  WaybillError,
} from '../../database/index.js';
import { items } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { isWithin, readPlacement } from '../locations/tree.js';
import { DEFAULT_PRIORITY, idByKey, priorityInput, requireStatus } from '../shared/common.js';
import { type StockCount, stockCounts } from './counts.js';
import { lastLedgerEntry } from './moves.js';

const MAX_LOCATIONS = 10_000;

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

type Columns = Tables['stockCounts'];
type Wanted = Pick<Columns, 'locationId' | 'itemId' | 'priority'> & Partial<Pick<Columns, 'parentId' | 'isArea'>>;
type CustomData = z.output<z.ZodObject<typeof createFields>>;

async function openCountsBy(change: Change, column: 'locationId' | 'parentId', id: string): Promise<StockCount[]> {
  const open = change.db.selectFrom('stockCounts').select('id').where(column, '=', id).where('status', '=', 'OPEN');
  const ids = (await open.execute()).map((row) => row.id);
  return await findEntities(change, stockCounts, 'id', ids);
}

/**
 * No goods are in two open counts. This gives the open count that covers what is wanted, or else makes one, which
 * replaces any counts of single items that it covers.
 */
export async function openCount(change: Change, wanted: Wanted, input: CustomData = {}): Promise<StockCount> {
  const open = await openCountsBy(change, 'locationId', wanted.locationId);
  const covering = open.find(({ itemId }) => itemId === null || itemId === wanted.itemId);
  if (covering) {
    const priority = Math.min(covering.priority, wanted.priority);
    const parentId = covering.parentId ?? wanted.parentId ?? null;
    const isSame = priority === covering.priority && parentId === covering.parentId && input.data === undefined;
    return isSame ? covering : await updateEntity(change, stockCounts, covering, { priority, parentId }, { input });
  }
  const replaced = wanted.itemId === null ? open : [];
  for (const count of replaced) await cancelStockCount(change, count.id);
  const values = {
    parentId: null,
    isArea: 0,
    ...wanted,
    priority: Math.min(wanted.priority, ...replaced.map(({ priority }) => priority)),
    createdMark: await lastLedgerEntry(change),
    ledgerMark: null,
    awaitsApproval: 0,
    submittedBy: null,
    approvedBy: null,
    completedAt: null,
    lines: '[]',
  };
  return await createEntity(change, stockCounts, { ...values, status: 'OPEN' }, { input });
}

/** The location and those below it in walking order, each with whether it has what is to be counted. */
async function subtreeOf(change: Change, locationId: string, itemId: string | null) {
  const { path } = (await readPlacement(change, locationId))!;
  return await change.db
    .selectFrom('locations')
    .select(['id', 'kind'])
    .select((eb) => {
      const stock = eb.selectFrom('balances').select('balances.id').whereRef('locationId', '=', 'locations.id');
      return (itemId ? stock.where('itemId', '=', itemId) : stock).limit(1).as('balanceId');
    })
    .where(isWithin('path', path))
    .where('deletedAt', 'is', null)
    .orderBy('walk')
    .execute();
}

export async function createStockCount(
  change: Change,
  input: z.output<typeof createStockCountInput>,
): Promise<StockCount> {
  const location = await getEntityByKey(change, locations, input.location);
  const itemId = (await idByKey(change, items, input.sku)) ?? null;
  const priority = input.priority ?? DEFAULT_PRIORITY;

  const subtree = await subtreeOf(change, location.id, itemId);
  const below = subtree.filter(({ id }) => id !== location.id);
  // An empty bin is counted too, since it may hold something that the books do not know of.
  const parts = below.filter(({ kind, balanceId }) => balanceId !== null || (kind === 'BIN' && !itemId));
  if (parts.length > MAX_LOCATIONS) {
    const message = `"${location.code}" has ${parts.length} locations to count, and at most ${MAX_LOCATIONS} fit in one count.`;
    throw new WaybillError('BAD_USER_INPUT', message);
  }
  const hasOwnStock = subtree.some(({ id, balanceId }) => id === location.id && balanceId !== null);
  const hasBins = below.some(({ kind }) => kind === 'BIN');
  const isArea = Number(parts.length > 0 && !hasOwnStock && (location.kind === 'AREA' || hasBins));

  const count = await openCount(change, { locationId: location.id, itemId, priority, isArea }, input);
  if (count.itemId !== itemId) {
    // Completing it with the lines of one item would write off all the others.
    const message = `"${location.code}" has an open count of everything in it, which includes "${input.sku}".`;
    throw new WaybillError('CONFLICT', message, { stockCountId: count.id });
  }
  if (count.isArea && count.createdAt !== change.time) return count;
  for (const { id } of parts) await openCount(change, { locationId: id, itemId, priority, parentId: count.id });
  if (count.isArea && (await isAreaDone(change, count.id))) {
    const message = `Every location in "${location.code}" is part of another open count already.`;
    throw new WaybillError('CONFLICT', message);
  }
  return count;
}

export async function updateStockCount(
  change: Change,
  input: z.output<typeof updateStockCountInput>,
): Promise<StockCount> {
  const { priority } = input;
  const count = await getEntity(change, stockCounts, input.id);
  const updated = await updateEntity(change, stockCounts, count, { priority }, { input });
  for (const part of updated.priority === count.priority ? [] : await openCountsBy(change, 'parentId', count.id)) {
    await updateStockCount(change, { id: part.id, priority });
  }
  return updated;
}

async function hasPart({ db }: Change, id: string, status: Columns['status']): Promise<boolean> {
  const parts = db.selectFrom('stockCounts').select('id').where('parentId', '=', id).where('status', '=', status);
  return (await parts.limit(1).executeTakeFirst()) !== undefined;
}

async function isAreaDone(change: Change, id: string): Promise<boolean> {
  return !(await hasPart(change, id, 'OPEN'));
}

/** Closes a count, and with the last count of an area that of the area too. */
export async function closeCount(
  change: Change,
  count: StockCount,
  status: 'COMPLETED' | 'CANCELLED',
  values: Partial<Pick<Columns, 'lines' | 'submittedBy' | 'approvedBy'>> = {},
): Promise<StockCount> {
  await change.db.deleteFrom('countEntries').where('countId', '=', count.id).execute();
  const [action, completedAt] = status === 'COMPLETED' ? ['Complete', change.time] : ['Cancel', null];
  const closing = { ...values, status, completedAt, awaitsApproval: 0 };
  const closed = await updateEntity(change, stockCounts, count, closing, { action });
  const [parent] = count.parentId ? await findEntities(change, stockCounts, 'id', [count.parentId]) : [];
  if (parent?.isArea && parent.status === 'OPEN' && (await isAreaDone(change, parent.id))) {
    await closeCount(change, parent, (await hasPart(change, parent.id, 'COMPLETED')) ? 'COMPLETED' : 'CANCELLED');
  }
  return closed;
}

export async function cancelStockCount(change: Change, id: string): Promise<StockCount> {
  const count = await getEntity(change, stockCounts, id);
  if (count.status === 'CANCELLED') return count;
  requireStatus('The count', count.status, ['OPEN']);
  const cancelled = await closeCount(change, count, 'CANCELLED');
  for (const part of await openCountsBy(change, 'parentId', id)) await cancelStockCount(change, part.id);
  return cancelled;
}

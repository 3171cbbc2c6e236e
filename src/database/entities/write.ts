import { isUniqueViolation, WaybillError } from '../errors.js';
import { newId } from '../ids.js';
import type { EntityColumns, Tables } from '../tables.js';
import { recordEvent } from '../outbox.js';
import type { Change } from '../scope.js';
import { type DataInput, releaseUniqueValues, applyCustomData } from './custom-data.js';
import { type Entity, type EntityTable, type EntityView, getEntity } from './entity.js';
import { anyTables } from './listing.js';

export type OwnColumns<Table extends EntityTable> = Omit<Tables[Table], keyof EntityColumns>;

/** The columns that every new row starts with. */
export function newEntityColumns({ caller, time }: Change, id = newId()): EntityColumns {
  const audit = { createdAt: time, createdBy: caller.userId, updatedAt: time, updatedBy: caller.userId };
  return {
    id,
    tenantId: caller.tenantId,
    version: 1,
    ...audit,
    deletedAt: null,
    deletedBy: null,
    dataType: null,
    data: null,
  };
}

async function refusingDuplicates(entity: Entity<EntityView>, row: object, write: Promise<unknown>): Promise<void> {
  try {
    await write;
  } catch (error) {
    if (!isUniqueViolation(error)) throw error;
    const { label, naturalKey } = entity;
    if (!naturalKey) throw new WaybillError('CONFLICT', `Such a ${label} exists already.`);
    const value = (row as Record<string, string>)[naturalKey];
    throw new WaybillError('CONFLICT', `Another ${label} has the ${naturalKey} "${value}".`);
  }
}

export interface CreateOptions {
  input?: DataInput;
  /** For a row whose columns depend on its id. */
  id?: string;
  /** Writes the rows that belong to the new one, before its event describes it. */
  addParts?: (id: string) => Promise<void>;
}

/** Inserts a row, and raises `<Name>Create`. */
export async function createEntity<View extends EntityView, Table extends EntityTable>(
  change: Change,
  entity: Entity<View, Table>,
  values: OwnColumns<Table>,
  { input = {}, id = newId(), addParts }: CreateOptions = {},
): Promise<View> {
  const data = await applyCustomData(change, entity.name, { id, dataType: null, data: null }, input);
  const row: Record<string, unknown> = { ...values, ...newEntityColumns(change, id), ...data };
  await refusingDuplicates(entity, row, anyTables(change).insertInto<string>(entity.table).values(row).execute());
  await addParts?.(id);
  const after = await getEntity(change, entity, id);
  await recordEvent(change, { type: `${entity.name}Create`, entityId: id, after });
  return after;
}

async function rewrite<View extends EntityView>(
  change: Change,
  entity: Entity<View>,
  before: View,
  action: string,
  values: object,
): Promise<View> {
  const audit = { version: before.version + 1, updatedAt: change.time, updatedBy: change.caller.userId };
  const update = anyTables(change)
    .updateTable<string>(entity.table)
    .set({ ...values, ...audit })
    .where('id', '=', before.id);
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  await refusingDuplicates(entity, { ...before, ...Object.fromEntries(given) }, update.execute());
  const after = await getEntity(change, entity, before.id, { includeDeleted: true });
  await recordEvent(change, { type: `${entity.name}${action}`, entityId: before.id, before, after });
  return after;
}

/** Sets the columns that are not undefined, and raises `<Name><action>`. */
export async function updateEntity<View extends EntityView, Table extends EntityTable>(
  change: Change,
  entity: Entity<View, Table>,
  before: View,
  values: Partial<OwnColumns<Table>>,
  { input = {}, action = 'Update' }: { input?: DataInput; action?: string } = {},
): Promise<View> {
  if (input.version != null && input.version !== before.version) {
    const versions = `it is at version ${before.version}, not ${input.version}`;
    throw new WaybillError('CONFLICT', `The ${entity.label} has changed: ${versions}.`);
  }
  const touchesData = input.data !== undefined || input.dataType !== undefined || input.dataPatch;
  const data = touchesData ? await applyCustomData(change, entity.name, before, input) : {};
  return await rewrite(change, entity, before, action, { ...values, ...data });
}

/** Hides a row and frees its unique values. What refers to it can still read it. */
export async function deleteEntity<View extends EntityView>(
  change: Change,
  entity: Entity<View>,
  id: string,
): Promise<View> {
  const before = await getEntity(change, entity, id);
  await entity.beforeDelete?.(change, before);
  await releaseUniqueValues(change, id);
  return await rewrite(change, entity, before, 'Delete', { deletedAt: change.time, deletedBy: change.caller.userId });
}

export async function restoreEntity<View extends EntityView>(
  change: Change,
  entity: Entity<View>,
  id: string,
): Promise<View> {
  const before = await getEntity(change, entity, id, { includeDeleted: true });
  if (!before.deletedAt) throw new WaybillError('CONFLICT', `The ${entity.label} is not deleted.`);
  await entity.beforeRestore?.(change, before);
  const data = before.dataType ? await applyCustomData(change, entity.name, before, {}) : {};
  return await rewrite(change, entity, before, 'Restore', { ...data, deletedAt: null, deletedBy: null });
}

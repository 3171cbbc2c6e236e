import { batches } from '../batches.js';
import { WaybillError } from '../errors.js';
import type { EntityColumns, Tables } from '../tables.js';
import type { Change, TenantScope } from '../scope.js';
import { type Field, idField, nullable, textField, timeField } from './fields.js';
import { type Listing, readViews, selectListed, type TypedSource } from './listing.js';

export type EntityTable = { [Name in keyof Tables]: Tables[Name] extends EntityColumns ? Name : never }[keyof Tables];

/** What callers and events see of every entity. */
export type EntityView = Omit<EntityColumns, 'tenantId' | 'data'> & { data: unknown };

/** A listing whose rows are created, updated, deleted and restored, with audit fields, custom data and events. */
export interface Entity<View extends EntityView, Table extends EntityTable = EntityTable, Row = never> extends Listing<
  View,
  Row
> {
  table: Table;
  /** As a message names it: `inbound delivery`. */
  label: string;
  /** The column that people know a row by, if one is unique. */
  naturalKey?: string;
  /** Throws if the row may not be deleted. Otherwise it releases what the row holds, such as an item's barcodes. */
  beforeDelete?(change: Change, view: View): Promise<void>;
  /** Throws if the row may not be restored. Otherwise it claims again what `beforeDelete` released. */
  beforeRestore?(change: Change, view: View): Promise<void>;
}

const AUDIT_FIELDS: Record<string, Field> = {
  id: idField,
  createdAt: timeField,
  createdBy: idField,
  updatedAt: timeField,
  updatedBy: idField,
  deletedAt: nullable(timeField),
  dataType: nullable(textField),
};

export function defineEntity<View extends EntityView, Table extends EntityTable, Row>(
  entity: TypedSource<Row> & Entity<View, Table, Row>,
): Entity<View, Table> {
  return { ...entity, fields: { ...entity.fields, ...AUDIT_FIELDS } };
}

/** The part of a view that every entity has. */
export function entityView(row: EntityColumns): EntityView {
  const { id, version, createdAt, createdBy, updatedAt, updatedBy, deletedAt, deletedBy, dataType } = row;
  const data: unknown = JSON.parse(row.data ?? 'null');
  return { id, version, createdAt, createdBy, updatedAt, updatedBy, deletedAt, deletedBy, dataType, data };
}

/** The caller's rows whose column has one of the values, oldest first. */
export async function findEntities<View extends EntityView>(
  scope: TenantScope,
  entity: Entity<View>,
  column: string,
  values: readonly string[],
  { includeDeleted = false } = {},
): Promise<View[]> {
  const views: View[] = [];
  for (const batch of batches([...new Set(values)])) {
    let query = selectListed(scope, entity).where(`listed.${column}`, 'in', batch);
    if (!includeDeleted) query = query.where('listed.deletedAt', 'is', null);
    for (const view of await readViews(scope, entity, query)) views.push(view);
  }
  return views.sort((left, right) => (left.id < right.id ? -1 : 1));
}

export function notFound(label: string, value: string): WaybillError {
  return new WaybillError('NOT_FOUND', `There is no ${label} "${value}".`);
}

export async function getEntity<View extends EntityView>(
  scope: TenantScope,
  entity: Entity<View>,
  id: string,
  options?: { includeDeleted: boolean },
): Promise<View> {
  const [view] = await findEntities(scope, entity, 'id', [id], options);
  if (!view) throw notFound(entity.label, id);
  return view;
}

/** By natural key. Every key is in the result, or the call is refused. */
export async function getEntitiesByKey<View extends EntityView>(
  scope: TenantScope,
  entity: Entity<View>,
  keys: readonly string[],
): Promise<Map<string, View>> {
  const column = entity.naturalKey as keyof View & string;
  const views = new Map(
    (await findEntities(scope, entity, column, keys)).map((view) => [view[column] as string, view]),
  );
  const missing = keys.find((key) => !views.has(key));
  if (missing !== undefined) throw notFound(entity.label, missing);
  return views;
}

export async function getEntityByKey<View extends EntityView>(
  scope: TenantScope,
  entity: Entity<View>,
  key: string,
): Promise<View> {
  return (await getEntitiesByKey(scope, entity, [key])).get(key)!;
}

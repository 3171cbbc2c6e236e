import { z } from 'zod';
import {
  batches,
  defineListing,
  enumField,
  idField,
  notFound,
  nullable,
  readViews,
  type TenantScope,
  selectListed,
  type Tables,
  sortKeyField,
  textField,
  timeField,
} from '../../database/index.js';
import { formatQuantity, quantityField } from '../shared/quantity.js';

export const movementKind = z.enum(['PICK', 'SHIP', 'REPLENISH', 'TRANSFER', 'PUT_BACK']).meta({
  title: 'MovementKind',
  description:
    'An executed PICK plans a SHIP, which keeps the goods reserved until the order is shipped. A PUT_BACK returns goods that were taken and are no longer wanted.',
});
export const movementStatus = z.enum(['PLANNED', 'EXECUTED', 'CANCELLED', 'REQUESTED']).meta({
  title: 'MovementStatus',
  description: 'An open PUT_BACK is REQUESTED. Unlike a PLANNED movement, it reserves nothing.',
});

export type MovementRow = Tables['movements'];

export interface Movement extends Omit<MovementRow, 'tenantId' | 'quantity' | 'moved'> {
  sku: string;
  lot: string | null;
  expiresOn: string | null;
  from: string;
  to: string | null;
  isCarried: boolean;
  quantity: string;
  moved: string;
}

export const movements = defineListing({
  name: 'Movement',
  source: (db) =>
    db
      .selectFrom('movements')
      .innerJoin('items', 'items.id', 'movements.itemId')
      .innerJoin('locations as source', 'source.id', 'movements.fromId')
      .leftJoin('locations as target', 'target.id', 'movements.toId')
      .leftJoin('lots', 'lots.id', 'movements.lotId')
      .selectAll('movements')
      .select([
        'items.sku',
        'lots.code as lot',
        'lots.expiresOn',
        'source.code as from',
        'target.code as to',
        'source.walk',
        'source.kind as fromKind',
      ]),
  fields: {
    id: idField,
    kind: enumField(movementKind),
    status: enumField(movementStatus),
    sku: textField,
    itemId: idField,
    lot: nullable(textField),
    serial: nullable(textField),
    from: textField,
    to: nullable(textField),
    walk: sortKeyField,
    quantity: quantityField,
    documentId: nullable(idField),
    createdAt: timeField,
    closedAt: nullable(timeField),
    closedBy: nullable(idField),
  },
  searched: ['sku', 'from', 'to', 'lot'],
  views: (rows): Movement[] =>
    rows.map(({ tenantId: _tenantId, walk: _walk, fromKind, ...row }) => ({
      ...row,
      isCarried: fromKind === 'CARRIER',
      quantity: formatQuantity(row.quantity),
      moved: formatQuantity(row.moved),
    })),
});

/** In walking order, among those of one batch of values. */
export async function findMovements(
  scope: TenantScope,
  column: 'id' | 'documentId',
  values: readonly string[],
): Promise<Movement[]> {
  const found: Movement[][] = [];
  for (const batch of batches(values)) {
    const query = selectListed(scope, movements).where(`listed.${column}`, 'in', batch);
    found.push(await readViews(scope, movements, query.orderBy('listed.walk').orderBy('listed.id')));
  }
  return found.flat();
}

export async function getMovement(scope: TenantScope, id: string): Promise<Movement> {
  const [movement] = await findMovements(scope, 'id', [id]);
  if (!movement) throw notFound('movement', id);
  return movement;
}

export async function plannedFor(scope: TenantScope, documentId: string, kind?: Movement['kind']): Promise<Movement[]> {
  const all = await findMovements(scope, 'documentId', [documentId]);
  return all.filter((movement) => movement.status === 'PLANNED' && (!kind || movement.kind === kind));
}

/** The movements with that status that start in one of the locations. */
export async function openFrom(
  scope: TenantScope,
  status: 'PLANNED' | 'REQUESTED',
  locationIds: readonly string[],
): Promise<Movement[]> {
  const ids: string[] = [];
  for (const batch of batches([...new Set(locationIds)])) {
    const query = scope.db.selectFrom('movements').select('id').where('status', '=', status);
    for (const { id } of await query.where('fromId', 'in', batch).execute()) ids.push(id);
  }
  return await findMovements(scope, 'id', ids);
}

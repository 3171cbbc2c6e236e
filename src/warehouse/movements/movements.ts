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

export const movementKind = z.enum(['PICK', 'SHIP', 'REPLENISH', 'TRANSFER']).meta({
  title: 'MovementKind',
  description: 'An executed PICK plans a SHIP, which keeps the goods reserved in staging until the order is shipped.',
});
export const movementStatus = z.enum(['PLANNED', 'EXECUTED', 'CANCELLED']).meta({ title: 'MovementStatus' });

export type MovementRow = Tables['movements'];

export interface Movement extends Omit<MovementRow, 'tenantId' | 'quantity' | 'moved'> {
  sku: string;
  lot: string | null;
  expiresOn: string | null;
  from: string;
  to: string | null;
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
    rows.map(({ tenantId: _tenantId, walk: _walk, ...row }) => ({
      ...row,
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

import { z } from 'zod';
import {
  defineListing,
  enumField,
  idField,
  nullable,
  type Tables,
  textField,
  timeField,
} from '../../database/index.js';
import { withinCondition } from '../locations/tree.js';
import { formatQuantity, quantityField } from '../shared/quantity.js';

export const entryKind = z
  .enum([
    'RECEIVE',
    'ADJUST',
    'COUNT',
    'TRANSFER',
    'PICK',
    'REPLENISH',
    'SHIP',
    'RESERVE',
    'RELEASE',
    'BLOCK',
    'UNBLOCK',
    'CARRY',
    'LOAD',
    'UNLOAD',
  ])
  .meta({
    title: 'LedgerEntryKind',
    description:
      "RESERVE and RELEASE change only what is reserved. CARRY changes nothing: the container moved. LOAD and UNLOAD are a carrier's side of taking goods and putting them down.",
  });

export type EntryKind = z.output<typeof entryKind>;

export interface LedgerEntry extends Omit<
  Tables['ledger'],
  'sequence' | 'tenantId' | 'kind' | 'quantity' | 'reserved'
> {
  id: string;
  kind: EntryKind;
  sku: string;
  location: string;
  lot: string | null;
  expiresOn: string | null;
  quantity: string;
  reserved: string;
}

export const ledger = defineListing({
  name: 'LedgerEntry',
  key: 'sequence',
  source: (db) =>
    db
      .selectFrom('ledger')
      .innerJoin('items', (join) =>
        join.onRef('items.id', '=', 'ledger.itemId').onRef('items.tenantId', '=', 'ledger.tenantId'),
      )
      .innerJoin('locations', (join) =>
        join.onRef('locations.id', '=', 'ledger.locationId').onRef('locations.tenantId', '=', 'ledger.tenantId'),
      )
      .leftJoin('lots', 'lots.id', 'ledger.lotId')
      .selectAll('ledger')
      .select(['items.sku', 'locations.code as location', 'lots.code as lot', 'lots.expiresOn']),
  fields: {
    kind: enumField(entryKind),
    time: timeField,
    actor: idField,
    onBehalfOf: nullable(idField),
    sku: textField,
    itemId: idField,
    location: textField,
    locationId: idField,
    lot: nullable(textField),
    lotId: nullable(idField),
    serial: nullable(textField),
    quantity: quantityField,
    documentId: nullable(idField),
    movementId: nullable(idField),
    reason: nullable(textField),
  },
  conditions: { within: withinCondition('locationId') },
  searched: ['sku', 'location', 'lot', 'serial', 'reason'],
  views: (rows): LedgerEntry[] =>
    rows.map((row) => ({
      ...row,
      id: String(row.sequence),
      kind: row.kind as EntryKind,
      quantity: formatQuantity(row.quantity),
      reserved: formatQuantity(row.reserved),
    })),
});

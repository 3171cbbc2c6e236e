import { sql } from 'kysely';
import { z } from 'zod';
import {
  batches,
  dateField,
  defineEntity,
  entityView,
  type EntityView,
  enumField,
  idField,
  nullable,
  type Tables,
  textField,
} from '../../database/index.js';
import { requireStatus } from '../shared/common.js';
import { formatQuantity } from '../shared/quantity.js';

export const inboundStatus = z
  .enum(['EXPECTED', 'RECEIVING', 'CLOSED', 'CANCELLED'])
  .meta({ title: 'InboundDeliveryStatus' });

export interface InboundLine extends Pick<Tables['inboundLines'], 'number' | 'itemId' | 'lot' | 'expiresOn' | 'sscc'> {
  sku: string;
  quantity: string;
  received: string;
  remaining: string;
}

export interface InboundDelivery extends EntityView, Omit<Tables['inboundDeliveries'], keyof EntityView | 'tenantId'> {
  /** The code of the location that it arrives at. */
  location: string | null;
  lines: InboundLine[];
}

export const inboundDeliveries = defineEntity({
  name: 'InboundDelivery',
  label: 'inbound delivery',
  table: 'inboundDeliveries',
  naturalKey: 'reference',
  source: (db) =>
    db
      .selectFrom('inboundDeliveries')
      .leftJoin('locations', 'locations.id', 'locationId')
      .selectAll('inboundDeliveries')
      .select('locations.code as location'),
  fields: {
    reference: textField,
    status: enumField(inboundStatus),
    siteId: idField,
    supplierId: nullable(idField),
    location: nullable(textField),
    expectedOn: nullable(dateField),
  },
  conditions: {
    sku: {
      description: 'Has a line for this SKU.',
      build: (
        { caller },
        sku,
      ) => sql`listed.id in (select delivery_id from inbound_lines join items on items.id = item_id
        where items.tenant_id = ${caller.tenantId} and items.sku = ${sku})`,
    },
    sscc: {
      description: 'Announces the container with this SSCC.',
      build: (_scope, sscc) =>
        sql`exists (select 1 from inbound_lines where delivery_id = listed.id and sscc = ${sscc})`,
    },
  },
  searched: ['reference'],
  async views(rows, { db }): Promise<InboundDelivery[]> {
    const lines = new Map(rows.map((row) => [row.id, [] as InboundLine[]]));
    for (const ids of batches([...lines.keys()])) {
      const found = await db
        .selectFrom('inboundLines')
        .innerJoin('items', 'items.id', 'itemId')
        .selectAll('inboundLines')
        .select('sku')
        .where('deliveryId', 'in', ids)
        .orderBy('number')
        .execute();
      for (const { deliveryId, quantity, received, ...line } of found) {
        const remaining = formatQuantity(Math.max(0, quantity - received));
        lines
          .get(deliveryId)!
          .push({ ...line, quantity: formatQuantity(quantity), received: formatQuantity(received), remaining });
      }
    }
    return rows.map(({ reference, status, siteId, supplierId, locationId, location, expectedOn, ...row }) => ({
      ...entityView(row),
      reference,
      status,
      siteId,
      supplierId,
      locationId,
      location,
      expectedOn,
      lines: lines.get(row.id)!,
    }));
  },
  beforeDelete: async (_change, delivery) => requireDeliveryStatus(delivery, ['CLOSED', 'CANCELLED']),
});

export function requireDeliveryStatus(delivery: InboundDelivery, allowed: InboundDelivery['status'][]): void {
  requireStatus(`The inbound delivery "${delivery.reference}"`, delivery.status, allowed);
}

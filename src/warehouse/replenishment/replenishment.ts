import type { z } from 'zod';
import {
  batches,
  defineEntity,
  entityView,
  type EntityView,
  enumField,
  getEntity,
  idField,
  intField,
  textField,
} from '../../database/index.js';
import { requireStatus, taskStatus } from '../shared/common.js';
import { items } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { formatQuantity, type Micros, quantityField } from '../shared/quantity.js';

interface Target extends EntityView {
  itemId: string;
  sku: string;
  locationId: string;
  location: string;
}

export interface ReplenishmentRule extends Target {
  minimum: string;
  maximum: string;
}

export interface ReplenishmentOrder extends Target {
  status: z.output<typeof taskStatus>;
  priority: number;
  quantity: string;
  moved: string;
}

const targetFields = { itemId: idField, sku: textField, locationId: idField, location: textField };

function targetView(row: Parameters<typeof entityView>[0] & Omit<Target, keyof EntityView>): Target {
  return { ...entityView(row), itemId: row.itemId, sku: row.sku, locationId: row.locationId, location: row.location };
}

export const replenishmentRules = defineEntity({
  name: 'ReplenishmentRule',
  label: 'replenishment rule',
  table: 'replenishmentRules',
  source: (db) =>
    db
      .selectFrom('replenishmentRules')
      .innerJoin('items', 'items.id', 'itemId')
      .innerJoin('locations', 'locations.id', 'locationId')
      .selectAll('replenishmentRules')
      .select(['items.sku', 'locations.code as location']),
  fields: { ...targetFields, minimum: quantityField, maximum: quantityField },
  searched: ['sku', 'location'],
  views: (rows): ReplenishmentRule[] =>
    rows.map((row) => ({
      ...targetView(row),
      minimum: formatQuantity(row.minimum),
      maximum: formatQuantity(row.maximum),
    })),
  async beforeRestore(change, rule) {
    await getEntity(change, items, rule.itemId);
    await getEntity(change, locations, rule.locationId);
  },
});

export const replenishmentOrders = defineEntity({
  name: 'ReplenishmentOrder',
  label: 'replenishment order',
  table: 'replenishmentOrders',
  source: (db) =>
    db
      .selectFrom('replenishmentOrders')
      .innerJoin('items', 'items.id', 'itemId')
      .innerJoin('locations', 'locations.id', 'locationId')
      .selectAll('replenishmentOrders')
      .select(['items.sku', 'locations.code as location']),
  fields: { ...targetFields, status: enumField(taskStatus), priority: intField, quantity: quantityField },
  searched: ['sku', 'location'],
  async views(rows, { db }): Promise<ReplenishmentOrder[]> {
    const moved = new Map<string | null, Micros>();
    for (const ids of batches(rows.map((row) => row.id))) {
      const movements = await db
        .selectFrom('movements')
        .innerJoin('locations as target', 'target.id', 'toId')
        .select(['documentId', 'moved'])
        .where('movements.kind', '=', 'REPLENISH')
        .where('target.kind', '!=', 'CARRIER')
        .where('documentId', 'in', ids)
        .execute();
      for (const each of movements) moved.set(each.documentId, (moved.get(each.documentId) ?? 0) + each.moved);
    }
    return rows.map((row) => ({
      ...targetView(row),
      status: row.status,
      priority: row.priority,
      quantity: formatQuantity(row.quantity),
      moved: formatQuantity(moved.get(row.id) ?? 0),
    }));
  },
  beforeDelete: async (_change, order) =>
    requireStatus('The replenishment order', order.status, ['COMPLETED', 'CANCELLED']),
});

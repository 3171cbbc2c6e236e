import { z } from 'zod';
import { devices, users } from '../access/index.js';
import type { Entity, EntityView } from '../database/index.js';
import { attachments } from './attachments/attachments.js';
import { stockCounts } from './counts/counts.js';
import { inboundDeliveries } from './inbound/deliveries.js';
import { items } from './items.js';
import { locations } from './locations/locations.js';
import { orders } from './orders/orders.js';
import { customers, suppliers } from './parties.js';
import { replenishmentOrders, replenishmentRules } from './replenishment/entities.js';

const ENTITIES: Entity<EntityView>[] = [
  items,
  locations,
  customers,
  suppliers,
  orders,
  inboundDeliveries,
  replenishmentRules,
  replenishmentOrders,
  stockCounts,
  attachments,
  users,
  devices,
];

/** What can have a data type, and files attached. */
export const entityType = z.enum(ENTITIES.map((entity) => entity.name)).meta({ title: 'EntityType' });

export function entityNamed(name: string): Entity<EntityView> {
  return ENTITIES.find((entity) => entity.name === name)!;
}

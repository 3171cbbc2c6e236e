import type { EntityColumns } from '../../database/index.js';
import type { Micros } from '../shared/quantity.js';

declare module '../../database/tables.js' {
  interface Tables {
    replenishmentRules: EntityColumns & { itemId: string; locationId: string; minimum: Micros; maximum: Micros };
    replenishmentOrders: EntityColumns & {
      itemId: string;
      locationId: string;
      quantity: Micros;
      priority: number;
      status: 'OPEN' | 'COMPLETED' | 'CANCELLED';
    };
  }
}

import type { EntityColumns } from '../../database/index.js';
import type { Micros } from '../shared/quantity.js';

declare module '../../database/tables.js' {
  interface Tables {
    orders: EntityColumns & {
      reference: string;
      status: 'OPEN' | 'PICKING' | 'PICKED' | 'SHIPPED' | 'CANCELLED';
      siteId: string;
      priority: number;
      customerId: string | null;
      dueAt: string | null;
      allocatedAt: string | null;
      shippedAt: string | null;
    };
    orderLines: { orderId: string; number: number; itemId: string; quantity: Micros };
  }
}

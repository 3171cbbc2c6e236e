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
      held: number;
      shipComplete: number;
      /** A JSON list of the locations that the last allocation excluded. */
      excludedIds: string;
      /** Null while the order is not in the queue for stock. */
      allocatedAt: string | null;
      shippedAt: string | null;
    };
    /** `awaited` is what the line waits for in the queue. It follows from the movements: see queue.ts. */
    orderLines: { orderId: string; number: number; itemId: string; quantity: Micros; awaited: Micros };
  }
}

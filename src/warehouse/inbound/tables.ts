import type { EntityColumns } from '../../database/index.js';
import type { Micros } from '../shared/quantity.js';

declare module '../../database/tables.js' {
  interface Tables {
    inboundDeliveries: EntityColumns & {
      reference: string;
      status: 'EXPECTED' | 'RECEIVING' | 'CLOSED' | 'CANCELLED';
      siteId: string;
      supplierId: string | null;
      locationId: string | null;
      expectedOn: string | null;
    };
    inboundLines: {
      deliveryId: string;
      number: number;
      itemId: string;
      quantity: Micros;
      received: Micros;
      lot: string | null;
      expiresOn: string | null;
      /** The pallet that it is announced on. */
      sscc: string | null;
    };
  }
}

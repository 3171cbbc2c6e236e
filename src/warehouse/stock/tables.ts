import type { Generated } from 'kysely';
import type { Micros } from '../shared/quantity.js';

/** The columns that identify one balance. */
export interface Position {
  itemId: string;
  locationId: string;
  lotId: string | null;
  serial: string | null;
  blockReason: string | null;
}

declare module '../../database/tables.js' {
  interface Tables {
    /** Stock that has an expiry date and no lot number is in a lot whose code is null. */
    lots: {
      id: string;
      tenantId: string;
      itemId: string;
      code: string | null;
      expiresOn: string | null;
      blockReason: string | null;
      createdAt: string;
    };
    ledger: Position & {
      sequence: Generated<number>;
      tenantId: string;
      kind: string;
      /** The change in what is on hand. */
      quantity: Micros;
      /** The change in what is reserved. */
      reserved: Micros;
      movementId: string | null;
      /** The order, delivery, count or replenishment order that it was for. */
      documentId: string | null;
      reason: string | null;
      time: string;
      actor: string;
      /** The user whose work the actor booked, if the actor is a worker. */
      onBehalfOf: string | null;
    };
    /** The ledger's sums by position. A position with nothing on hand has no row. */
    balances: Position & { id: string; tenantId: string; onHand: Micros; reserved: Micros; receivedOn: string };
  }
}

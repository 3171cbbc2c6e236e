import type { Micros } from '../shared/quantity.js';

declare module '../../database/tables.js' {
  interface Tables {
    /** While it is PLANNED, a movement holds its quantity reserved at its source. */
    movements: {
      id: string;
      tenantId: string;
      kind: 'PICK' | 'SHIP' | 'REPLENISH' | 'TRANSFER' | 'PUT_BACK';
      status: 'PLANNED' | 'REQUESTED' | 'EXECUTED' | 'CANCELLED';
      itemId: string;
      lotId: string | null;
      serial: string | null;
      fromId: string;
      toId: string | null;
      /** Where the goods were stored, if an earlier movement has taken them from there. */
      originId: string | null;
      quantity: Micros;
      moved: Micros;
      documentId: string | null;
      line: number | null;
      reason: string | null;
      createdAt: string;
      createdBy: string;
      /** When someone arrived at its source to take the goods. */
      startedAt?: string | null;
      closedAt: string | null;
      closedBy: string | null;
    };
  }
}

import type { Generated } from 'kysely';
import type { EntityColumns } from '../../database/index.js';
import type { Micros } from '../shared/quantity.js';

declare module '../../database/tables.js' {
  interface Tables {
    stockCounts: EntityColumns & {
      locationId: string;
      itemId: string | null;
      priority: number;
      status: 'OPEN' | 'COMPLETED' | 'CANCELLED';
      /** The count of a location above this one, which ordered this count. */
      parentId: string | null;
      isArea: number;
      awaitsApproval: number;
      /** The number of the last ledger entry when the count was ordered. */
      createdMark: number | null;
      /** The number of the last ledger entry when counting began, or when it last caught up with the ledger. */
      ledgerMark: number | null;
      submittedBy: string | null;
      approvedBy: string | null;
      completedAt: string | null;
      /** JSON: every `CountLine`. */
      lines: string;
    };
    /** What has been found so far in an open count. */
    countEntries: {
      sequence: Generated<number>;
      countId: string;
      itemId: string;
      lotId: string | null;
      serial: string | null;
      quantity: Micros;
      /** Null for a piece that came into the location during the count. */
      countedBy: string | null;
    };
    /** A tenant without a row has the defaults. */
    countPolicies: {
      tenantId: string;
      toleranceQuantity: Micros;
      tolerancePercent: number;
      daysForA: number;
      daysForB: number;
      daysForC: number;
    };
  }
}

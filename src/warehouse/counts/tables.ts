import type { EntityColumns } from '../../database/index.js';

declare module '../../database/tables.js' {
  interface Tables {
    stockCounts: EntityColumns & {
      locationId: string;
      itemId: string | null;
      priority: number;
      status: 'OPEN' | 'COMPLETED' | 'CANCELLED';
      /** The location's last ledger entry when counting began. */
      ledgerMark: number | null;
      lines: string;
    };
  }
}

import type { EntityColumns } from '../../database/index.js';

export interface PartyColumns extends EntityColumns {
  code: string;
  name: string;
  email: string | null;
  phone: string | null;
  address: string | null;
}

declare module '../../database/tables.js' {
  interface Tables {
    customers: PartyColumns;
    suppliers: PartyColumns;
  }
}

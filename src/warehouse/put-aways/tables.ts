import type { EntityColumns } from '../../database/index.js';

declare module '../../database/tables.js' {
  interface Tables {
    putAways: EntityColumns & {
      /** A container that is to go whole, or the place whose loose goods are to go. */
      locationId: string;
      status: 'OPEN' | 'COMPLETED' | 'CANCELLED';
    };
  }
}

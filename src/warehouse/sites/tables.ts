import type { EntityColumns } from '../../database/index.js';

declare module '../../database/tables.js' {
  interface Tables {
    sites: EntityColumns & {
      code: string;
      name: string | null;
      /** A JSON list of numbers, in rising order. */
      crossAisles: string;
    };
  }
}

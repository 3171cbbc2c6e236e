import type { EntityColumns } from '../../database/index.js';

declare module '../../database/tables.js' {
  interface Tables {
    locations: EntityColumns & {
      code: string;
      name: string | null;
      kind: 'AREA' | 'BIN' | 'CONTAINER' | 'DOCK' | 'STAGING' | 'TRANSIT' | 'CARRIER';
      /** The user who has a CARRIER, if that is known. */
      holderId?: string | null;
      parentId: string | null;
      walkOrder: number | null;
      role: 'PICK_FACE' | 'RESERVE' | 'HOLD';
      /** How many containers may stand in it. */
      capacity: number | null;
      sscc: string | null;
      x: number | null;
      y: number | null;
      /** This and the rest follow from the location and its ancestors. See tree.ts. */
      siteId: string;
      path: string;
      walk: string;
      /** 1 if orders may take from it. */
      allocatable: number;
      /** 1 if refills may take from it. That is so for every pick face and every reserve. */
      feedsRefills: number;
    };
  }
}

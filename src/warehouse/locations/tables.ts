import type { EntityColumns } from '../../database/index.js';

declare module '../../database/tables.js' {
  interface Tables {
    locations: EntityColumns & {
      code: string;
      name: string | null;
      kind: 'AREA' | 'BIN' | 'CONTAINER' | 'DOCK' | 'STAGING';
      parentId: string | null;
      walkOrder: number | null;
      pickable: number;
      /** This and the next two follow from the location and its ancestors. See tree.ts. */
      path: string;
      walk: string;
      allocatable: number;
    };
  }
}

import type { EntityColumns } from '../../database/index.js';

declare module '../../database/tables.js' {
  interface Tables {
    items: EntityColumns & {
      sku: string;
      name: string;
      description: string | null;
      unit: string;
      barcodes: string;
      packs: string;
      wholeUnits: number;
      tracksLots: number;
      tracksExpiry: number;
      tracksSerials: number;
    };
    /** Finds an item by a barcode of its own or of a pack, and keeps each barcode to one item. */
    itemBarcodes: { tenantId: string; key: string; itemId: string; pack: string | null };
  }
}

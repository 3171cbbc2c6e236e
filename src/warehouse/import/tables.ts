import { z } from 'zod';
import type { Column } from './table/header.js';

export type TableName = 'items' | 'locations' | 'stock' | 'orders';

const sku: Column = {
  name: 'sku',
  type: 'code',
  required: true,
  aliases: ['sku code', 'item', 'item code', 'item number', 'item no', 'product code', 'article', 'Artikelnummer'],
};
const quantity: Column = { name: 'quantity', type: 'quantity', required: true, aliases: ['qty', 'on hand', 'Menge'] };

/** The columns of each kind of file, for import and export alike. */
export const TABLES: Record<TableName, Column[]> = {
  items: [
    sku,
    {
      name: 'name',
      type: 'text',
      required: true,
      aliases: ['item name', 'product name', 'description', 'Bezeichnung'],
    },
    { name: 'unit', type: 'code', aliases: ['uom', 'unit of measure', 'Einheit'] },
    { name: 'barcode', type: 'barcodes', aliases: ['barcodes', 'ean', 'upc', 'gtin'] },
    { name: 'tracks', type: 'code', extra: true },
    { name: 'whole_units', type: 'code', extra: true },
  ],
  locations: [
    { name: 'code', type: 'code', required: true, aliases: ['location', 'location code', 'bin', 'Lagerplatz'] },
    { name: 'parent', type: 'code', aliases: ['parent code', 'parent location'] },
    { name: 'location_kind', type: 'code', extra: true },
    { name: 'walk_order', type: 'quantity', extra: true },
    { name: 'site_code', type: 'code', extra: true },
    { name: 'location_role', type: 'code', extra: true },
    { name: 'container_capacity', type: 'quantity', extra: true },
    { name: 'sscc', type: 'code', extra: true },
  ],
  stock: [
    sku,
    { name: 'location', type: 'code', required: true, aliases: ['location code', 'bin', 'Lagerplatz'] },
    quantity,
    { name: 'lot', type: 'code', aliases: ['lot number', 'lot no', 'batch', 'batch number', 'batch no', 'Charge'] },
    {
      name: 'expires_on',
      type: 'date',
      aliases: ['expires', 'expiry', 'expiry date', 'expiration', 'expiration date', 'exp date', 'best before', 'MHD'],
    },
    { name: 'serial', type: 'code', extra: true, aliases: ['serial number', 'serial no'] },
    { name: 'block_reason', type: 'code', extra: true },
  ],
  orders: [
    { name: 'reference', type: 'code', required: true, aliases: ['order', 'order number', 'order reference', 'ref'] },
    sku,
    quantity,
    { name: 'priority', type: 'code', extra: true },
    { name: 'site_code', type: 'code', extra: true },
  ],
};

/** The words of the column `tracks`. */
export const TRACKING_FIELDS = { lots: 'tracksLots', expiry: 'tracksExpiry', serials: 'tracksSerials' } as const;

export const tableInput = z.enum(
  Object.keys(TABLES) as TableName[],
  'The table must be items, locations, stock or orders.',
);

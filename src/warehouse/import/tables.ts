// The command's help lists these, so this file imports no code.
import type { Column } from './table/header.js';

const sku: Column = {
  name: 'sku',
  type: 'code',
  required: true,
  aliases: ['sku code', 'item', 'item code', 'item number', 'item no', 'product code', 'article', 'Artikelnummer'],
  fallbacks: [
    'Artikel-Nr.',
    'Art.-Nr.',
    'article number',
    'article no',
    'part number',
    'part no',
    'product number',
    'product no',
    'product sku',
    'item sku',
    'seller sku',
    'stock code',
    'internal reference',
    'item id',
    'material number',
    'product',
    'Artikel',
  ],
};
const quantity: Column = {
  name: 'quantity',
  type: 'quantity',
  required: true,
  aliases: ['qty', 'on hand', 'Menge'],
  fallbacks: ['Anzahl'],
};
const ordered: Column = {
  ...quantity,
  fallbacks: ['quantity ordered', 'qty ordered', 'order qty', 'ordered', 'Bestellmenge', 'Anzahl'],
};
const unit: Column = {
  name: 'unit',
  type: 'code',
  aliases: ['uom', 'unit of measure', 'Einheit'],
  fallbacks: [
    'Mengeneinheit',
    'ME',
    'unit of measurement',
    'U/M',
    'order unit',
    'sales unit',
    'stock unit',
    'stock uom',
    'base unit',
  ],
};
/** The unit of a row's quantities. An export gives them in the item's own. */
const rowUnit: Column = { ...unit, extra: true };
const location: Column = {
  name: 'location',
  type: 'code',
  required: true,
  aliases: ['location code', 'bin', 'Lagerplatz'],
  fallbacks: ['bin location', 'bin code', 'bin name', 'bin number', 'storage bin', 'storage location', 'Lagerort'],
};
const lot: Column = {
  name: 'lot',
  type: 'code',
  aliases: ['lot number', 'lot no', 'batch', 'batch number', 'batch no', 'Charge'],
  fallbacks: ['lot code', 'batch code', 'Chargennummer', 'Chargen-Nr.', 'lot/serial number'],
};
const expiry: Column = {
  name: 'expires_on',
  type: 'date',
  endsMonth: true,
  aliases: ['expires', 'expiry', 'expiry date', 'expiration', 'expiration date', 'exp date', 'best before', 'MHD'],
  fallbacks: ['best before date', 'use by', 'Verfallsdatum', 'Ablaufdatum'],
};
const reference: Column = { name: 'reference', type: 'code', required: true, fillsDown: true };
const site: Column = { name: 'site_code', type: 'code', extra: true };
const customData: Column[] = [
  { name: 'custom_data', type: 'json', extra: true },
  { name: 'custom_data_type', type: 'code', extra: true },
];

function partyColumns(party: string, inGerman: string): Column[] {
  const codes = [
    `${party} code`,
    `${party} number`,
    `${party} no`,
    `${party} id`,
    `${inGerman}nummer`,
    `${inGerman}-Nr.`,
  ];
  return [
    { name: 'code', type: 'code', required: true, aliases: codes, fallbacks: ['number', 'id'] },
    { name: 'name', type: 'text', required: true, aliases: [`${party} name`], fallbacks: [party, 'company', 'Firma'] },
    { name: 'email', type: 'code', aliases: ['email address'] },
    { name: 'phone', type: 'code', aliases: ['phone number', 'telephone', 'Telefon'] },
    { name: 'address', type: 'lines', aliases: ['Adresse', 'Anschrift'] },
    ...customData,
  ];
}

/** The columns of each kind of file, for import and export alike. A table refers only to those before it. */
export const TABLES = {
  'data-types': [
    { name: 'name', type: 'code', required: true },
    { name: 'entity', type: 'code', required: true },
    { name: 'schema', type: 'json', required: true },
    { name: 'description', type: 'lines' },
    { name: 'unique', type: 'json' },
    { name: 'is_default', type: 'flag' },
  ],
  sites: [
    { name: 'code', type: 'code', required: true, aliases: ['site', 'site code'] },
    { name: 'name', type: 'text', aliases: ['site name'] },
    { name: 'cross_aisles', type: 'code', extra: true },
    ...customData,
  ],
  items: [
    sku,
    {
      name: 'name',
      type: 'text',
      required: true,
      aliases: ['item name', 'product name', 'Bezeichnung'],
      fallbacks: [
        'description',
        'title',
        'Artikelname',
        'Artikelbezeichnung',
        'item description',
        'product description',
        'product',
      ],
    },
    unit,
    {
      name: 'barcode',
      type: 'barcodes',
      aliases: ['barcodes', 'ean', 'upc', 'gtin'],
      fallbacks: [
        'GTIN, UPC, EAN, or ISBN',
        'EAN code',
        'EAN-13',
        'UPC code',
        'EAN/UPC',
        'UPC/EAN',
        'GTIN/EAN',
        'EAN/GTIN',
      ],
    },
    { name: 'tracks', type: 'code', extra: true },
    { name: 'whole_units', type: 'flag', extra: true },
    {
      name: 'description',
      type: 'lines',
      extra: true,
      lenient: true,
      maxLength: 5000,
      fallbacks: ['item description', 'product description', 'Beschreibung'],
    },
    { name: 'packs', type: 'code', extra: true, lenient: true },
    ...customData,
  ],
  locations: [
    { ...location, name: 'code', aliases: ['location', ...location.aliases!] },
    { name: 'parent', type: 'code', aliases: ['parent code', 'parent location'] },
    { name: 'location_kind', type: 'code', extra: true },
    { name: 'walk_order', type: 'quantity', extra: true },
    { name: 'name', type: 'text', extra: true, lenient: true, maxLength: 200, aliases: ['location name'] },
    site,
    { name: 'location_role', type: 'code', extra: true },
    { name: 'container_capacity', type: 'quantity', extra: true },
    { name: 'sscc', type: 'code', extra: true },
    { name: 'x', type: 'quantity', extra: true, lenient: true },
    { name: 'y', type: 'quantity', extra: true, lenient: true },
    ...customData,
  ],
  customers: partyColumns('customer', 'Kunden'),
  suppliers: partyColumns('supplier', 'Lieferanten'),
  stock: [
    sku,
    location,
    {
      ...quantity,
      skipsRow: /^not stocked$/i,
      fallbacks: [
        'physical QOH',
        'QOH',
        'quantity on hand',
        'qty on hand',
        'on hand quantity',
        'on hand qty',
        'stock on hand',
        'stock quantity',
        'stock qty',
        'stock',
        'Lagerbestand',
        'Bestand',
        'Anzahl',
      ],
    },
    lot,
    expiry,
    { name: 'serial', type: 'code', extra: true, aliases: ['serial number', 'serial no'], fallbacks: ['Seriennummer'] },
    { name: 'block_reason', type: 'code', extra: true },
    { name: 'lot_block_reason', type: 'text', extra: true },
    rowUnit,
  ],
  'refill-rules': [
    sku,
    location,
    {
      name: 'minimum',
      type: 'quantity',
      required: true,
      aliases: ['min', 'min qty', 'min quantity', 'Mindestbestand'],
    },
    { name: 'maximum', type: 'quantity', required: true, aliases: ['max', 'max qty', 'max quantity', 'Höchstbestand'] },
    rowUnit,
    ...customData,
  ],
  deliveries: [
    {
      ...reference,
      aliases: ['delivery', 'delivery number', 'ref'],
      fallbacks: ['purchase order', 'PO number', 'PO', 'Lieferschein'],
    },
    sku,
    ordered,
    lot,
    expiry,
    { name: 'supplier', type: 'code', aliases: ['supplier code', 'vendor', 'Lieferant'] },
    { name: 'location', type: 'code', aliases: ['dock'] },
    { name: 'expected_on', type: 'date', aliases: ['expected', 'expected date', 'delivery date', 'Liefertermin'] },
    site,
    rowUnit,
    ...customData,
  ],
  orders: [
    {
      ...reference,
      aliases: ['order', 'order number', 'order reference', 'ref'],
      fallbacks: ['order no', 'order id', 'sales order', 'Auftragsnummer', 'Auftrags-Nr.', 'Bestellnummer', 'Auftrag'],
    },
    sku,
    ordered,
    { name: 'priority', type: 'code', extra: true },
    {
      name: 'customer',
      type: 'code',
      extra: true,
      lenient: true,
      fallbacks: ['customer code', 'customer number', 'customer no', 'Kundennummer', 'Kunde'],
    },
    {
      name: 'due_at',
      type: 'time',
      extra: true,
      lenient: 'fallbacks',
      fallbacks: ['due', 'due date', 'ship by', 'Liefertermin'],
    },
    site,
    { name: 'on_hold', type: 'flag', extra: true },
    { name: 'ship_complete', type: 'flag', extra: true },
    rowUnit,
    ...customData,
  ],
} satisfies Record<string, Column[]>;

export type TableName = keyof typeof TABLES;

export const TABLE_NAMES = Object.keys(TABLES) as TableName[];

export function columnsOf(table: TableName): Column[] {
  return TABLES[table];
}

/** The words of the column `tracks`. */
export const TRACKING_FIELDS = { lots: 'tracksLots', expiry: 'tracksExpiry', serials: 'tracksSerials' } as const;

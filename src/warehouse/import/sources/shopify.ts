import type { Layout, SourceRow } from '../table/layout.js';

const HANDLE = ['Handle', 'URL handle'];
const SKU = ['Variant SKU', 'SKU'];
const ON_HAND = ['On hand (current)', 'On hand'];
const IN_PRODUCTS = ['Variant Inventory Qty', 'Inventory quantity'];
/** The columns that describe a variant. In the export of available quantities, every other one is a location. */
const DESCRIBES_VARIANT = /^(handle|title|option ?\d (name|value)|sku|hs code|coo|)$/i;

function lacksSku(row: SourceRow): string | false {
  return !row.text(...SKU) && 'there is no SKU, as in a row that only adds an image';
}

function variantName(row: SourceRow): string {
  const options = [1, 2, 3].map((number) => row.text(`Option${number} Value`));
  const variant = options.filter((option) => option && option !== 'Default Title').join(' / ');
  return row.text('Title') && [row.text('Title'), variant].filter(Boolean).join(' - ');
}

export const SHOPIFY: Layout[] = [
  {
    source: 'shopify',
    table: 'items',
    title: "Shopify's export of products or inventory",
    marks: [HANDLE, 'Title', SKU],
    // The description is a web page.
    columns: { sku: SKU, name: ['Title'], barcode: ['Variant Barcode', 'Barcode'], description: [] },
    group: { by: HANDLE, shared: ['Title'] },
    skip: lacksSku,
    rewrite: (row) => [{ name: variantName(row) }],
  },
  {
    source: 'shopify',
    table: 'stock',
    title: "Shopify's export of inventory",
    marks: [HANDLE, 'SKU', 'Location', ON_HAND],
    columns: { sku: SKU, location: ['Location'], quantity: ON_HAND },
    skip: lacksSku,
    rewrite: (row) => [{ location: row.cell('Bin name', 'Location'), quantity: row.cell('On hand (new)', ...ON_HAND) }],
  },
  {
    source: 'shopify',
    table: 'stock',
    title: "Shopify's export of products",
    marks: [HANDLE, SKU, IN_PRODUCTS],
    columns: { sku: SKU, quantity: IN_PRODUCTS },
    skip: (row) => lacksSku(row) || (!row.text(...IN_PRODUCTS) && 'its stock is not tracked'),
  },
  {
    source: 'shopify',
    table: 'stock',
    title: "Shopify's export of available quantities, which leave out the stock that is committed to orders",
    marks: ['Handle', 'Option1 Value', 'SKU', 'COO'],
    columns: { sku: SKU },
    made: ['location', 'quantity'],
    skip: lacksSku,
    rewrite: (row) =>
      row.headings
        .filter((heading) => !DESCRIBES_VARIANT.test(heading))
        .map((location) => ({ location, quantity: row.cell(location) })),
  },
  {
    source: 'shopify',
    table: 'orders',
    title: "Shopify's export of orders",
    marks: ['Name', 'Lineitem quantity'],
    columns: { reference: ['Name'], sku: ['Lineitem sku'], quantity: ['Lineitem quantity'] },
    group: { by: ['Name'], shared: ['Cancelled at', 'Financial Status', 'Fulfillment Status'] },
    skip(row) {
      if (row.text('Cancelled at')) return 'the order is cancelled';
      if (/^(refunded|voided|expired)$/i.test(row.text('Financial Status'))) return 'the payment is refunded or void';
      const isDone = (heading: string): boolean => /^(fulfilled|restocked)$/i.test(row.text(heading));
      if (isDone('Fulfillment Status') || isDone('Lineitem fulfillment status')) return 'the line is fulfilled';
      return /^false$/i.test(row.text('Lineitem requires shipping')) && 'the line needs no shipping';
    },
    rewrite(row) {
      if (!/^partial/i.test(row.text('Lineitem fulfillment status'))) return [{}];
      const message = 'The line is partly fulfilled. Write what is left as its quantity, and "pending" as its status.';
      return [{ quantity: { type: 'fault', message } }];
    },
  },
];

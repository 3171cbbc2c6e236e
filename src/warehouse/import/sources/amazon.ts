import type { Layout, SourceRow } from '../table/layout.js';

const SKU = ['seller-sku', 'sku'];
/** The values of `product-id-type` for a UPC and an EAN. The others are an ASIN and an ISBN. */
const BARCODE_TYPES = [3, 4];

function isAtAmazon(row: SourceRow): string | false {
  return /^(amazon|afn)/i.test(row.text('fulfillment-channel')) && 'Amazon holds and ships the goods';
}

export const AMAZON: Layout[] = [
  {
    source: 'amazon',
    table: 'items',
    title: "Amazon's listings report",
    marks: ['seller-sku', 'item-name'],
    columns: { sku: SKU, name: ['item-name'], description: [] },
    rewrite(row) {
      const isBarcode =
        BARCODE_TYPES.includes(Number(row.text('product-id-type'))) || /^97[89]\d{10}$/.test(row.text('product-id'));
      return [isBarcode ? { barcode: row.cell('product-id') } : {}];
    },
  },
  {
    source: 'amazon',
    table: 'stock',
    title: "Amazon's listings or inventory report",
    marks: [SKU, 'quantity', ['asin', 'asin1', 'listing-id', 'product-id']],
    columns: { sku: SKU, quantity: ['quantity'] },
    skip: (row) => isAtAmazon(row) || (!row.text('quantity') && 'the listing has no quantity'),
  },
  {
    source: 'amazon',
    table: 'orders',
    title: "Amazon's order report",
    marks: [
      ['order-id', 'amazon-order-id'],
      ['order-item-id', 'purchase-date'],
      ['quantity-purchased', 'fulfillment-channel'],
    ],
    columns: {
      reference: ['order-id', 'amazon-order-id'],
      sku: SKU,
      quantity: ['quantity-to-ship', 'quantity-purchased', 'quantity'],
      due_at: ['latest-ship-date', 'promise-date'],
    },
    skip(row) {
      const statuses = [row.text('order-status'), row.text('item-status')];
      if (statuses.some((status) => /^(shipped|cancell?ed)/i.test(status))) return 'the line is shipped or cancelled';
      return isAtAmazon(row) || (/^pending/i.test(statuses[0]!) && 'the order is not confirmed yet');
    },
  },
];

import type { Layout, SourceRow } from '../table/layout.js';

const PRODUCT_MARKS = ['Type', 'SKU', 'Name', 'Published'];

function skipProduct(row: SourceRow): string | false {
  if (/\b(variable|grouped)\b/i.test(row.text('Type'))) return 'the product only groups others';
  if (/\b(external|virtual)\b/i.test(row.text('Type'))) return 'the product is not shipped from here';
  return !row.text('SKU') && 'there is no SKU';
}

export const WOOCOMMERCE: Layout[] = [
  {
    source: 'woocommerce',
    table: 'items',
    title: "WooCommerce's export of products",
    marks: PRODUCT_MARKS,
    // The description is a web page.
    columns: { sku: ['SKU'], name: ['Name'], description: [] },
    skip: skipProduct,
  },
  {
    source: 'woocommerce',
    table: 'stock',
    title: "WooCommerce's export of products",
    marks: [...PRODUCT_MARKS, 'Stock'],
    columns: { sku: ['SKU'], quantity: ['Stock'] },
    skip: (row) => skipProduct(row) || (/^(parent)?$/i.test(row.text('Stock')) && 'it has no stock of its own'),
  },
  {
    // WooCommerce itself exports no order lines.
    source: 'woocommerce',
    table: 'orders',
    title: 'WooCommerce orders from the plugin Advanced Order Export',
    marks: ['Order Number', 'Order Status', ['Quantity (- Refund)', 'Item Cost']],
    columns: { reference: ['Order Number'], sku: ['SKU'], quantity: ['Quantity (- Refund)', 'Quantity'] },
    group: { by: ['Order Number'], shared: ['Order Status'] },
    skip(row) {
      const status = row.text('Order Status').replace(/^wc-/, '');
      if (/^(completed|cancell?ed|refunded|failed|trash)$/i.test(status)) return 'the order is closed';
      return /^(pending( payment)?|on[ -]hold|(checkout-)?draft)$/i.test(status) && 'the order is not paid yet';
    },
  },
];

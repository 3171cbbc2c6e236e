import type { Layout, SourceRow } from '../table/layout.js';

// An export has the fields' labels as its headings, or their technical names if it is meant to be imported again.
const CODE = ['Internal Reference', 'default_code'];
const UNIT = ['Unit of Measure', 'Unit', 'uom_id', 'product_uom_id'];
const PRODUCT = ['Product/Internal Reference', 'Product', 'product_id'];
const LOT = ['Lot/Serial Number', 'lot_id'];
const COUNTED = ['On Hand Quantity', 'Inventoried Quantity', 'inventory_quantity_auto_apply'];
const ON_HAND = ['Quantity On Hand', 'qty_available'];
const REFERENCE = ['Order Reference', 'name'];
const STATUS = ['Status', 'state'];
const LINE_PRODUCT = ['Order Lines/Product/Internal Reference', 'Order Lines/Product', 'order_line/product_id'];

function skipProduct(row: SourceRow): string | false {
  if (/^service$/i.test(row.text('Product Type', 'detailed_type', 'type'))) return 'the product is a service';
  return !row.text(...CODE) && 'there is no internal reference';
}

/** A list that was grouped has a row such as `WH/Stock (12)` above each group. */
function isGroupRow(row: SourceRow): boolean {
  const [product, location] = [row.text(...PRODUCT), row.text('Location', 'location_id')];
  return (
    !(product && location) &&
    [product, location, row.text(...LOT), row.text(row.headings[0]!)].some((text) => / \(\d+\)$/.test(text))
  );
}

export const ODOO: Layout[] = [
  {
    source: 'odoo',
    table: 'items',
    title: "Odoo's export of products",
    marks: [CODE, 'Name'],
    columns: { sku: CODE, name: ['Name'], unit: UNIT },
    skip: skipProduct,
  },
  {
    source: 'odoo',
    table: 'stock',
    title: "Odoo's export of stock by location",
    marks: [PRODUCT, ['Location', 'location_id'], [...LOT, ...COUNTED, 'Reserved Quantity']],
    columns: {
      sku: PRODUCT,
      location: ['Location', 'location_id'],
      quantity: [...COUNTED, 'Quantity', 'On Hand'],
      unit: UNIT,
      lot: LOT,
    },
    skip(row) {
      if (isGroupRow(row)) return 'it sums up a group';
      return (
        /^(Partners?( Locations)?|Virtual Locations)\//.test(row.text('Location')) && 'the location is not a place'
      );
    },
  },
  {
    source: 'odoo',
    table: 'stock',
    title: "Odoo's export of products",
    marks: [CODE, ON_HAND],
    columns: { sku: CODE, quantity: ON_HAND, unit: UNIT },
    skip: skipProduct,
  },
  {
    source: 'odoo',
    table: 'orders',
    title: "Odoo's export of sales orders",
    marks: [REFERENCE, LINE_PRODUCT],
    columns: {
      reference: REFERENCE,
      sku: LINE_PRODUCT,
      quantity: ['Order Lines/Quantity', 'order_line/product_uom_qty'],
      unit: ['Order Lines/Unit of Measure', 'Order Lines/Unit', 'order_line/product_uom', 'order_line/product_uom_id'],
      customer: ['Customer', 'partner_id'],
      due_at: ['Delivery Date', 'commitment_date'],
    },
    group: { by: REFERENCE, shared: [...STATUS, 'Delivery Status'] },
    delivered: ['Order Lines/Delivery Quantity', 'Order Lines/Delivered Quantity', 'order_line/qty_delivered'],
    skip(row) {
      if (/^(quotation|draft|sent|cancel)/i.test(row.text(...STATUS))) return 'the order is a quotation or cancelled';
      if (/^fully delivered$/i.test(row.text('Delivery Status'))) return 'the order is delivered';
      if (/^service$/i.test(row.text('Order Lines/Product/Product Type'))) return 'the product is a service';
      const quantity = row.text('Order Lines/Quantity', 'order_line/product_uom_qty');
      return (
        !row.text(...LINE_PRODUCT) && Number(quantity.replace(',', '.')) === 0 && 'the line is a section or a note'
      );
    },
  },
];

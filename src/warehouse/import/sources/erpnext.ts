import type { Layout } from '../table/layout.js';

const CODE = ['Item Code', 'ID'];
const UNIT = ['Default Unit of Measure', 'Stock UOM'];
const BALANCE = ['Balance Qty', 'Actual Qty', 'Actual Quantity'];
const YES = /^(1([.,]0+)?|yes|true)$/i;
const NO = /^(0([.,]0+)?|no|false)$/i;

export const ERPNEXT: Layout[] = [
  {
    source: 'erpnext',
    table: 'items',
    title: "ERPNext's export of items",
    marks: [CODE, 'Item Group', UNIT],
    // The description is a web page, and most often the name again.
    columns: { sku: CODE, name: ['Item Name'], unit: UNIT, barcode: ['Barcode (Barcodes)'], description: [] },
    // An item's further barcodes and units each have a row of their own.
    group: {
      by: CODE,
      shared: ['Item Name', ...UNIT, 'Disabled', 'Has Variants', 'Maintain Stock'],
    },
    skip(row) {
      if (YES.test(row.text('Disabled'))) return 'the item is disabled';
      if (YES.test(row.text('Has Variants'))) return 'the item is a template for others';
      return NO.test(row.text('Maintain Stock')) && 'the item has no stock';
    },
    rewrite(row) {
      const [unit, size] = [row.text('UOM (UOMs)'), row.text('Conversion Factor (UOMs)')];
      const packs = unit && unit !== row.text(...UNIT) ? [{ unit, quantity: size, barcode: '' }] : [];
      const barcodeUnit = row.text('UOM (Barcodes)');
      const isOfPack = barcodeUnit && barcodeUnit !== row.text(...UNIT);
      if (isOfPack) packs.push({ unit: barcodeUnit, quantity: '', barcode: row.text('Barcode (Barcodes)') });
      return [{ ...(packs.length > 0 && { packs: JSON.stringify(packs) }), ...(isOfPack && { barcode: undefined }) }];
    },
  },
  {
    source: 'erpnext',
    table: 'stock',
    title: "ERPNext's stock balance",
    marks: [['Item', 'Item Code'], 'Warehouse', BALANCE],
    columns: { sku: ['Item Code', 'Item'], location: ['Warehouse'], quantity: BALANCE, unit: ['Stock UOM', 'UOM'] },
  },
  {
    source: 'erpnext',
    table: 'orders',
    title: "ERPNext's export of sales orders",
    marks: ['ID', 'Item Code (Items)'],
    columns: {
      reference: ['ID'],
      sku: ['Item Code (Items)'],
      quantity: ['Quantity (Items)', 'Qty (Items)'],
      unit: ['UOM (Items)'],
      customer: ['Customer'],
      due_at: ['Delivery Date'],
    },
    group: { by: ['ID'], shared: ['Status'] },
    delivered: ['Delivered Qty (Items)'],
    skip(row) {
      if (/^(draft|on hold)$/i.test(row.text('Status'))) return 'the order is a draft or on hold';
      if (/^(to bill|completed|cancelled|closed)$/i.test(row.text('Status'))) return 'the order is delivered or closed';
      return (
        !row.text('Item Code (Items)', 'Quantity (Items)', 'Qty (Items)') && 'it has no line, but only taxes or terms'
      );
    },
  },
];

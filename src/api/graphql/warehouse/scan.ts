import { z } from 'zod';
import { codeInput } from '../../../database/index.js';
import { identifyScan, type Scan } from '../../../warehouse/barcodes/identify.js';
import { builder } from '../builder.js';
import { query } from '../operations.js';
import { ItemType, LocationType } from './types.js';

const nullable = true;

const ScanType = builder.objectRef<Scan>('Scan').implement({
  fields: (t) => ({
    text: t.exposeString('text', { description: "The code without the scanner's prefix and line end." }),
    problem: t.exposeString('problem', { nullable, description: 'Why the scan must not be used, if it must not.' }),
    item: t.expose('item', { type: ItemType, nullable }),
    location: t.expose('location', { type: LocationType, nullable }),
    gtin: t.exposeString('gtin', { nullable, description: 'Always 14 digits.' }),
    sscc: t.exposeString('sscc', { nullable }),
    lot: t.exposeString('lot', { nullable }),
    serial: t.exposeString('serial', { nullable }),
    expiresOn: t.expose('expiresOn', { type: 'Date', nullable, description: 'The expiry or best-before date.' }),
    quantity: t.expose('quantity', {
      type: 'Quantity',
      nullable,
      description: "What a pack or a counted or weighed label stands for, in the item's own unit.",
    }),
  }),
});

query('scan', {
  access: 'reader',
  description: 'Reads a scanned code: a SKU, location, serial number, EAN, UPC or GS1 code.',
  args: {
    code: z.string().max(1000),
    expectedLot: codeInput.nullish().describe('Settles a GS1 code that could have lost its separator.'),
  },
  type: ScanType,
  resolve: (context, { code, expectedLot }) => identifyScan(context, code, expectedLot ?? undefined),
});

import { z } from 'zod';
import { codeInput } from '../../database/index.js';
import { itemType } from '../items/api.js';
import { locationType } from '../locations/api.js';
import { query } from '../shared/api-operations.js';
import { described, objectType, orNull } from '../shared/api-types.js';
import { identifyScan, type Scan } from './identify.js';

const scanType = objectType<Scan>('Scan', {
  fields: {
    text: described('String', "The code without the scanner's prefix and line end."),
    problem: orNull('String', 'Why the scan must not be used, if it must not.'),
    item: orNull(itemType),
    location: orNull(locationType),
    gtin: orNull('String', 'Always 14 digits.'),
    sscc: orNull('String'),
    lot: orNull('String'),
    serial: orNull('String'),
    expiresOn: orNull('Date', 'The expiry or best-before date.'),
    quantity: orNull('Quantity', "What a pack or a counted or weighed label stands for, in the item's own unit."),
  },
});

export const operations = [
  query('scan', {
    description: 'Reads a scanned code: a SKU, location, serial number, EAN, UPC or GS1 code.',
    args: {
      code: z.string().max(1000),
      expectedLot: codeInput.nullish().describe('Settles a GS1 code that could have lost its separator.'),
    },
    type: scanType,
    resolve: (loader, { code, expectedLot }) => identifyScan(loader, code, expectedLot ?? undefined),
  }),
];

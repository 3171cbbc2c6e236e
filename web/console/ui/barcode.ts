import { lazy } from './load.js';

/** The encoders are larger than the rest of the console, so they are fetched with the first barcode. */
export const Barcode = lazy(async () => (await import('./drawn-barcode.js')).DrawnBarcode);

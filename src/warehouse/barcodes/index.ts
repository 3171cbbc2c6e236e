export { BarcodeError } from './barcode-error.js';
export { barcodeKey, barcodeProblem } from './gtin.js';
export { type Barcode, readBarcode } from './read-barcode.js';
export { nextSscc, ssccProblem } from './sscc.js';

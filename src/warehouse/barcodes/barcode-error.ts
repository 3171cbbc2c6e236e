/** A scan that cannot be trusted. The message is written for the person who holds the scanner. */
export class BarcodeError extends Error {
  override readonly name = 'BarcodeError';
}

/** `ScanLocation`, `expiresOn` and `NOT_RUNNING` become `Scan location`, `Expires on` and `Not running`. */
export function toWords(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replaceAll('_', ' ')
    .toLowerCase();
  return (words.charAt(0).toUpperCase() + words.slice(1)).replace(/\b(sku|id|gtin)\b/gi, (word) => word.toUpperCase());
}

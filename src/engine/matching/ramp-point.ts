/** Spreads ids evenly from 0 up to 100, in hundredths. Stored tasks hold the result, so it must never change. */
export function rampPointOf(id: string): number {
  // FNV-1a, then a final mix so that ids which differ only in their last character are far apart.
  let hash = 0x811c9dc5;
  for (let at = 0; at < id.length; at++) hash = Math.imul(hash ^ id.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (((hash ^ (hash >>> 16)) >>> 0) % 10_000) / 100;
}

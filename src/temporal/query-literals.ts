// The console's pages use this too, so it imports nothing.

/** A string literal of Temporal's visibility query language. */
export function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

/** A list of string literals, for `IN`. */
export function quotedList(texts: Iterable<string>): string {
  return `(${Array.from(texts, quoted).join(', ')})`;
}

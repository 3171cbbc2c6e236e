// Spreadsheets run a CSV value that begins with one of these characters. A leading apostrophe makes it text.
// A value that already begins with apostrophes before such a character gets one more, so the pair is reversible.
const FORMULA = /^'*[\s=+\-@＝＋－＠]/;

export function guardFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** Undoes `guardFormula`, and the `="00420"` with which other programs protect leading zeros. */
export function unguardFormula(text: string): string {
  if (text.startsWith("'") && FORMULA.test(text)) return text.slice(1);
  return /^="([^"]*)"$/.exec(text)?.[1] ?? text;
}

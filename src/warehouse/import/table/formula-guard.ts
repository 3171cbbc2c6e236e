import type { Column } from './header.js';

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

/** Shops write `'0042` to protect a code's zeros. In a name such as `'90s shirt`, the apostrophe is meant. */
function hasZeroGuard({ type }: Column, text: string): boolean {
  return type !== 'text' && type !== 'lines' && /^'+\d/.test(text);
}

/** Gives a code that really begins that way one more apostrophe, for `unguardZeros` to take off. */
export function guardZeros(column: Column, text: string): string {
  return hasZeroGuard(column, text) ? `'${text}` : text;
}

export function unguardZeros(column: Column, text: string): string {
  return hasZeroGuard(column, text) ? text.slice(1) : text;
}

import type { NumberFormat } from './grid.js';
import { addWithin, type XlsxPackage } from './xlsx-package.js';

/** More than a spreadsheet allows. */
const MAX_STYLES = 100_000;

export const GENERAL: NumberFormat = { shownAs: 'number' };

const BUILT_IN_DATES: Record<number, NumberFormat['hides']> = { 16: 'year', 17: 'day' };

function builtIn(id: number): NumberFormat {
  if (id === 9 || id === 10) return { shownAs: 'percent' };
  const isDate = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
  return isDate ? { shownAs: 'date', hides: BUILT_IN_DATES[id] } : GENERAL;
}

/** A format's placeholders as they stand, and all else that it shows as `{ text }`. Colours and padding are left out. */
function partsOf(code: string): NonNullable<NumberFormat['parts']> {
  const tokens: string[] = code.slice(0, 255).match(/"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard|./gis) ?? [];
  // The later sections are for negative numbers, zero and text.
  const end = tokens.indexOf(';');
  return tokens.slice(0, end < 0 ? undefined : end).flatMap((token): NonNullable<NumberFormat['parts']> => {
    if (/^[[_*]/.test(token)) return [];
    if (/^(general|standard|@|\?)$/i.test(token)) return ['#'];
    if (/^[0#.,%dmyhse]$/i.test(token)) return [token.toLowerCase()];
    return [{ text: token.startsWith('"') ? token.slice(1, -1) : token.replace(/^\\/, '') }];
  });
}

function custom(code: string): NumberFormat {
  const parts = partsOf(code);
  const pattern = parts.filter((part) => typeof part === 'string').join('');
  if (/[dmyhs]/.test(pattern)) {
    const hides = /^[^dy]*y[^d]*$/.test(pattern) ? 'day' : /^[^y]*d[^y]*$/.test(pattern) ? 'year' : undefined;
    return { shownAs: 'date', hides };
  }
  if (pattern.includes('%')) return { shownAs: 'percent' };
  const shown = parts.map((part) => (typeof part === 'string' ? '' : part.text)).join('');
  const label = /\p{L}/u.test(shown) ? shown.trim() : undefined;
  // Grouped, decimal and scientific formats style an amount, and add nothing to a code.
  const isCode = /^[0#]+$/.test(pattern) || (label !== undefined && /^[0#]+\.0+$/.test(pattern));
  if (!isCode) return { shownAs: 'number', label };
  return { shownAs: 'number', label, parts, isConditional: /\[[<>=]/.test(code) };
}

/** The number format of each cell style. */
export async function readFormats(workbook: XlsxPackage, path: string): Promise<NumberFormat[]> {
  const defined = new Map<string | undefined, NumberFormat>();
  const formats: NumberFormat[] = [];
  await workbook.visit(path, {
    open(name, { numFmtId, formatCode }, parent) {
      if (name === 'numFmt' && parent === 'numFmts') defined.set(numFmtId, custom(formatCode ?? ''));
      if (name === 'xf' && parent === 'cellXfs')
        addWithin(formats, defined.get(numFmtId) ?? builtIn(Number(numFmtId)), MAX_STYLES, 'cell styles');
    },
  });
  return formats;
}

/** A plain decimal as a format such as `"AB-"0000` shows it. One that the format would round is left as it is. */
export function showNumber(plain: string, parts: NumberFormat['parts'] = []): string {
  const point = parts.indexOf('.');
  const places = point < 0 ? 0 : parts.slice(point).filter((part) => part === '0').length;
  const [whole = '', fraction = ''] = plain.split('.');
  if (parts.length === 0 || plain.startsWith('-') || fraction.length > places) return plain;
  const digits = (whole + fraction.padEnd(places, '0')).split('');
  const first = parts.findIndex((part) => typeof part === 'string');
  let shown = '';
  // Placeholders are filled from the right, and the first takes all the digits that remain.
  for (const [index, part] of [...parts.entries()].reverse()) {
    if (typeof part !== 'string' || part === '.') shown = (typeof part === 'string' ? part : part.text) + shown;
    else shown = (digits.splice(index === first ? 0 : -1).join('') || (part === '0' ? '0' : '')) + shown;
  }
  return shown.trim();
}

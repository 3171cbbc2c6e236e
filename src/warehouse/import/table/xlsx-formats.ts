import type { NumberCell } from './grid.js';
import { addWithin, type XlsxPackage } from './xlsx-package.js';

export type NumberFormat = Pick<NumberCell, 'shownAs' | 'padTo'>;

/** More than a spreadsheet allows. */
const MAX_STYLES = 100_000;

export const GENERAL: NumberFormat = { shownAs: 'number', padTo: 0 };

function builtIn(id: number): NumberFormat {
  if (id === 9 || id === 10) return { shownAs: 'percent', padTo: 0 };
  const isDate = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
  return isDate ? { shownAs: 'date', padTo: 0 } : GENERAL;
}

function custom(code: string): NumberFormat {
  // Quoted text, escaped characters, colours and locales are not part of the pattern.
  const pattern = code.slice(0, 255).replaceAll(/"[^"]*"|[\\_*].|\[[^\]]*\]/g, '');
  if (/[dmyhs]/i.test(pattern.replaceAll(/general|standard/gi, ''))) return { shownAs: 'date', padTo: 0 };
  if (pattern.includes('%')) return { shownAs: 'percent', padTo: 0 };
  return { shownAs: 'number', padTo: /^0+$/.test(pattern) ? pattern.length : 0 };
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

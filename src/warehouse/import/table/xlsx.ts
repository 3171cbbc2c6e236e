import { posix } from 'node:path';
import type { GridRow } from './grid.js';
import { type HeaderFinder, headerScore } from './header.js';
import { quote, Unreadable } from './problems.js';
import { readFormats } from './xlsx-formats.js';
import { addWithin, isOn, XlsxPackage } from './xlsx-package.js';
import { MAX_CELLS, readSheet, type SheetContext, unescapeText } from './xlsx-sheet.js';

interface Relationship {
  id: string;
  type: string;
  path: string;
}

interface Sheet {
  name: string;
  path: string;
  hidden: boolean;
}

async function readRelationships(workbook: XlsxPackage, owner: string): Promise<Relationship[]> {
  const folder = posix.dirname(owner);
  const found: Relationship[] = [];
  await workbook.visit(posix.join(folder, '_rels', `${posix.basename(owner)}.rels`), {
    open(_, { Id, Type, Target }) {
      if (!Id || !Type || !Target) return;
      found.push({ id: Id, type: posix.basename(Type), path: posix.resolve('/', folder, Target).slice(1) });
    },
  });
  return found;
}

async function readStrings(workbook: XlsxPackage, path: string): Promise<string[]> {
  const strings: string[] = [];
  let runs = '';
  await workbook.visit(path, {
    close(name, text, parent) {
      // rPh is the pronunciation guide above Japanese text.
      if (name === 't' && parent !== 'rPh') runs += text;
      if (name !== 'si') return;
      addWithin(strings, unescapeText(runs), MAX_CELLS, 'texts');
      runs = '';
    },
  });
  return strings;
}

async function readContents(workbook: XlsxPackage): Promise<{ sheets: Sheet[]; context: SheetContext }> {
  const roots = workbook.has('_rels/.rels') ? await readRelationships(workbook, '') : [];
  const main = roots.find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (!workbook.has(main) || !main.endsWith('.xml')) {
    throw new Unreadable('The file is an archive, but not an xlsx workbook. Save it as .xlsx or as CSV.');
  }
  const parts = await readRelationships(workbook, main);
  const sheets: Sheet[] = [];
  let dayOffset = 0;
  let isUncalculated = false;
  await workbook.visit(main, {
    open(name, attributes) {
      if (name === 'workbookPr' && isOn(attributes.date1904)) dayOffset = 1462;
      if (name === 'calcPr')
        isUncalculated = isOn(attributes.fullCalcOnLoad) || !isOn(attributes.calcCompleted ?? 'true');
      if (name !== 'sheet') return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const path = parts.find((part) => part.id === id && part.type === 'worksheet')?.path;
      if (path) sheets.push({ name: attributes.name ?? '', path, hidden: /hidden/i.test(attributes.state ?? '') });
    },
  });
  const [strings, styles] = ['sharedStrings', 'styles'].map(
    (wanted) => parts.find(({ type, path }) => type === wanted && workbook.has(path))?.path,
  );
  const context = {
    strings: strings ? await readStrings(workbook, strings) : [],
    formats: styles ? await readFormats(workbook, styles) : [],
    dayOffset,
    isUncalculated,
  };
  return { sheets, context };
}

/** Reads the sheet that is asked for, or is named after the table, or is the only visible one with its header. */
export async function readWorkbook(
  bytes: Buffer,
  table: { name: string; findHeader: HeaderFinder },
  requested: string | undefined,
): Promise<{ sheet: string; rows: GridRow[] }> {
  const workbook = await XlsxPackage.open(bytes);
  const { sheets, context } = await readContents(workbook);
  const wanted = (requested ?? table.name).toLowerCase();
  const named = sheets.find(({ name, hidden }) => name.trim().toLowerCase() === wanted && (requested || !hidden));
  if (requested !== undefined && !named) {
    const option = { name: 'sheet' as const, choices: sheets.map(({ name }) => name) };
    throw new Unreadable(`The workbook has no sheet ${quote(requested)}.`, { option });
  }

  let best: { sheet: string; rows: GridRow[]; score: number } | undefined;
  const complete: string[] = [];
  const others = requested === undefined ? sheets.filter((sheet) => !sheet.hidden && sheet !== named) : [];
  for (const sheet of named ? [named, ...others] : others) {
    const rows = await readSheet(workbook, sheet.path, context);
    const header = table.findHeader(rows);
    const score = headerScore(header) + (rows.length > 0 ? 0.5 : 0);
    if (!best || score > best.score) best = { sheet: sheet.name, rows, score };
    if (header?.missing.length !== 0 || header.places.size === 0) continue;
    complete.push(sheet.name);
    if (sheet === named) break;
  }
  if (complete.length > 1) {
    const option = { name: 'sheet' as const, choices: complete };
    throw new Unreadable(`The sheets ${complete.map(quote).join(' and ')} each have the columns.`, { option });
  }
  if (!best) throw new Unreadable('The workbook has no visible sheet.');
  return best;
}

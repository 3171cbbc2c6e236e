import { addRow, type Cell, type GridRow, MAX_COLUMNS, type NumberFormat } from './grid.js';
import { Unreadable } from './problems.js';
import { GENERAL } from './xlsx-formats.js';
import { addWithin, type Attributes, isOn, type XlsxPackage } from './xlsx-package.js';

export const MAX_CELLS = 5_000_000;
const MAX_MERGED_RANGES = 1_000_000;

/** What the sheets of one workbook share. */
export interface SheetContext {
  strings: string[];
  formats: NumberFormat[];
  /** 1462 in the 1904 date system. */
  dayOffset: number;
  /** A program wrote it that leaves formulas to the spreadsheet, and stores 0 or nothing as their results. */
  isUncalculated: boolean;
}

/** XML cannot hold most control characters, so a workbook writes them as `_x000D_`. */
export function unescapeText(text: string): string {
  return text.replaceAll(/_x([\da-f]{4})_/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

function readReference(reference: string | undefined): { column: number; row: number } | undefined {
  const match = /^([A-Z]{1,3})(\d+)$/.exec(reference ?? '');
  if (!match) return undefined;
  const column = match[1]!.split('').reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
  return { column, row: Number(match[2]) };
}

function toCell({ t: type, s: style }: Attributes, value: string, context: SheetContext): Cell {
  if (type === 's')
    return context.strings[Number(value)] ?? { type: 'fault', message: 'The text of the cell is missing.' };
  if (type === 'e') return { type: 'fault', message: `The cell holds the spreadsheet error ${value.slice(0, 20)}.` };
  if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
  const number = Number(value);
  if ((type ?? 'n') !== 'n' || !Number.isFinite(number)) return unescapeText(value);
  const format = context.formats[Number(style ?? 0)] ?? GENERAL;
  return { type: 'number', value: number, dayNumber: number + context.dayOffset, ...format };
}

/** A cell merged over several rows is stored in the first alone, but people read it as belonging to each. */
function spreadMergedCells(rows: GridRow[], ranges: string[]): void {
  const indexByNumber = new Map(ranges.length > 0 ? rows.map((row, index) => [row.number, index]) : []);
  for (const range of ranges) {
    const [first, last] = range.split(':').map(readReference);
    const start = first && indexByNumber.get(first.row);
    if (!first || !last || start === undefined) continue;
    const source = rows[start]!.cells[first.column];
    if (source === undefined || (typeof source === 'object' && source.type === 'merged')) continue;
    for (let index = start + 1; index < rows.length && rows[index]!.number <= last.row; index++) {
      const { cells } = rows[index]!;
      if (typeof cells[first.column] === 'object') break;
      cells[first.column] = { type: 'merged', source };
    }
  }
}

export async function readSheet(workbook: XlsxPackage, path: string, context: SheetContext): Promise<GridRow[]> {
  const rows: GridRow[] = [];
  const mergedRanges: string[] = [];
  let row: GridRow = { number: 0, cells: [] };
  let cell = { attributes: {} as Attributes, column: -1, value: '', hasFormula: false };
  let cellCount = 0;

  function endCell(): void {
    if (cell.column >= MAX_COLUMNS) return;
    const lacksResult = context.isUncalculated
      ? Number(cell.value) === 0
      : cell.value === '' && cell.attributes.t !== 'str';
    if (cell.hasFormula && lacksResult) {
      const message = 'The formula has no saved result. Open the workbook in a spreadsheet and save it again.';
      row.cells[cell.column] = { type: 'fault', message };
    } else if (cell.value !== '') row.cells[cell.column] = toCell(cell.attributes, cell.value, context);
  }

  await workbook.visit(path, {
    open(name, attributes) {
      if (name === 'row') {
        row = { number: Number(attributes.r) || row.number + 1, cells: [], isHidden: isOn(attributes.hidden) };
        cell.column = -1;
      } else if (name === 'c') {
        const column = readReference(attributes.r)?.column ?? cell.column + 1;
        cell = { attributes, column, value: '', hasFormula: false };
      } else if (name === 'f') cell.hasFormula = true;
      else if (name === 'mergeCell') addWithin(mergedRanges, attributes.ref ?? '', MAX_MERGED_RANGES, 'merged cells');
    },
    close(name, text, parent) {
      if (name === 'v' || (name === 't' && parent !== 'rPh')) cell.value += text;
      else if (name === 'c') endCell();
      else if (name === 'row') {
        cellCount += row.cells.length;
        if (cellCount > MAX_CELLS) throw new Unreadable(`The sheet has more than ${MAX_CELLS} cells. Split it.`);
        addRow(rows, row);
      }
    },
  });
  spreadMergedCells(rows, mergedRanges);
  return rows;
}

import { tidyText } from './cells.js';
import { type Cell, type GridRow, isBlank } from './grid.js';
import { type Column, type Header, headingKey, type Mapping } from './header.js';
import type { SourceRow } from './layout.js';
import type { Notes } from './notes.js';

/** The key of a record's cell that holds how much has been delivered. */
export const DELIVERED = 'delivered';

/** The cells that make one row of the table, by field. */
export interface RowRecord {
  from: GridRow;
  cells: Record<string, Cell | undefined>;
}

function textOf(cell: Cell | undefined): string {
  if (cell === undefined || typeof cell === 'string') return isBlank(cell) ? '' : tidyText(cell!);
  return cell.type === 'merged' ? textOf(cell.source) : cell.type === 'number' ? String(cell.value) : cell.message;
}

/** Gives each row the key of the row above if it has none, and the `shared` cells of the rows with that key. */
function fillGroups(rows: GridRow[], keyAt: number, shared: number[], onFill: (row: GridRow) => void): void {
  const values = new Map<string, Cell | undefined>();
  const placeOf = ({ cells }: GridRow, index: number): string => `${index} ${textOf(cells[keyAt])}`;
  let key: Cell | undefined;
  for (const row of rows) {
    if (!isBlank(row.cells[keyAt])) key = row.cells[keyAt];
    else if (key !== undefined) {
      row.cells[keyAt] = key;
      onFill(row);
    }
    for (const index of shared) if (!isBlank(row.cells[index])) values.set(placeOf(row, index), row.cells[index]);
  }
  for (const row of rows) {
    for (const index of shared) if (isBlank(row.cells[index])) row.cells[index] = values.get(placeOf(row, index));
  }
}

/** Sorts the cells of a file's rows into fields, as its layout and the mapping say. `used` are the columns it read. */
export function recordsOf(
  rows: GridRow[],
  header: Header,
  columns: Column[],
  mapping: Mapping,
  notes: Notes,
): { records: RowRecord[]; used: Set<number> } {
  const { layout, headings, places } = header;
  const used = new Set([...places.values()].flat());
  const keys = headings.map(headingKey);
  const indexes = new Map(headings.map((heading, index) => [heading, index]));
  function indexOf(heading: string): number {
    if (!indexes.has(heading)) indexes.set(heading, keys.indexOf(headingKey(heading)));
    const index = indexes.get(heading)!;
    used.add(index);
    return index;
  }
  const present = (names: string[] = []): number[] => names.map(indexOf).filter((index) => index >= 0);

  const [groupAt] = present(layout?.group?.by);
  if (groupAt !== undefined) fillGroups(rows, groupAt, present(layout?.group?.shared), () => {});
  for (const [{ name, fillsDown }, [index]] of places) {
    if (!fillsDown || mapping.set?.[name] !== undefined) continue;
    fillGroups(rows, index!, [], ({ number }) => notes.add(`the ${name} is empty, so the one above is used.`, number));
  }

  const records: RowRecord[] = [];
  for (const from of rows) {
    const cell = (...names: string[]): Cell | undefined =>
      names.map((name) => from.cells[indexOf(name)]).find((found) => !isBlank(found));
    const source: SourceRow = { headings, cell, text: (...names) => textOf(cell(...names)) };
    const reason = layout?.skip?.(source);
    if (reason) {
      notes.add(`skipped, since ${reason}.`, from.number);
      continue;
    }
    for (const rewritten of layout?.rewrite?.(source) ?? [{}]) {
      const cells: RowRecord['cells'] = {};
      for (const [{ name }, [index]] of places) cells[name] = from.cells[index!];
      for (const [name, made] of Object.entries(rewritten))
        if (mapping.column?.[name] === undefined) cells[name] = made;
      if (layout?.delivered && !mapping.column?.quantity) cells[DELIVERED] = cell(...layout.delivered);
      const skipping = columns.find(({ name, skipsRow }) => skipsRow?.test(textOf(cells[name])));
      if (skipping) notes.add(`skipped, since the ${skipping.name} is "${textOf(cells[skipping.name])}".`, from.number);
      else records.push({ from, cells });
    }
  }
  return { records, used };
}

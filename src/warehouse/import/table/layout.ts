import type { Cell } from './grid.js';

/** A row of a file, by its headings. Where several are given, the first that has a value counts. */
export interface SourceRow {
  headings: string[];
  cell(...headings: string[]): Cell | undefined;
  /** Empty for an empty cell, and for a column that the file lacks. */
  text(...headings: string[]): string;
}

/** How another system lays out one of its exports. */
export interface Layout {
  source: string;
  table: string;
  /** Completes "Read as ...". */
  title: string;
  /** The file is this export if it has each of these headings. A list gives alternatives. */
  marks: (string | string[])[];
  /** The headings of each field, the best first. With none, the field is not read. Other fields are found as usual. */
  columns: Record<string, string[]>;
  /** Rows that have the same value under `by`, or none, belong together, and only one of them has the `shared` cells. */
  group?: { by: string[]; shared: string[] };
  /** The headings of an amount that has been delivered, which is taken off the quantity. */
  delivered?: string[];
  /** Why the row is nothing for a warehouse, if it is not. It completes "since ...". */
  skip?(row: SourceRow): string | false | undefined;
  /** The rows that this one stands for, each with the cells that are not simply those of `columns`. */
  rewrite?(row: SourceRow): Record<string, Cell | undefined>[];
  /** The fields that only `rewrite` gives. */
  made?: string[];
}

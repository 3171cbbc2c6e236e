export const MAX_LISTED_PROBLEMS = 100;
const MAX_LISTED_EXCUSES = 10;
const MAX_QUOTED_VALUES = 40;

/** The option that would settle a problem, and the values to choose from. */
export interface SettlingOption {
  name: 'encoding' | 'separator' | 'quotes' | 'sheet' | 'decimal' | 'dateOrder' | 'dateCells' | 'existing' | 'column';
  /** For `column`: the fields that need a heading. The choices are then headings. */
  fields?: string[];
  choices: string[];
}

export interface Problem {
  /** As a spreadsheet numbers it. Absent for a problem of the whole file. */
  row?: number;
  column?: string;
  message: string;
  option?: SettlingOption;
}

/** Thrown for a cell that cannot be read, or for a whole file. */
export class Unreadable extends Error {
  override readonly name = 'Unreadable';

  constructor(
    message: string,
    readonly details: Omit<Problem, 'message'> = {},
  ) {
    super(message);
  }
}

/** Counts every problem and keeps those of the first rows. */
export class Problems {
  count = 0;
  #kept: Problem[] = [];
  #excusedColumns: string[] = [];
  #excusedCount = 0;
  readonly #excuses: string[] = [];

  /** From now on, a problem in one of these columns only leaves its cell out. */
  excuse(columns: string[]): void {
    this.#excusedColumns = columns;
  }

  /** A note on the cells that were left out. */
  excuses(): string[] {
    const more = this.#excusedCount - this.#excuses.length;
    return [...this.#excuses, ...(more > 0 ? [`${more} more cells are left out for such reasons.`] : [])];
  }

  add(problem: Problem): void {
    const { row, column, message } = problem;
    if (column !== undefined && this.#excusedColumns.includes(column)) {
      if (++this.#excusedCount <= MAX_LISTED_EXCUSES)
        this.#excuses.push(`Row ${row}: the ${column} is left out. ${message}`);
    } else this.refuse(problem);
  }

  /** Records a problem whatever its column. */
  refuse(problem: Problem): void {
    this.count++;
    this.#kept.push(problem);
    if (this.#kept.length > 2 * MAX_LISTED_PROBLEMS) this.#kept = this.list();
  }

  /** Records an `Unreadable`, and throws anything else again. */
  addThrown(error: unknown, place: Pick<Problem, 'row' | 'column'> = {}): void {
    if (!(error instanceof Unreadable)) throw error;
    this.add({ ...place, message: error.message, ...error.details });
  }

  list(): Problem[] {
    return this.#kept.toSorted((a, b) => (a.row ?? 0) - (b.row ?? 0)).slice(0, MAX_LISTED_PROBLEMS);
  }
}

/** A value for a message: short, and with its control characters made visible. */
export function quote(value: string): string {
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

export function quoteAll(values: string[]): string {
  const more = values.length > MAX_QUOTED_VALUES ? ` and ${values.length - MAX_QUOTED_VALUES} more` : '';
  return values.slice(0, MAX_QUOTED_VALUES).map(quote).join(', ') + more;
}

export const MAX_LISTED_PROBLEMS = 100;

/** The option that would settle a problem, and the values to choose from. */
export interface SettlingOption {
  name: 'encoding' | 'separator' | 'sheet' | 'decimal' | 'dateOrder' | 'existing';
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

  add(problem: Problem): void {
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

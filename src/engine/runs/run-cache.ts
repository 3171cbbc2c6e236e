import type { Run } from '../storage/run-rows.js';

const MAX_BYTES = 24 * 1024 * 1024;
/** What a run takes in memory before any of its parts. */
const BASE_BYTES = 3000;

/** The runs used last, within a bound in bytes. */
export class RunCache {
  readonly #entries = new Map<number, { run: Run; bytes: number }>();
  #bytes = 0;
  #isTrimDue = false;

  constructor(private readonly mustStay: (run: Run) => boolean) {}

  get(key: number): Run | undefined {
    return this.#entries.get(key)?.run;
  }

  /** Adds the run, or notes its use and its new size. */
  touch(run: Run): void {
    this.delete(run.key);
    const bytes = BASE_BYTES + 2 * run.partBytes;
    this.#entries.set(run.key, { run, bytes });
    this.#bytes += bytes;
    if (this.#bytes <= MAX_BYTES || this.#isTrimDue) return;
    this.#isTrimDue = true;
    // Code may hold a run until it awaits, and there must never be a second copy of it.
    setImmediate(() => this.#trim()).unref();
  }

  delete(key: number): void {
    this.#bytes -= this.#entries.get(key)?.bytes ?? 0;
    this.#entries.delete(key);
  }

  clear(): void {
    this.#entries.clear();
    this.#bytes = 0;
  }

  #trim(): void {
    this.#isTrimDue = false;
    for (const { run } of this.#entries.values()) {
      if (this.#bytes <= MAX_BYTES * 0.9) return;
      if (!this.mustStay(run)) this.delete(run.key);
    }
  }
}

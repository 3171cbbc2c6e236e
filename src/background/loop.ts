import type { Logger } from 'pino';
import type { Database } from '../database/index.js';

/** How often a loop that is woken by notifications looks anyway, since PostgreSQL's can be lost. */
export const LOOK_ANYWAY_MS = 10_000;
const RETRY_MS = 1000;

export interface LoopOptions {
  /** Completes "Cannot ..." in the log. */
  purpose: string;
  /** The longest time between two passes. */
  everyMs: number;
  log: Logger;
  /** Each notification on this channel wakes the loop. */
  wakeOn?: { database: Database; channel: string };
}

/**
 * One turn of a loop. It is told whether the timer or `wake` began it. It may return how many milliseconds may pass
 * before the next one, where that is less than `everyMs`.
 */
type Pass = (isTimed: boolean) => Promise<number | void>;

/** Runs a background pass again and again, never two at once. A pass that throws is logged, and tried again later. */
export class Loop {
  readonly #done: Promise<void>;
  readonly #stopListening: (() => void) | undefined;
  #stopped = false;
  #woken = false;
  #interrupt: (() => void) | undefined;

  constructor(options: LoopOptions, pass: Pass) {
    this.#done = Promise.resolve().then(() => this.#run(options, pass));
    this.#stopListening = options.wakeOn?.database.listen(options.wakeOn.channel, () => this.wake());
  }

  /** Begins the next pass now, or as soon as the present one ends. */
  wake(): void {
    this.#woken = true;
    this.#interrupt?.();
  }

  async close(): Promise<void> {
    this.#stopped = true;
    this.#stopListening?.();
    this.#interrupt?.();
    await this.#done;
  }

  async #run({ purpose, everyMs, log }: LoopOptions, pass: Pass): Promise<void> {
    let lastProblem: string | undefined;
    let dueMs = 0;
    while (!this.#stopped) {
      const isTimed = performance.now() >= dueMs;
      this.#woken = false;
      let waitMs = RETRY_MS;
      try {
        waitMs = (await pass(isTimed)) ?? everyMs;
        if (lastProblem !== undefined) log.warn(`Able to ${purpose} again.`);
        lastProblem = undefined;
      } catch (error) {
        // An outage is one line in the log, however long it lasts.
        const problem = describeError(error);
        if (problem !== lastProblem && !this.#stopped) log.warn(`Cannot ${purpose}: ${problem}`);
        lastProblem = problem;
      }
      dueMs = Math.min(isTimed ? Infinity : dueMs, performance.now() + Math.min(waitMs, everyMs));
      await this.#pause(this.#woken || this.#stopped ? 0 : dueMs - performance.now());
    }
  }

  // Even a pause of zero lets other requests in: SQLite answers without leaving the thread.
  async #pause(durationMs: number): Promise<void> {
    if (durationMs <= 0) return await new Promise((resolve) => setImmediate(resolve));
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#interrupt = resolve;
      timer = setTimeout(resolve, Math.ceil(durationMs));
    });
    clearTimeout(timer);
  }
}

/** How long a loop may sleep before something that is due at this ISO time, if there is one. */
export function msUntil(time: string | null | undefined): number {
  return time ? Math.max(Date.parse(time) - Date.now(), 0) : Infinity;
}

export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.message || ((error as NodeJS.ErrnoException).code ?? error.name);
}

/** Waits for every task, so that one that fails neither stops the others nor lets the next pass overlap them. */
export async function allOrFirstError(tasks: Promise<unknown>[]): Promise<void> {
  const failure = (await Promise.allSettled(tasks)).find((result) => result.status === 'rejected');
  if (failure) throw failure.reason;
}

export interface Closable {
  close(): Promise<void>;
}

export function closeTogether(parts: Closable[]): Closable {
  return { close: () => allOrFirstError(parts.map((part) => part.close())) };
}

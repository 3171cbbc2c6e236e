import type { LimitedGrant } from './auth/options.js';

/** One RPC in progress, over gRPC or in process. Its waits use real time, whatever the engine's clock does. */
export class Call {
  #listeners: Set<() => void> | undefined;
  /** The caller has gone, or the engine is closing. */
  isCancelled = false;

  constructor(
    /** On the scale of `performance.now()`; Infinity without a deadline. */
    private readonly deadlineMs: number,
    readonly headers: Readonly<Record<string, string | string[] | undefined>> = {},
    /** What the caller's API key is limited to. */
    readonly grant?: LimitedGrant,
  ) {}

  get remainingMs(): number {
    return this.deadlineMs - performance.now();
  }

  /** How long a poll may wait: `limitMs`, but ending a second before the deadline so that its empty answer arrives. */
  pollMs(limitMs: number): number {
    return Math.max(Math.min(limitMs, this.remainingMs - 1000), 0);
  }

  cancel(): void {
    this.isCancelled = true;
    for (const listener of this.#listeners ?? []) listener();
  }

  /**
   * Waits for the value that `subscribe` arranges to be delivered. Gives undefined after `timeoutMs` or on cancellation.
   * The function that `subscribe` returns is called at the moment the wait ends, however it ends.
   */
  wait<Value>(
    timeoutMs: number,
    subscribe: (deliver: (value: Value) => void) => () => void,
  ): Promise<Value | undefined> {
    if (this.isCancelled) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      let isOver = false;
      let unsubscribe: (() => void) | undefined;
      const end = (value?: Value): void => {
        if (isOver) return;
        isOver = true;
        clearTimeout(timer);
        this.#listeners?.delete(end);
        unsubscribe?.();
        resolve(value);
      };
      const timer = timeoutMs < 2 ** 31 ? setTimeout(end, timeoutMs) : undefined;
      (this.#listeners ??= new Set()).add(end);
      const stop = subscribe(end);
      if (isOver) stop();
      else unsubscribe = stop;
    });
  }
}

import { WaybillError } from '../database/index.js';

const MAX_FAILED_SIGN_INS = 20;
const WINDOW_MS = 60_000;
const MAX_SOURCES = 10_000;

/** A window that ends too far in the future was opened before the clock was set back. */
function isCurrent({ endsAtMs }: { endsAtMs: number }): boolean {
  return endsAtMs > Date.now() && endsAtMs <= Date.now() + WINDOW_MS;
}

/** Counts failed sign-ins by their source, in this process. */
export class FailureLimit {
  readonly #windows = new Map<string, { failures: number; endsAtMs: number }>();

  check(source: string): void {
    const window = this.#windows.get(source);
    if (!window || window.failures < MAX_FAILED_SIGN_INS || !isCurrent(window)) return;
    const retryAfterSeconds = Math.ceil((window.endsAtMs - Date.now()) / 1000);
    const message = `${MAX_FAILED_SIGN_INS} sign-ins failed within a minute. Try again in ${retryAfterSeconds} s.`;
    throw new WaybillError('UNAUTHENTICATED', message, { retryAfterSeconds });
  }

  record(source: string): void {
    const window = this.#windows.get(source);
    if (window && isCurrent(window)) {
      window.failures++;
      return;
    }
    this.#windows.delete(source);
    if (this.#windows.size === MAX_SOURCES) this.#windows.delete(this.#windows.keys().next().value!);
    this.#windows.set(source, { failures: 1, endsAtMs: Date.now() + WINDOW_MS });
  }
}

import { failedPrecondition } from '../protocol/errors.js';
import { systemClock, type Clock } from './clock.js';

/** A client often follows an update with the signal that it waits for, so time does not start skipping at once. */
const UPDATE_PATIENCE_MS = 200;

interface Wake {
  readonly timeMs: number;
  readonly wake: () => void;
  disarm: () => void;
}

/**
 * The clock of tests. It runs at the real pace, and jumps to the next alarm whenever nothing holds it. What holds it
 * is counted as in Temporal's test server: the locks of clients, of which there is one at first, and each task in flight.
 */
export class SkippingClock implements Clock {
  readonly #wakes = new Set<Wake>();
  readonly #sleeps = new Set<{ timeMs: number; unlocks: boolean }>();
  readonly #work = new Map<string, number>();
  #workCount = 0;
  #offsetMs = 0;
  #locks = 1;
  #waitingUpdates = 0;
  #isCheckDue = false;
  /** The next time worth jumping to, or undefined while that is not settled. */
  nextAlarmMs: () => number | undefined = () => Infinity;

  nowMs(): number {
    return systemClock.nowMs() + this.#offsetMs;
  }

  at(timeMs: number, wake: () => void): () => void {
    const entry = { timeMs, wake, disarm: () => {} };
    this.#wakes.add(entry);
    this.#arm(entry);
    return () => {
      entry.disarm();
      this.#wakes.delete(entry);
    };
  }

  /** Like `at`, and also a time to jump to. With `unlocks`, one hold is lifted until then: a client's, or the sleeping activity's own. */
  sleepUntil(timeMs: number, unlocks: boolean, wake: () => void): () => void {
    const sleep = { timeMs, unlocks };
    this.#sleeps.add(sleep);
    const cancel = this.at(timeMs, wake);
    return () => {
      cancel();
      this.#sleeps.delete(sleep);
    };
  }

  lock(): void {
    this.#locks++;
  }

  unlock(): void {
    if (this.#locks + this.#workCount <= 0)
      throw failedPrecondition('Time skipping is not locked, so it cannot be unlocked.');
    this.#locks--;
    this.#poke();
  }

  /** Lifts one of the clients' locks while a call waits for an update's result. Returns the function that ends this. */
  skipWhileWaiting(): () => void {
    let isCounted = false;
    const timer = setTimeout(() => {
      isCounted = true;
      this.#waitingUpdates++;
      this.#poke();
    }, UPDATE_PATIENCE_MS);
    return () => {
      clearTimeout(timer);
      if (isCounted) this.#waitingUpdates--;
    };
  }

  /** Says how many tasks `owner` has in flight. */
  setWork(owner: string, count: number): void {
    this.#workCount += count - (this.#work.get(owner) ?? 0);
    if (count > 0) this.#work.set(owner, count);
    else this.#work.delete(owner);
    this.#poke();
  }

  #arm(entry: Wake): void {
    entry.disarm();
    entry.disarm = systemClock.at(entry.timeMs - this.#offsetMs, () => this.#ring(entry));
    this.#poke();
  }

  #ring(entry: Wake): void {
    entry.disarm();
    if (this.#wakes.delete(entry)) entry.wake();
    this.#poke();
  }

  #poke(): void {
    if (this.#isCheckDue) return;
    this.#isCheckDue = true;
    setImmediate(() => {
      this.#isCheckDue = false;
      this.#skip();
    });
  }

  #skip(): void {
    // Results that are awaited together each unlock, and must not cancel out the tasks in flight.
    const locks = Math.max(this.#locks - (this.#waitingUpdates > 0 ? 1 : 0), 0);
    const lifted = [...this.#sleeps].filter(({ unlocks }) => unlocks).length;
    if (locks + this.#workCount > lifted || this.#wakes.size === 0) return;
    const alarmMs = this.nextAlarmMs();
    if (alarmMs === undefined) return this.#poke();
    const targetMs = [...this.#sleeps].reduce((earliest, { timeMs }) => Math.min(earliest, timeMs), alarmMs);
    if (targetMs === Infinity) return;
    this.#offsetMs += Math.max(Math.ceil(targetMs - this.nowMs()), 0);
    // Iterates over a copy, since one wake-up may add another.
    for (const entry of Array.from(this.#wakes)) {
      if (entry.timeMs <= this.nowMs()) this.#ring(entry);
      else this.#arm(entry);
    }
  }
}

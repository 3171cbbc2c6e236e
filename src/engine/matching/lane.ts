import type { Histogram } from '../metrics/format.js';
import { long } from '../protocol/scalars.js';
import type { Backlog, Entry } from './backlog.js';
import type { Limits } from './limits.js';
import { Offers } from './offers.js';
import { Meter } from './rates.js';
import type { Poller } from './task.js';

/** What a lane needs from the rest of matching. */
export interface LaneHost {
  start(entry: Entry, poller: Poller): object | undefined;
  /** Moves a stored task if routing has changed since it was stored. Returns whether it did. */
  reroute(lane: Lane, entry: Entry): boolean;
  forgetOffer(entry: Entry): void;
  /** Runs work that no caller's transaction covers. */
  guard(work: () => void): void;
  nowMs(): number;
  readonly waits: Histogram;
}

export interface Waiter {
  readonly poller: Poller;
  readonly sinceMs: number;
  deliver(reply: object | undefined): void;
}

/** Calls get a turn after this many steps, however many tasks turn out to be stale, resting or moved. */
const STEPS_PER_TURN = 500;
const MAX_TIMER_MS = 60_000;
/**
 * Workers are told to add pollers when a task has waited this long, and to drop some when a poll has waited that long.
 */
const SCALE_UP_AFTER_MS = 200;
const SCALE_DOWN_AFTER_MS = 1000;

/** Where the tasks and the pollers of one queue and one version meet. */
export class Lane {
  readonly waiters = new Set<Waiter>();
  readonly offers = new Offers();
  /** By level. */
  readonly added: (Meter | undefined)[] = [];
  readonly dispatched: (Meter | undefined)[] = [];
  /** When a rate limit last held a task back. */
  limitedMs = -Infinity;
  /** Starting a task may add others. They wait until it has finished. */
  #isStarting = false;
  #timer: NodeJS.Timeout | undefined;
  #timerMs = Infinity;

  constructor(
    private readonly host: LaneHost,
    private readonly limits: Limits,
    readonly version: string,
    /** A sticky queue has none. */
    public backlog: Backlog | undefined,
  ) {}

  /** Gives a new task to a waiting poller, if nothing is ahead of it. Returns false if the task has to wait. */
  handOver(entry: Entry): boolean {
    (this.added[entry.level] ??= new Meter()).mark();
    const waiter = this.#firstWaiter();
    if (!waiter || this.#isStarting || this.offers.size > 0 || this.backlog?.isIdle === false) return false;
    if (this.limits.isLimited && (this.backlog?.wakeMs !== Infinity || !this.limits.allows(entry))) return false;
    this.#start(entry, waiter);
    this.pump();
    return true;
  }

  /** Dispatches until the pollers, the tasks or the rate run out. */
  pump(): void {
    if (this.#isStarting) return;
    for (let step = 0; step < STEPS_PER_TURN; step++) {
      const waiter = this.#firstWaiter();
      if (!waiter || !(this.#stepOffers(waiter) || this.#stepBacklog(waiter))) return;
    }
    this.pumpAt(0);
  }

  /** `timeMs` is on the scale of `performance.now()`. */
  pumpAt(timeMs: number): void {
    if (timeMs >= this.#timerMs) return;
    clearTimeout(this.#timer);
    this.#timerMs = timeMs;
    const delayMs = Math.min(Math.max(Math.ceil(timeMs - performance.now()), 0), MAX_TIMER_MS);
    this.#timer = setTimeout(() => {
      this.#timerMs = Infinity;
      this.host.guard(() => this.pump());
    }, delayMs);
  }

  /** Answers every poll with nothing. */
  close(): void {
    clearTimeout(this.#timer);
    this.#timerMs = Infinity;
    for (const waiter of this.waiters) waiter.deliver(undefined);
  }

  #firstWaiter(): Waiter | undefined {
    return this.waiters.size === 0 ? undefined : this.waiters.values().next().value;
  }

  /** Offered tasks go first: a caller is waiting for each of them. */
  #stepOffers(waiter: Waiter): boolean {
    const entry = this.offers.find((offer) => !this.#holdsBack(this.limits.keyReadyMs(offer)));
    if (!entry || this.#holdsBack(this.limits.queueReadyMs())) return false;
    this.host.forgetOffer(entry);
    this.#start(entry, waiter);
    return true;
  }

  #stepBacklog(waiter: Waiter): boolean {
    const { backlog, limits } = this;
    if (!backlog) return false;
    const row = backlog.next();
    if (!row) {
      if (backlog.wakeMs !== Infinity) this.pumpAt(backlog.wakeMs);
      return false;
    }
    if (this.host.reroute(this, row)) return true;
    if (this.#holdsBack(limits.queueReadyMs())) return false;
    const readyMs = limits.keyReadyMs(row);
    if (this.#holdsBack(readyMs)) {
      backlog.rest(row, readyMs);
    } else {
      backlog.take(row);
      this.#start(row, waiter);
    }
    return true;
  }

  #holdsBack(readyMs: number): boolean {
    if (readyMs === -Infinity || readyMs <= performance.now()) return false;
    this.limitedMs = performance.now();
    this.pumpAt(readyMs);
    return true;
  }

  #start(entry: Entry, waiter: Waiter): void {
    let reply: object | undefined;
    this.#isStarting = true;
    try {
      reply = this.host.start(entry, waiter.poller);
    } finally {
      this.#isStarting = false;
    }
    if (!reply) return;
    this.limits.spend(entry);
    const waitedMs = this.host.nowMs() - entry.addedMs;
    this.host.waits.observe(waitedMs);
    (this.dispatched[entry.level] ??= new Meter()).mark();
    this.waiters.delete(waiter);
    waiter.deliver(Object.assign(reply, this.#hints(waitedMs, waiter), this.#stickyHint()));
  }

  /** Workers use this to divide their pollers between the sticky and the normal queue. */
  #stickyHint(): object | undefined {
    return this.backlog || this.offers.size === 0 ? undefined : { backlogCountHint: long(this.offers.size) };
  }

  #hints(waitedMs: number, waiter: Waiter): object | undefined {
    if (performance.now() - waiter.sinceMs >= SCALE_DOWN_AFTER_MS) {
      return { pollerScalingDecision: { pollRequestDeltaSuggestion: -1 } };
    }
    // More pollers do not help against a rate limit.
    if (waitedMs < SCALE_UP_AFTER_MS || this.limitedMs >= waiter.sinceMs) return undefined;
    return { pollerScalingDecision: { pollRequestDeltaSuggestion: 1 } };
  }
}

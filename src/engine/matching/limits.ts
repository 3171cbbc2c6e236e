import type { QueueConfig } from './queue-config.js';
import { Limiter } from './rates.js';
import { clampedWeight } from './priorities.js';

/** The parts of a task that the limits depend on. */
export interface Share {
  readonly key: string;
  readonly weight: number;
}

const MIN_KEYS_KEPT = 1000;
/** The rate that a Go worker sends when it has no limit. */
const UNLIMITED_PER_SECOND = 100_000;

/** A queue's rate limits and weights, which all its versions share. Times are on the scale of `performance.now()`. */
export class Limits {
  #config: QueueConfig = {};
  #weights = new Map<string, number>();
  #whole = new Limiter();
  readonly #byKey = new Map<string, Limiter>();
  #pruneAtSize = MIN_KEYS_KEPT;
  #workerPerSecond: number | undefined;

  constructor(config: QueueConfig) {
    this.config = config;
  }

  get config(): QueueConfig {
    return this.#config;
  }

  /** What was spent under a lower limit is forgiven when the limit changes, or raising it would not help. */
  set config(config: QueueConfig) {
    if (config.queueRate?.perSecond !== this.#config.queueRate?.perSecond) this.#whole = new Limiter();
    if (config.keyRate?.perSecond !== this.#config.keyRate?.perSecond) this.#byKey.clear();
    this.#config = config;
    this.#weights = new Map(config.weights);
  }

  get workerPerSecond(): number | undefined {
    return this.#workerPerSecond;
  }

  /**
   * The limit in the latest poll applies. Workers with different limits change it back and forth, so a change cancels
   * the pending wait only if that wait is long.
   */
  set workerPerSecond(perSecond: number | undefined) {
    if (perSecond === this.#workerPerSecond) return;
    this.#workerPerSecond = perSecond;
    const limit = this.perSecond;
    if (limit) this.#whole.paidMs = Math.min(this.#whole.paidMs, performance.now() + Math.max(1000, 1000 / limit));
  }

  /** An operator's limit replaces the workers'. */
  get perSecond(): number | undefined {
    return this.#config.queueRate?.perSecond ?? this.#workerPerSecond;
  }

  get isLimited(): boolean {
    return (this.perSecond ?? Infinity) < UNLIMITED_PER_SECOND || this.#config.keyRate?.perSecond !== undefined;
  }

  weightOf({ key, weight }: Share): number {
    return clampedWeight(this.#weights.get(key) ?? weight);
  }

  queueReadyMs(): number {
    const { perSecond } = this;
    return perSecond === undefined ? -Infinity : this.#whole.readyMs(perSecond);
  }

  keyReadyMs(share: Share): number {
    const perSecond = this.#keyPerSecond(share);
    return perSecond === undefined ? -Infinity : (this.#byKey.get(share.key) ?? new Limiter()).readyMs(perSecond);
  }

  allows(share: Share): boolean {
    return !this.isLimited || Math.max(this.queueReadyMs(), this.keyReadyMs(share)) <= performance.now();
  }

  spend(share: Share): void {
    if (this.perSecond) this.#whole.spend(this.perSecond);
    const perSecond = this.#keyPerSecond(share);
    if (!perSecond) return;
    const limiter = this.#byKey.get(share.key) ?? new Limiter();
    limiter.spend(perSecond);
    this.#byKey.set(share.key, limiter);
    if (this.#byKey.size >= this.#pruneAtSize) this.#prune();
  }

  #keyPerSecond(share: Share): number | undefined {
    const perSecond = this.#config.keyRate?.perSecond;
    return perSecond && perSecond * this.weightOf(share);
  }

  #prune(): void {
    const nowMs = performance.now();
    for (const [key, limiter] of this.#byKey) if (limiter.paidMs <= nowMs) this.#byKey.delete(key);
    this.#pruneAtSize = Math.max(2 * this.#byKey.size, MIN_KEYS_KEPT);
  }
}

// Rates are about the world outside the engine, so they follow real time whatever the engine's clock does.

/** Allows a rate on average, and up to one second's worth at once. */
export class Limiter {
  /** The time by which the rate has caught up with everything allowed so far. */
  paidMs = -Infinity;

  /** The time from which one more may go, on the scale of `performance.now()`. */
  readyMs(perSecond: number): number {
    return perSecond === 0 ? Infinity : this.paidMs - Math.max(1000 - 1000 / perSecond, 0);
  }

  spend(perSecond: number): void {
    this.paidMs = Math.max(this.paidMs, performance.now()) + 1000 / perSecond;
  }
}

const BUCKET_MS = 5000;
const BUCKETS = 6;

/** Events per second over the last half minute. */
export class Meter {
  readonly #sinceMs = performance.now();
  /** The newest is first. */
  readonly #counts = [0];
  #bucket = 0;

  mark(): void {
    this.#advance();
    this.#counts[0] = (this.#counts[0] ?? 0) + 1;
  }

  get perSecond(): number {
    const ageMs = this.#advance();
    const spanMs = (this.#counts.length - 1) * BUCKET_MS + (ageMs % BUCKET_MS);
    return (1000 * this.#counts.reduce((sum, count) => sum + count)) / Math.max(spanMs, 1000);
  }

  #advance(): number {
    const ageMs = performance.now() - this.#sinceMs;
    const bucket = Math.floor(ageMs / BUCKET_MS);
    if (bucket === this.#bucket) return ageMs;
    for (let added = Math.min(bucket - this.#bucket, BUCKETS + 1); added > 0; added--) this.#counts.unshift(0);
    this.#counts.splice(BUCKETS + 1);
    this.#bucket = bucket;
    return ageMs;
  }
}

import { Histogram } from '../metrics/format.js';
import type { Store } from '../storage/store.js';
import { Backlog } from './backlog.js';
import { Lane, type LaneHost } from './lane.js';
import { Limits } from './limits.js';
import { readQueueConfig } from './queue-config.js';
import type { Poller, QueueAddress } from './task.js';

/** A worker is listed for this long after its last poll. */
export const POLLER_MEMORY_MS = 5 * 60_000;
const MAX_POLLERS_LISTED = 1000;

export interface Sighting {
  readonly poller: Poller;
  readonly version: string;
  /** On the scale of `performance.now()`. */
  readonly seenMs: number;
}

/** What memory holds of one task queue. All but its waiting polls and offers can be dropped and made again. */
export class Queue {
  readonly lanes = new Map<string, Lane>();
  readonly limits: Limits;
  /** How long its tasks waited for a worker. */
  readonly waits = new Histogram();
  readonly #sightings = new Map<string, Sighting>();
  /** These two are on the scale of `performance.now()`. */
  usedMs = performance.now();
  polledMs = -Infinity;

  constructor(
    private readonly store: Store,
    private readonly host: (queue: Queue) => LaneHost,
    readonly address: QueueAddress,
    readonly isSticky: boolean,
  ) {
    this.limits = new Limits(isSticky ? {} : readQueueConfig(store, address));
  }

  lane(version: string): Lane {
    let lane = this.lanes.get(version);
    if (!lane) {
      lane = new Lane(this.host(this), this.limits, version, this.#backlog(version));
      this.lanes.set(version, lane);
    }
    return lane;
  }

  get isInUse(): boolean {
    for (const lane of this.lanes.values()) if (lane.waiters.size > 0 || lane.offers.size > 0) return true;
    return false;
  }

  see(poller: Poller, version: string): void {
    this.polledMs = this.usedMs = performance.now();
    if (this.#sightings.size >= MAX_POLLERS_LISTED && !this.#sightings.has(poller.identity)) {
      this.#sightings.delete(this.#sightings.keys().next().value ?? '');
    }
    this.#sightings.set(poller.identity, { poller, version, seenMs: this.polledMs });
    if (poller.maxTasksPerSecond === this.limits.workerPerSecond) return;
    // A poll without a rate limit does not lift the limit of another worker that is still polling.
    const isKept =
      poller.maxTasksPerSecond === undefined &&
      this.sightings().some((other) => other.poller.maxTasksPerSecond !== undefined);
    if (!isKept) this.limits.workerPerSecond = poller.maxTasksPerSecond;
  }

  /** Callers can name any number of versions, so unused lanes are dropped to bound memory. */
  dropIdleLanes(): void {
    for (const [version, lane] of this.lanes) {
      const isUsed =
        lane.waiters.size + lane.offers.size > 0 ||
        [...lane.added, ...lane.dispatched].some((meter) => meter?.perSecond);
      if (isUsed || !version) continue;
      lane.close();
      this.lanes.delete(version);
    }
  }

  /** The workers that have polled lately. */
  sightings(): Sighting[] {
    const sinceMs = performance.now() - POLLER_MEMORY_MS;
    return [...this.#sightings.values()].filter(({ seenMs }) => seenMs > sinceMs);
  }

  endPolls(workerInstanceKey: string): void {
    const waiters = [...this.lanes.values()].flatMap((lane) => [...lane.waiters]);
    const ended = waiters.filter(({ poller }) => poller.workerInstanceKey === workerInstanceKey);
    for (const waiter of ended) waiter.deliver(undefined);
    for (const [identity, { poller }] of this.#sightings) {
      if (poller.workerInstanceKey === workerInstanceKey) this.#sightings.delete(identity);
    }
  }

  /** Forgets what it knew of stored data. */
  reload(): void {
    if (this.isSticky) return;
    this.limits.config = readQueueConfig(this.store, this.address);
    for (const lane of this.lanes.values()) lane.backlog = this.#backlog(lane.version);
  }

  close(): void {
    for (const lane of this.lanes.values()) lane.close();
  }

  #backlog(version: string): Backlog | undefined {
    if (this.isSticky) return undefined;
    return new Backlog(this.store, this.address, version, (entry) => this.limits.weightOf(entry));
  }
}

import type { Logger } from 'pino';
import { listTenants, type Tenant } from '../access/index.js';
import { allOrFirstError, type Closable, LOOK_ANYWAY_MS, Loop } from '../background/loop.js';
import type { Database } from '../database/index.js';
import type { Namespaces } from './namespaces.js';
import { type RunFollower, TenantWatch } from './tenant-watch.js';

/** How long the watcher looks often after a sign of life. */
const ACTIVE_MS = 10_000;
const LOOK_EVERY_MS = { active: 500, quiet: 1500, quietWithHints: 60_000 };
const LOOK_FOR_RESETS_EVERY_MS = { active: 3000, quiet: 20_000 };

export interface RunWatcherOptions {
  database: Database;
  namespaces: Namespaces;
  log: Logger;
  followers: RunFollower[];
  /** An engine in this process says when any run begins or closes, and then need not be asked while it is silent. */
  onRunChange?: ((listener: () => void) => void) | undefined;
}

/** Temporal tells nobody when a run closes or is reset. This lists such runs, and tells the followers. */
export class RunWatcher implements Closable {
  readonly #watches = new Map<string, TenantWatch>();
  readonly #loop: Loop;
  readonly #stopListening: (() => void)[];
  #activeUntilMs = 0;
  #interestsReadMs = -Infinity;
  #resetsLookedMs = -Infinity;

  constructor(private readonly options: RunWatcherOptions) {
    const { database, log, followers, onRunChange } = options;
    const everyMs = onRunChange ? LOOK_EVERY_MS.quietWithHints : LOOK_EVERY_MS.quiet;
    this.#loop = new Loop({ purpose: 'look for workflows that ended', everyMs, log }, () => this.#look());
    onRunChange?.(() => this.#becomeActive());
    this.#stopListening = followers
      .flatMap(({ channels }) => channels)
      .map((channel) =>
        database.listen(channel, () => {
          this.#interestsReadMs = -Infinity;
          this.#becomeActive();
        }),
      );
  }

  async close(): Promise<void> {
    for (const stop of this.#stopListening) stop();
    await this.#loop.close();
  }

  get #isActive(): boolean {
    return performance.now() < this.#activeUntilMs;
  }

  #becomeActive(): void {
    if (!this.#isActive) this.#loop.wake();
    this.#activeUntilMs = performance.now() + ACTIVE_MS;
  }

  async #look(): Promise<number | undefined> {
    const nowMs = performance.now();
    if (nowMs - this.#interestsReadMs >= LOOK_ANYWAY_MS) await this.#readInterests();
    const looksForResets =
      nowMs - this.#resetsLookedMs >= LOOK_FOR_RESETS_EVERY_MS[this.#isActive ? 'active' : 'quiet'];
    if (looksForResets) this.#resetsLookedMs = nowMs;
    await allOrFirstError(
      Array.from(this.#watches.values(), async (watch) => {
        if (await watch.lookForClosed()) this.#activeUntilMs = performance.now() + ACTIVE_MS;
        if (looksForResets) await watch.lookForResets();
      }),
    );
    return this.#isActive ? LOOK_EVERY_MS.active : undefined;
  }

  async #readInterests(): Promise<void> {
    // Noted first, so that a notification which comes during the reading asks for another.
    this.#interestsReadMs = performance.now();
    try {
      await allOrFirstError(
        (await listTenants(this.options.database)).map((tenant) => this.#watchOf(tenant).readInterests()),
      );
    } catch (error) {
      this.#interestsReadMs = -Infinity;
      throw error;
    }
  }

  #watchOf(tenant: Tenant): TenantWatch {
    const watch = this.#watches.get(tenant.id) ?? new TenantWatch(this.options, tenant);
    this.#watches.set(tenant.id, watch);
    return watch;
  }
}

import type { Tenant } from '../access/index.js';
import { batches, type Database } from '../database/index.js';
import { pagesOfRuns } from './listing.js';
import { quoted, quotedList } from './query-literals.js';
import type { Namespace } from './namespace.js';
import type { Namespaces } from './namespaces.js';
import type { Run } from './runs.js';

/** Temporal lists a closed run only some time after it closed: usually within the first of these, surely the second. */
const USUAL_LAG_MS = 3000;
export const LONGEST_LAG_MS = 60_000;
const FIRST_LOOK_BACK_MS = 600_000;

declare module '../database/tables.js' {
  interface Tables {
    /** The followers have been told of every run that closed before `checkedUntil`. */
    workflowEndCursors: { tenantId: string; checkedUntil: string };
  }
}

export interface TenantParts {
  database: Database;
  tenant: Tenant;
  namespace: Namespace;
}

/** Which of a tenant's runs a follower wants to hear of. */
export interface Interest {
  /** The types of workflow whose closing matters. */
  closed: string[] | 'all';
  /** Runs that closed before this ISO time do not matter. */
  since?: string;
  /** The types of workflow whose resets matter. */
  reset?: string[];
}

/** A follower may be told of a run more than once, and of runs that only another follower asked for. */
export interface RunFollower {
  /** A notification on one of these channels means that its interests may have grown. */
  channels: string[];
  interest(database: Database, tenant: Tenant): Promise<Interest>;
  onClosed(parts: TenantParts, runs: Run[]): Promise<void>;
  /** These runs are open and new, so a reset may have made them. `isReset` tells, for one call each. */
  onOpened?(parts: TenantParts, runs: Run[]): Promise<void>;
}

const iso = (timeMs: number): string => new Date(timeMs).toISOString();

/** Conditions of a visibility query that between them match these types. */
function typeConditions(types: string[]): string[] {
  return Array.from(batches([...new Set(types)]), (batch) => ` AND WorkflowType IN ${quotedList(batch)}`);
}

/**
 * The watcher's place in one tenant's runs. Closed runs are listed twice: at once, and again when even a slow listing
 * must have them. A stored cursor follows the second look, so a restart misses nothing.
 */
export class TenantWatch {
  #interests: Interest[] = [];
  #cursorMs: number | undefined;
  /** Since when the engine has answered without a break, and when it last did. */
  #unbroken: { sinceMs: number; lastMs: number } | undefined;
  #resetsLookedUntilMs = Date.now() - FIRST_LOOK_BACK_MS;

  constructor(
    private readonly options: { database: Database; namespaces: Namespaces; followers: RunFollower[] },
    private readonly tenant: Tenant,
  ) {}

  async readInterests(): Promise<void> {
    const { database, followers } = this.options;
    this.#interests = await Promise.all(followers.map((follower) => follower.interest(database, this.tenant)));
  }

  /** True if it found any. */
  async lookForClosed(): Promise<boolean> {
    const nowMs = Date.now();
    const settledMs = nowMs - LONGEST_LAG_MS;
    const interests = this.#interests.filter(({ closed }) => closed === 'all' || closed.length > 0);
    if (interests.length === 0) {
      if (this.#interests.length > 0) this.#cursorMs = settledMs;
      return false;
    }
    const cursorMs = await this.#readCursor(interests, nowMs);
    const unbroken = this.#unbroken;
    // Put back only on success: after an outage the listing has to catch up before the cursor may move.
    this.#unbroken = undefined;
    const isSecondLook = unbroken && unbroken.sinceMs < settledMs && cursorMs < settledMs - LONGEST_LAG_MS;
    const fromMs = unbroken && !isSecondLook ? Math.max(cursorMs, unbroken.lastMs - USUAL_LAG_MS) : cursorMs;

    const parts = await this.#parts();
    const wanted = interests.map(({ closed }) => closed);
    let hasNews = false;
    for (const ofTypes of wanted.includes('all') ? [''] : typeConditions(wanted.flat())) {
      for await (const runs of pagesOfRuns(parts.namespace, `CloseTime >= ${quoted(iso(fromMs))}${ofTypes}`)) {
        hasNews ||= !isSecondLook;
        for (const follower of this.options.followers) await follower.onClosed(parts, runs);
      }
    }
    if (isSecondLook) await this.#storeCursor(settledMs);
    this.#unbroken = { sinceMs: unbroken?.sinceMs ?? nowMs, lastMs: nowMs };
    return hasNews;
  }

  /** It stays a moment behind. By then the engine lists a new run, and most have ended or need no closer look. */
  async lookForResets(): Promise<void> {
    if (this.#interests.length === 0) return;
    const untilMs = Date.now() - USUAL_LAG_MS;
    const fromMs = this.#resetsLookedUntilMs <= untilMs ? this.#resetsLookedUntilMs : untilMs - LONGEST_LAG_MS;
    const opened = `ExecutionStatus = 'Running' AND StartTime >= ${quoted(iso(fromMs))} AND StartTime < ${quoted(iso(untilMs))}`;
    for (const ofTypes of typeConditions(this.#interests.flatMap(({ reset = [] }) => reset))) {
      const parts = await this.#parts();
      for await (const runs of pagesOfRuns(parts.namespace, opened + ofTypes)) {
        for (const follower of this.options.followers) await follower.onOpened?.(parts, runs);
      }
    }
    this.#resetsLookedUntilMs = untilMs;
  }

  async #parts(): Promise<TenantParts> {
    const { database, namespaces } = this.options;
    return { database, tenant: this.tenant, namespace: await namespaces.of(this.tenant) };
  }

  /** The time from which closed runs may still be news to someone. */
  async #readCursor(interests: Interest[], nowMs: number): Promise<number> {
    if (this.#cursorMs === undefined) {
      const stored = await this.options.database.db
        .selectFrom('workflowEndCursors')
        .select('checkedUntil')
        .where('tenantId', '=', this.tenant.id)
        .executeTakeFirst();
      const times = interests.map(({ since }) => (since ? Date.parse(since) : nowMs - FIRST_LOOK_BACK_MS));
      this.#cursorMs = stored ? Date.parse(stored.checkedUntil) : Math.min(...times, nowMs - LONGEST_LAG_MS);
    }
    if (Math.max(this.#cursorMs, this.#unbroken?.lastMs ?? 0) > nowMs) {
      // The clock has stepped back, so runs now close before the last look.
      this.#unbroken = undefined;
      await this.#storeCursor(Math.min(this.#cursorMs, nowMs - LONGEST_LAG_MS));
    }
    const earliestMs = Math.min(...interests.map(({ since }) => (since ? Date.parse(since) : 0)));
    return earliestMs > nowMs ? this.#cursorMs : Math.max(this.#cursorMs, earliestMs);
  }

  async #storeCursor(cursorMs: number): Promise<void> {
    const checkedUntil = iso(cursorMs);
    await this.options.database.db
      .insertInto('workflowEndCursors')
      .values({ tenantId: this.tenant.id, checkedUntil })
      .onConflict((conflict) => conflict.column('tenantId').doUpdateSet({ checkedUntil }))
      .execute();
    this.#cursorMs = cursorMs;
  }
}

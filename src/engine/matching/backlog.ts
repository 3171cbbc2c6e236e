import type { Store } from '../storage/store.js';
import type { QueueAddress, TaskId } from './task.js';

// The tasks of one fairness key form a line. Only the first of a line has a `turn`, so `queued_heads` has one entry for
// each key, and its first entry is the next task. The whole schedule is thus on disk, and each step is an index lookup.
export const BACKLOG_TABLES = `
  CREATE TABLE queued_tasks (
    namespace INTEGER NOT NULL, queue TEXT NOT NULL, type INTEGER NOT NULL, version TEXT NOT NULL,
    level INTEGER NOT NULL, key TEXT NOT NULL, place INTEGER NOT NULL,
    kind TEXT NOT NULL, owner INTEGER NOT NULL, item INTEGER NOT NULL,
    weight REAL NOT NULL, route TEXT NOT NULL, addedMs REAL NOT NULL,
    turn REAL, restMs REAL NOT NULL DEFAULT 0,
    PRIMARY KEY (namespace, queue, type, version, level, key, place)
  ) WITHOUT ROWID;
  CREATE UNIQUE INDEX queued_by_id ON queued_tasks (owner, item, kind);
  CREATE INDEX queued_heads ON queued_tasks (namespace, queue, type, version, restMs, level, turn, addedMs)
    WHERE turn IS NOT NULL;
`;

export interface Entry extends TaskId {
  readonly level: number;
  readonly key: string;
  readonly weight: number;
  /** As JSON. */
  readonly route: string;
  readonly addedMs: number;
}

export interface Row extends Entry {
  readonly place: number;
  readonly turn: number | null;
}

const ROW = 'kind, owner, item, level, key, weight, route, addedMs, place, turn';
const LANE = 'namespace = ? AND queue = ? AND type = ? AND version = ?';
const LINE = `${LANE} AND level = ? AND key = ?`;
const HEADS = `queued_tasks INDEXED BY queued_heads WHERE ${LANE} AND turn IS NOT NULL`;
const BY_ID = 'owner = ? AND item = ? AND kind = ?';
/** The age of a backlog is read from the first tasks of this many keys. */
const KEYS_SAMPLED = 1000;

const SQL = {
  next: `SELECT ${ROW} FROM ${HEADS} AND restMs = 0 ORDER BY level, turn, addedMs LIMIT 1`,
  firstTurn: `SELECT turn FROM ${HEADS} AND restMs = 0 AND level = ? ORDER BY turn LIMIT 1`,
  firstRest: `SELECT restMs FROM ${HEADS} AND restMs > 0 ORDER BY restMs LIMIT 1`,
  rested: `SELECT ${ROW} FROM ${HEADS} AND restMs > 0 AND restMs <= ?`,
  first: `SELECT ${ROW} FROM queued_tasks WHERE ${LINE} ORDER BY place LIMIT 1`,
  last: `SELECT place FROM queued_tasks WHERE ${LINE} ORDER BY place DESC LIMIT 1`,
  insert: `INSERT INTO queued_tasks (namespace, queue, type, version, ${ROW}) VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?)`,
  delete: `DELETE FROM queued_tasks WHERE ${BY_ID}`,
  schedule: `UPDATE queued_tasks SET turn = ?, restMs = ? WHERE ${BY_ID}`,
  count: `SELECT level, count(*) AS count FROM queued_tasks WHERE ${LANE} GROUP BY level`,
  oldest: `SELECT min(addedMs) AS addedMs FROM (
    SELECT addedMs FROM queued_tasks INDEXED BY queued_heads WHERE ${LANE} AND turn IS NOT NULL AND level = ?
    LIMIT ${KEYS_SAMPLED})`,
};

/**
 * The stored tasks of one queue for one version, in the order of self-clocked fair queueing: a key's next task has its
 * turn `1 / weight` after its previous one, or after the level's latest turn if the key had nothing waiting.
 * What it holds in memory is a cache, so a new one takes over after a rollback.
 */
export class Backlog {
  readonly #lane: readonly [number, string, number, string];
  /** By level. */
  #latestTurns: (number | undefined)[] = [];
  /** By level. Counted when first asked for, and kept up from then on. */
  #counts: number[] | undefined;
  /** True if no task can be dispatched now. False if one can, or if that is not known. */
  isIdle = false;
  /**
   * When the first rate-limited key may go on. These waits are timed by this process's clock, so any found on disk have
   * ended.
   */
  #wakeMs = -Infinity;

  constructor(
    private readonly store: Store,
    queue: QueueAddress,
    version: string,
    private readonly weightOf: (entry: Entry) => number,
  ) {
    this.#lane = [queue.namespace, queue.name, queue.type, version];
  }

  get wakeMs(): number {
    return this.#wakeMs;
  }

  push(entry: Entry): void {
    const { kind, owner, item, level, key, weight, route, addedMs } = entry;
    const last = this.store.get<{ place: number }>(SQL.last, this.#lane, level, key);
    const turn = last ? null : this.#latestTurn(level) + 1 / this.weightOf(entry);
    const place = last ? last.place + 1 : 0;
    this.store.run(SQL.insert, this.#lane, kind, owner, item, level, key, weight, route, addedMs, place, turn);
    this.#count(level, 1);
    this.isIdle = false;
  }

  next(): Row | undefined {
    if (this.#wakeMs !== Infinity && this.#wakeMs <= performance.now()) this.#wake();
    const row = this.isIdle ? undefined : this.store.get<Row>(SQL.next, this.#lane);
    this.isIdle = !row;
    return row;
  }

  /** Removes `next()`, which uses up its key's turn. */
  take(row: Row): void {
    const turn = Math.max(row.turn ?? 0, this.#latestTurns[row.level] ?? 0);
    this.#latestTurns[row.level] = turn;
    const heir = this.#delete(row);
    if (heir) this.#schedule(heir, turn + 1 / this.weightOf(heir));
  }

  /** Removes any task. Its key keeps its turn. */
  drop(row: Row): void {
    const heir = this.#delete(row);
    if (!heir || row.turn === null) return;
    this.#schedule(heir, row.turn);
    this.isIdle = false;
  }

  /** Sets `next()` and the rest of its key aside until `untilMs`, on the scale of `performance.now()`. */
  rest(row: Row, untilMs: number): void {
    this.#schedule(row, row.turn ?? 0, untilMs);
    this.#wakeMs = Math.min(this.#wakeMs, untilMs);
  }

  endRests(): void {
    this.#wakeMs = -Infinity;
  }

  count(level: number): number {
    if (!this.#counts) {
      this.#counts = [];
      for (const row of this.store.all<{ level: number; count: number }>(SQL.count, this.#lane)) {
        this.#counts[row.level] = row.count;
      }
    }
    return this.#counts[level] ?? 0;
  }

  oldestMs(level: number): number | undefined {
    return this.store.get<{ addedMs: number | null }>(SQL.oldest, this.#lane, level)?.addedMs ?? undefined;
  }

  #latestTurn(level: number): number {
    return (this.#latestTurns[level] ??= this.store.get<{ turn: number }>(SQL.firstTurn, this.#lane, level)?.turn ?? 0);
  }

  /** Returns the task that becomes the first of the line. */
  #delete(row: Row): Row | undefined {
    this.store.run(SQL.delete, row.owner, row.item, row.kind);
    this.#count(row.level, -1);
    return row.turn === null ? undefined : this.store.get<Row>(SQL.first, this.#lane, row.level, row.key);
  }

  #schedule(row: Row, turn: number, restMs = 0): void {
    this.store.run(SQL.schedule, turn, restMs, row.owner, row.item, row.kind);
  }

  #wake(): void {
    const untilMs = this.#wakeMs === -Infinity ? Infinity : performance.now();
    for (const row of this.store.all<Row>(SQL.rested, this.#lane, untilMs)) this.#schedule(row, row.turn ?? 0);
    this.#wakeMs = this.store.get<{ restMs: number }>(SQL.firstRest, this.#lane)?.restMs ?? Infinity;
    this.isIdle = false;
  }

  #count(level: number, change: number): void {
    if (this.#counts) this.#counts[level] = (this.#counts[level] ?? 0) + change;
  }
}

/** A stored task, with where it is. */
export interface Located extends Row, QueueAddress {
  readonly version: string;
}

const LOCATED = `SELECT namespace, queue AS name, type, version, ${ROW} FROM queued_tasks`;
const FIND = `${LOCATED} WHERE ${BY_ID}`;
const PAGE = `${LOCATED} WHERE namespace = ? AND (queue, type, version, level, key, place) > (?, ?, ?, ?, ?, ?)
  ORDER BY queue, type, version, level, key, place LIMIT ?`;

export function findStored(store: Store, id: TaskId): Located | undefined {
  return store.get<Located>(FIND, id.owner, id.item, id.kind);
}

/** A namespace's stored tasks, in pages. */
export function storedAfter(store: Store, namespace: number, after: Located | undefined, limit: number): Located[] {
  const { name = '', type = 0, version = '', level = 0, key = '', place = 0 } = after ?? {};
  return store.all<Located>(PAGE, namespace, name, type, version, level, key, place, limit);
}

/** The first `limit` queues that have stored tasks, at one lookup for each. */
export function storedQueues(store: Store, limit: number): QueueAddress[] {
  const sql = `SELECT namespace, queue AS name, type FROM queued_tasks WHERE (namespace, queue, type) >= (?, ?, ?)
    ORDER BY namespace, queue, type LIMIT 1`;
  const queues: QueueAddress[] = [];
  while (queues.length < limit) {
    const { namespace = 0, name = '', type = 0 } = queues.at(-1) ?? {};
    const queue = store.get<QueueAddress>(sql, namespace, name, type + 1);
    if (!queue) break;
    queues.push(queue);
  }
  return queues;
}

/** The versions for which `queue` has stored tasks, at one lookup for each. */
export function storedVersions(store: Store, queue: QueueAddress): string[] {
  const sql = `SELECT version FROM queued_tasks WHERE namespace = ? AND queue = ? AND type = ? AND version > ?
    ORDER BY version LIMIT 1`;
  const versions = [''];
  for (;;) {
    const row = store.get<{ version: string }>(sql, queue.namespace, queue.name, queue.type, versions.at(-1));
    if (!row) return versions;
    versions.push(row.version);
  }
}

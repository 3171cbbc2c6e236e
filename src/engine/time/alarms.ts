import type { Log } from '../log.js';
import type { Store } from '../storage/store.js';
import type { Clock } from './clock.js';

export const ALARM_TABLES = `
  CREATE TABLE alarms (
    kind TEXT NOT NULL, key INTEGER NOT NULL, due_ms REAL NOT NULL,
    PRIMARY KEY (kind, key)
  ) WITHOUT ROWID;
  CREATE INDEX alarms_by_time ON alarms (due_ms);
`;

/** Calls get a turn between two batches, however many alarms are due. */
const ALARMS_PER_TURN = 200;
const RETRY_AFTER_ROLLBACK_MS = 1000;
const RETRY_AFTER_THROW_MS = 10_000;

interface Alarm {
  kind: string;
  key: number;
}

/** Durable wake-ups, at most one for each thing. Memory holds only the time of the earliest. */
export class Alarms {
  readonly #handlers = new Map<string, (key: number) => void>();
  #armedForMs = Infinity;
  #disarm: (() => void) | undefined;
  #running = false;
  #nextTurnLimit = ALARMS_PER_TURN;

  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    store.onRollback(() => this.#armBy(clock.nowMs() + RETRY_AFTER_ROLLBACK_MS));
  }

  /** `ring` runs in the transaction that removes the alarm, and may set it again. */
  on(kind: string, ring: (key: number) => void): void {
    this.#handlers.set(kind, ring);
  }

  set(kind: string, key: number, dueMs: number): void {
    this.store.run('INSERT OR REPLACE INTO alarms VALUES (?, ?, ?)', kind, key, dueMs);
    this.#armBy(dueMs);
  }

  clear(kind: string, key: number): void {
    this.store.run('DELETE FROM alarms WHERE kind = ? AND key = ?', kind, key);
  }

  /** The time of the earliest alarm, leaving out those of the kinds in `except`. */
  earliestMs(except: readonly string[] = []): number {
    const sql = 'SELECT due_ms FROM alarms WHERE kind NOT IN (SELECT value FROM json_each(?)) ORDER BY due_ms LIMIT 1';
    return this.store.get<{ due_ms: number }>(sql, JSON.stringify(except))?.due_ms ?? Infinity;
  }

  start(): void {
    this.#running = true;
    this.#armBy(this.earliestMs());
  }

  stop(): void {
    this.#running = false;
    this.#disarm?.();
  }

  #armBy(dueMs: number): void {
    if (!this.#running || dueMs >= this.#armedForMs) return;
    this.#disarm?.();
    this.#armedForMs = dueMs;
    this.#disarm = this.clock.at(dueMs, () => {
      this.#armedForMs = Infinity;
      try {
        this.#ringDue();
        this.#armBy(this.earliestMs());
      } catch (error) {
        this.log('error', 'The alarms could not be read or stored, and will be tried again.', error);
        this.store.abort(error);
      }
    });
  }

  #ringDue(): void {
    const nowMs = this.clock.nowMs();
    const limit = this.#nextTurnLimit;
    this.#nextTurnLimit = ALARMS_PER_TURN;
    for (let rung = 0; rung < limit; rung++) {
      const alarm = this.store.get<Alarm>(
        'SELECT kind, key FROM alarms WHERE due_ms <= ? ORDER BY due_ms LIMIT 1',
        nowMs,
      );
      if (!alarm) return;
      try {
        this.clear(alarm.kind, alarm.key);
        this.#handlers.get(alarm.kind)?.(alarm.key);
      } catch (error) {
        // The rollback also undoes the alarms that rang before this one. They get the next turn to themselves, so that
        // another broken alarm cannot undo them again.
        if (rung > 0) this.#nextTurnLimit = rung;
        return this.#postpone(alarm, nowMs, error);
      }
    }
  }

  /** Undoes what an alarm did before it threw, and commits its new time at once, where no later rollback can reach it. */
  #postpone({ kind, key }: Alarm, nowMs: number, error: unknown): void {
    const { store } = this;
    this.log('error', 'An alarm failed and will be tried again.', error);
    const failure = store.abort(error);
    const sql = 'UPDATE alarms SET due_ms = ? WHERE kind = ? AND key = ? AND due_ms <= ?';
    store.run(sql, nowMs + RETRY_AFTER_THROW_MS, kind, key, nowMs);
    store.commit();
    if (store.lastFailure !== failure) throw store.lastFailure;
  }
}

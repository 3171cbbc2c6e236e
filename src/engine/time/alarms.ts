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
const RETRY_AFTER_FAULT_MS = 1000;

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
  #faulty: Alarm | undefined;

  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    store.onRollback(() => this.#armBy(clock.nowMs() + RETRY_AFTER_FAULT_MS));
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
        this.log('error', 'An alarm failed and will be tried again.', error);
        this.store.abort(error);
      }
    });
  }

  #ringDue(): void {
    const nowMs = this.clock.nowMs();
    // An alarm that threw goes to the back, so that it cannot hold up the others.
    if (this.#faulty) this.set(this.#faulty.kind, this.#faulty.key, nowMs + 10 * RETRY_AFTER_FAULT_MS);
    this.#faulty = undefined;
    for (let rung = 0; rung < ALARMS_PER_TURN; rung++) {
      const alarm = this.store.get<Alarm>(
        'SELECT kind, key FROM alarms WHERE due_ms <= ? ORDER BY due_ms LIMIT 1',
        nowMs,
      );
      if (!alarm) return;
      this.#faulty = alarm;
      this.clear(alarm.kind, alarm.key);
      this.#handlers.get(alarm.kind)?.(alarm.key);
      this.#faulty = undefined;
    }
  }
}

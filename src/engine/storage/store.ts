import type { Database, RunResult, Statement } from 'better-sqlite3';
import type { Log } from '../log.js';
import { ExhaustedCause } from '../protocol/enums.js';
import { resourceExhausted, unavailable, type ServiceError } from '../protocol/errors.js';
import { explain, isDamage } from './inspect.js';

/** Bounds the pause that shrinking the file causes. What is left over is reused, or released later. */
const MAX_RELEASED_PAGES = 4096;

interface Batch {
  committed: Promise<void>;
  settle(error?: ServiceError): void;
  timer: NodeJS.Immediate;
}

/**
 * The one writer. The first write opens a transaction, every write in the same turn of the event loop joins it, and
 * the turn's end commits it. So code that does not await is atomic, and calls that arrive together share one sync.
 * Reads see the open transaction, which is safe because every reply first awaits `durable`.
 */
export class Store {
  readonly #statements = new Map<string, Statement>();
  readonly #beforeCommit: (() => void)[] = [];
  readonly #onRollback: (() => void)[] = [];
  #batch: Batch | undefined;
  #hasFreed = false;
  /** Once a damaged page has been met, nothing more is committed: it would spread the damage, and be lost with the file. */
  #damage: unknown;
  /** The latest rollback. A call during which this changed may have seen what was undone, and must fail. */
  lastFailure: ServiceError | undefined;
  commits = 0;

  constructor(
    readonly database: Database,
    private readonly log: Log,
  ) {}

  // oxlint-disable-next-line typescript/no-unnecessary-type-parameters
  get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.#prepared(sql).get(...parameters) as Row | undefined;
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.#prepared(sql).all(...parameters) as Row[];
  }

  /** Statements are prepared once and kept, so `sql` must be a constant. A failed write undoes the whole batch. */
  run(sql: string, ...parameters: unknown[]): RunResult {
    try {
      this.begin();
      return this.#prepared(sql).run(...parameters);
    } catch (error) {
      throw this.abort(error);
    }
  }

  /** Makes sure that a commit will follow, for a writer that saves its changes in `beforeCommit`. */
  begin(): void {
    if (this.#batch) return;
    this.#prepared('BEGIN').run();
    let settle!: Batch['settle'];
    const committed = new Promise<void>((resolve, reject) => {
      settle = (error) => (error ? reject(error) : resolve());
    });
    committed.catch(() => {}); // A batch of alarms has no caller waiting.
    this.#batch = { committed, settle, timer: setImmediate(() => this.commit()) };
  }

  /** Has the next commit give the file's free pages back to the file system. */
  releaseSpace(): void {
    this.#hasFreed = true;
  }

  beforeCommit(flush: () => void): void {
    this.#beforeCommit.push(flush);
  }

  /** Whatever mirrors stored data in memory must drop or reload it here. */
  onRollback(forget: () => void): void {
    this.#onRollback.push(forget);
  }

  /** Settles once everything written so far is on disk. */
  durable(): Promise<void> | undefined {
    return this.#batch?.committed;
  }

  commit(): void {
    const batch = this.#batch;
    if (!batch) return;
    try {
      if (this.#damage) throw this.#damage;
      for (const flush of this.#beforeCommit) flush();
      if (this.#hasFreed) this.database.exec(`PRAGMA incremental_vacuum(${MAX_RELEASED_PAGES})`);
      this.#hasFreed = false;
      this.#prepared('COMMIT').run();
    } catch (error) {
      this.abort(error);
      return;
    }
    clearImmediate(batch.timer);
    this.#batch = undefined;
    this.commits++;
    batch.settle();
  }

  /** Undoes the open batch, and fails every call that is part of it. Returns the error that they get. */
  abort(cause: unknown): ServiceError {
    if (cause === this.lastFailure && this.lastFailure && !this.#batch) return this.lastFailure;
    if (isDamage(cause)) this.#damage = cause;
    const failure = (this.lastFailure = refusalFor(cause));
    this.log('error', failure.message, cause);
    this.discard();
    for (const forget of this.#onRollback) forget();
    return failure;
  }

  /** Undoes the open batch without telling those who mirror it, so nothing but `close` may follow. */
  discard(): void {
    const batch = this.#batch;
    this.#batch = undefined;
    if (this.database.inTransaction) this.database.exec('ROLLBACK');
    clearImmediate(batch?.timer);
    batch?.settle(this.lastFailure);
  }

  close(): void {
    this.commit();
    this.database.close();
  }

  #prepared(sql: string): Statement {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, (statement = this.database.prepare(sql)));
    return statement;
  }
}

function refusalFor(cause: unknown): ServiceError {
  return (cause as { code?: unknown }).code === 'SQLITE_FULL'
    ? resourceExhausted(ExhaustedCause.PERSISTENCE_STORAGE_LIMIT, 'The disk is full, so the change was not stored.')
    : unavailable(`The change could not be stored: ${explain(cause)}`);
}

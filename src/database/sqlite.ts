import Sqlite from 'better-sqlite3';
import {
  CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDamage } from './errors.js';

const MAX_CACHED_STATEMENTS = 500;
/** SQLite answers without leaving the thread, so a long transaction has to let other requests in by itself. */
const MAX_TURN_MS = 20;
const BEGIN = CompiledQuery.raw('begin immediate');
const COMMIT = CompiledQuery.raw('commit');

/** An open SQLite connection with its prepared statements. */
class Handle {
  readonly #statements = new Map<string, Sqlite.Statement>();

  constructor(readonly sqlite: Sqlite.Database) {
    // SQLite's own lower() knows only ASCII; PostgreSQL's knows every script.
    sqlite.function('unicode_lower', { deterministic: true }, (text: unknown) =>
      typeof text === 'string' ? text.toLowerCase() : text,
    );
  }

  prepare(text: string): Sqlite.Statement {
    const statement = this.#statements.get(text) ?? this.sqlite.prepare(text);
    this.#statements.delete(text);
    this.#statements.set(text, statement);
    if (this.#statements.size > MAX_CACHED_STATEMENTS) this.#statements.delete(this.#statements.keys().next().value!);
    return statement;
  }

  run<Row>(query: CompiledQuery): QueryResult<Row> {
    const statement = this.prepare(query.sql);
    if (statement.reader) return { rows: statement.all(query.parameters) as Row[] };
    return { rows: [], numAffectedRows: BigInt(statement.run(query.parameters).changes) };
  }
}

/** One writer, taken in turns, and one reader that sees only what is committed and never waits for the writer. */
class SqliteDriver implements Driver {
  #lastInLine = Promise.resolve();
  /** Once a damaged page has been met, nothing more is written: it would spread the damage, and be lost with the file. */
  #damage: unknown;

  constructor(
    readonly writer: Handle,
    readonly reader: Handle,
    private readonly processLock: Sqlite.Database,
    private readonly onDamage: (error: unknown) => void,
  ) {}

  noteDamage(error: unknown): void {
    this.#damage = error;
    this.onDamage(error);
  }

  /** Waits for a turn on the writing connection, and returns the function that ends the turn. */
  async takeWriter(): Promise<() => void> {
    const previous = this.#lastInLine;
    let release!: () => void;
    this.#lastInLine = new Promise((resolve) => (release = resolve));
    await previous;
    return release;
  }

  write<Row>(query: CompiledQuery): QueryResult<Row> {
    if (this.#damage) throw this.#damage;
    return this.writer.run(query);
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<Session> {
    return new Session(this);
  }

  async beginTransaction(session: Session): Promise<void> {
    session.releaseWriter = await this.takeWriter();
    await session.executeQuery(BEGIN);
  }

  async commitTransaction(session: Session): Promise<void> {
    await session.executeQuery(COMMIT);
  }

  async rollbackTransaction(): Promise<void> {
    // After a full disk or an I/O error, SQLite has rolled back already.
    if (this.writer.sqlite.inTransaction) this.writer.prepare('rollback').run();
  }

  async releaseConnection(session: Session): Promise<void> {
    session.releaseWriter?.();
    session.releaseWriter = undefined;
  }

  async destroy(): Promise<void> {
    const release = await this.takeWriter();
    // The connection that closes last checkpoints the write-ahead log, which the read-only one cannot do.
    for (const { sqlite } of this.#damage ? [this.writer, this.reader] : [this.reader, this.writer]) sqlite.close();
    this.processLock.close();
    release();
  }
}

class Session implements DatabaseConnection {
  /** Set while the session is a transaction. */
  releaseWriter: (() => void) | undefined;
  #turnStartedMs = performance.now();
  /** What made SQLite roll the transaction back. A statement after that would commit by itself. */
  #rolledBackBy: unknown;

  constructor(private readonly driver: SqliteDriver) {}

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    try {
      return await this.#execute(query);
    } catch (error) {
      if (isDamage(error)) this.driver.noteDamage(error);
      if (this.releaseWriter && !this.driver.writer.sqlite.inTransaction) this.#rolledBackBy = error;
      throw error;
    }
  }

  async #execute<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const { reader } = this.driver;
    if (this.#rolledBackBy) throw this.#rolledBackBy;
    if (this.releaseWriter) {
      if (performance.now() - this.#turnStartedMs > MAX_TURN_MS) {
        await nextTurn();
        this.#turnStartedMs = performance.now();
      }
      return this.driver.write(query);
    }
    if (reader.prepare(query.sql).readonly) return reader.run(query);
    const release = await this.driver.takeWriter();
    try {
      return this.driver.write(query);
    } finally {
      release();
    }
  }

  streamQuery(): never {
    throw new Error('Queries are not streamed: read a page at a time.');
  }
}

/** The operating system holds this lock, so it ends with the process however that dies. */
export function lockAgainstOtherProcesses(file: string): Sqlite.Database {
  const lock = new Sqlite(`${file}.lock`, { timeout: 0 });
  try {
    lock.exec('pragma journal_mode = memory; begin exclusive');
    return lock;
  } catch (cause) {
    lock.close();
    if (!(cause instanceof Sqlite.SqliteError) || cause.code !== 'SQLITE_BUSY') throw cause;
    throw new Error('another Waybill process is using it. Stop that one, or use another data folder.', { cause });
  }
}

export function sqliteDialect(file: string, onDamage: (error: unknown) => void): Dialect {
  mkdirSync(dirname(file), { recursive: true });
  const processLock = lockAgainstOtherProcesses(file);
  const isNew = !existsSync(file);
  let writer: Sqlite.Database | undefined;
  try {
    writer = new Sqlite(file);
    writer.exec('pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on');
    const driver = new SqliteDriver(
      new Handle(writer),
      new Handle(new Sqlite(file, { readonly: true })),
      processLock,
      onDamage,
    );
    return {
      createDriver: () => driver,
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    };
  } catch (error) {
    writer?.close();
    // An empty file would pass for a damaged one at the next start.
    if (isNew) rmSync(file, { force: true });
    processLock.close();
    throw error;
  }
}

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
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';

const MAX_CACHED_STATEMENTS = 500;
/** SQLite answers without leaving the thread, so a long transaction has to let other requests in by itself. */
const MAX_TURN_MS = 20;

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

  constructor(
    readonly writer: Handle,
    readonly reader: Handle,
    private readonly processLock: Sqlite.Database,
  ) {}

  /** Waits for the writer; the result hands it on. */
  async takeWriter(): Promise<() => void> {
    const previous = this.#lastInLine;
    let release!: () => void;
    this.#lastInLine = new Promise((resolve) => (release = resolve));
    await previous;
    return release;
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<Session> {
    return new Session(this);
  }

  async beginTransaction(session: Session): Promise<void> {
    session.releaseWriter = await this.takeWriter();
    await session.executeQuery(CompiledQuery.raw('begin immediate'));
  }

  async commitTransaction(): Promise<void> {
    this.writer.prepare('commit').run();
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
    for (const sqlite of [this.reader.sqlite, this.writer.sqlite, this.processLock]) sqlite.close();
    release();
  }
}

class Session implements DatabaseConnection {
  /** Set while the session is a transaction. */
  releaseWriter: (() => void) | undefined;
  #turnStartedMs = performance.now();

  constructor(private readonly driver: SqliteDriver) {}

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const { reader, writer } = this.driver;
    if (this.releaseWriter) {
      if (performance.now() - this.#turnStartedMs > MAX_TURN_MS) {
        await nextTurn();
        this.#turnStartedMs = performance.now();
      }
      return writer.run(query);
    }
    if (reader.prepare(query.sql).readonly) return reader.run(query);
    const release = await this.driver.takeWriter();
    try {
      return writer.run(query);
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

export function sqliteDialect(file: string): Dialect {
  mkdirSync(dirname(file), { recursive: true });
  const processLock = lockAgainstOtherProcesses(file);
  let writer: Sqlite.Database | undefined;
  try {
    writer = new Sqlite(file);
    writer.exec('pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on');
    const driver = new SqliteDriver(new Handle(writer), new Handle(new Sqlite(file)), processLock);
    return {
      createDriver: () => driver,
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    };
  } catch (error) {
    writer?.close();
    processLock.close();
    throw error;
  }
}

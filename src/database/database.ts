import { CamelCasePlugin, Kysely, sql } from 'kysely';
import { EventEmitter } from 'node:events';
import { runFollowUps } from './follow-ups.js';
import { continueIdsAfter, newId } from './ids.js';
import { migrate } from './migrate.js';
import type { Tables } from './tables.js';
import { listenToPostgres, NOTIFICATION_CHANNEL, postgresDialect } from './postgres.js';
import type { Caller, Change, DialectName, Queries, TenantScope, Transaction } from './scope.js';
import { sqliteDialect } from './sqlite.js';

export type DatabaseOptions = ({ file: string } | { url: string }) & {
  /** Called with the SQL of each query, once it has run. */
  onQuery?: (text: string) => void;
};

type Notification = [channel: string, payload: string];

export class Database implements Queries {
  readonly dialect: DialectName;
  readonly db: Kysely<Tables>;
  readonly #url: string | undefined;
  readonly #instanceId = newId();
  readonly #listeners = new EventEmitter().setMaxListeners(0);
  readonly #lastChangeByTenant = new Map<string, Promise<unknown>>();
  #damage: unknown;
  #stopListening: (() => Promise<void>) | undefined;

  constructor(options: DatabaseOptions) {
    this.#url = 'url' in options ? options.url : undefined;
    this.dialect = 'url' in options ? 'postgres' : 'sqlite';
    this.db = new Kysely<Tables>({
      dialect:
        'url' in options
          ? postgresDialect(options.url)
          : sqliteDialect(options.file, (error) => (this.#damage = error)),
      plugins: [new CamelCasePlugin({ maintainNestedObjectKeys: true })],
      log: options.onQuery && ((event) => options.onQuery?.(event.query.sql)),
    });
  }

  /** Throws unless the database answers and, as far as is known, is sound. */
  async check(): Promise<void> {
    if (this.#damage) throw this.#damage;
    await sql`select 1`.execute(this.db);
  }

  scope(caller: Caller): TenantScope {
    return { dialect: this.dialect, db: this.db, caller };
  }

  /**
   * Commits when `work` returns and rolls back when it throws. On SQLite it is the only writer, so `work` must not wait
   * for the network or write through anything but its argument. On PostgreSQL it is READ COMMITTED.
   */
  async transaction<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    const { dialect } = this;
    const actions: (() => void)[] = [];
    const notifications = new Map<string, Notification>();
    const result = await this.db.transaction().execute(async (db) => {
      const value = await work({
        dialect,
        db,
        afterCommit: (action) => void actions.push(action),
        notify: (channel, payload) => void notifications.set(`${channel} ${payload}`, [channel, payload]),
        async lock(name) {
          if (dialect === 'postgres') await sql`select pg_advisory_xact_lock(hashtextextended(${name}, 0))`.execute(db);
        },
      });
      for (const notification of notifications.values()) await this.#tellOtherProcesses(db, notification);
      return value;
    });
    for (const action of actions) action();
    for (const [channel, payload] of notifications.values()) this.#listeners.emit(channel, payload);
    return result;
  }

  /**
   * A transaction for a caller. A tenant's changes run one at a time across all processes, so whatever `work` reads
   * still holds when it writes, and the tenant's events are numbered in the order of their commits.
   */
  change<Result>(caller: Caller, work: (change: Change) => Promise<Result>): Promise<Result> {
    const run = (): Promise<Result> =>
      this.transaction(async (transaction) => {
        await transaction.lock(`tenant ${caller.tenantId}`);
        const change = { ...transaction, caller, time: new Date().toISOString(), eventIds: [], followUps: new Map() };
        const value = await work(change);
        await runFollowUps(change);
        return value;
      });
    // Waiting here, not at the lock, keeps one busy tenant from taking every pooled connection.
    const result = (this.#lastChangeByTenant.get(caller.tenantId) ?? Promise.resolve()).then(run);
    this.#lastChangeByTenant.set(
      caller.tenantId,
      result.then(
        () => {},
        () => {},
      ),
    );
    return result;
  }

  /**
   * Calls `listener` for each committed `notify` on the channel, and returns the function that stops this.
   * Notifications from other processes are lost while the connection is down, so a listener must also poll.
   */
  listen(channel: string, listener: (payload: string) => void): () => void {
    if (this.#url) this.#stopListening ??= listenToPostgres(this.#url, (message) => this.#receive(message));
    this.#listeners.on(channel, listener);
    return () => void this.#listeners.off(channel, listener);
  }

  /** Tells the channel's listeners of something that is not in the database. */
  async notify(channel: string, payload: string): Promise<void> {
    this.#listeners.emit(channel, payload);
    await this.#tellOtherProcesses(this.db, [channel, payload]);
  }

  async #tellOtherProcesses(db: Kysely<Tables>, notification: Notification): Promise<void> {
    if (this.dialect !== 'postgres') return;
    const message = JSON.stringify([this.#instanceId, ...notification]);
    await sql`select pg_notify(${NOTIFICATION_CHANNEL}, ${message})`.execute(db);
  }

  #receive(message: string): void {
    const [sender, channel, payload] = JSON.parse(message) as [string, ...Notification];
    if (sender !== this.#instanceId) this.#listeners.emit(channel, payload);
  }

  async close(): Promise<void> {
    await this.#stopListening?.();
    await this.db.destroy();
  }
}

/** Opens a SQLite file or a PostgreSQL database, and brings its tables up to date. */
export async function openDatabase(options: DatabaseOptions): Promise<Database> {
  let database: Database | undefined;
  try {
    database = new Database(options);
    await database.transaction(migrate);
    // An event's id is made after the id of whatever it describes, so the newest event has the newest id.
    const newest = await database.db
      .selectFrom('outbox')
      .select('id')
      .orderBy('id', 'desc')
      .limit(1)
      .executeTakeFirst();
    if (newest) continueIdsAfter(newest.id);
    return database;
  } catch (cause) {
    await database?.close();
    // A URL may hold a password.
    const name = 'file' in options ? options.file : 'the PostgreSQL database';
    const { message, code } = cause as NodeJS.ErrnoException;
    throw new Error(`Cannot open ${name}: ${message || code}`, { cause });
  }
}

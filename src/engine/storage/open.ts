import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';
import { explain, inspect } from './inspect.js';
import { MIGRATIONS } from './schema.js';

/** "WBen", in the file's header. */
const APPLICATION_ID = 0x5742656e;
const CACHE_KIB = 32 * 1024;

/** Opens or creates the engine's data, and holds it against every other process. Without `file` it lives in memory. */
export function openDatabase(file: string | undefined): Database {
  if (file && existsSync(file) && existsSync(`${file}-wal`)) inspect(file, checkedVersion);
  let database: Database | undefined;
  try {
    if (file) mkdirSync(dirname(file), { recursive: true });
    // The short wait covers a predecessor that has been killed and is not yet gone.
    database = new Sqlite(file ?? ':memory:', { timeout: 500 });
    // The operating system drops this lock when the process dies, so there is never a stale one.
    database.pragma('locking_mode = EXCLUSIVE');
    const version = checkedVersion(database);
    if (version === 0) database.pragma('auto_vacuum = INCREMENTAL');
    database.pragma('journal_mode = WAL');
    database.pragma('synchronous = FULL');
    database.pragma(`cache_size = -${CACHE_KIB}`);
    migrate(database, version);
    return database;
  } catch (error) {
    database?.close();
    throw new Error(`Cannot open ${file ?? 'a database in memory'}: ${explain(error)}`, { cause: error });
  }
}

export function checkedVersion(database: Database): number {
  const version = database.pragma('user_version', { simple: true }) as number;
  const isEmpty = !database.prepare('SELECT 1 FROM sqlite_schema').get();
  if (!isEmpty && database.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new Error("it is another program's database, not a Waybill engine's. Name a new file.");
  }
  if (version > MIGRATIONS.length) {
    throw new Error(`a newer Waybill wrote it (format ${version}; this one reads up to ${MIGRATIONS.length}).`);
  }
  return version;
}

function migrate(database: Database, version: number): void {
  database
    .transaction(() => {
      if (version === MIGRATIONS.length) return;
      for (const migration of MIGRATIONS.slice(version)) database.exec(migration);
      database.pragma(`application_id = ${APPLICATION_ID}`);
      database.pragma(`user_version = ${MIGRATIONS.length}`);
    })
    .exclusive();
}

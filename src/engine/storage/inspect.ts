import { closeSync, existsSync, openSync, readSync, rmSync, statSync } from 'node:fs';
import Sqlite, { type Database } from 'better-sqlite3';

const PAGE_COUNT_OFFSET = 28;

/** Says what an error of SQLite means to whoever runs the program. */
export function explain(error: unknown): string {
  const { code, message } = error as { code?: string; message: string };
  if (code?.startsWith('SQLITE_BUSY')) return 'another process is using it. Stop that one, or use other data.';
  if (code === 'SQLITE_FULL' || code === 'SQLITE_IOERR_SHMSIZE') return 'the disk is full.';
  return isDamage(error) ? `the file is damaged or is not a database (${message}). Restore it from a backup.` : message;
}

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(NOTADB|CORRUPT)/.test(String((error as { code?: unknown } | undefined)?.code));
}

/** Reads every page. */
export function checkPages(database: Database): void {
  const verdict = database.pragma('quick_check(1)', { simple: true }) as string;
  if (verdict !== 'ok') throw new Sqlite.SqliteError(verdict.split('\n').at(-1)!, 'SQLITE_CORRUPT');
}

function pagesInHeader(file: string): number {
  const bytes = Buffer.alloc(4);
  const descriptor = openSync(file, 'r');
  try {
    readSync(descriptor, bytes, 0, bytes.length, PAGE_COUNT_OFFSET);
  } finally {
    closeSync(descriptor);
  }
  return bytes.readUInt32BE();
}

/**
 * Looks into a SQLite file that this process does not have open, and changes neither it nor its log. An ordinary
 * connection would play the log of a killed process into the file as it closes, however damaged or new that is.
 */
export function inspect<Result>(file: string, read: (database: Database) => Result): Result {
  const hasLog = existsSync(`${file}-wal`);
  const hadIndex = existsSync(`${file}-shm`);
  let database: Database | undefined;
  try {
    const { size } = statSync(file);
    // SQLite would take it for a new database, and delete its log.
    if (size === 0) throw new Error('the file is empty. Restore it from a backup, or delete it if it never held data.');
    // Without a write-ahead log there is nothing to checkpoint. The file is then opened for writing, because a
    // read-only connection would leave its temporary files behind.
    database = new Sqlite(file, { readonly: hasLog, timeout: 500 });
    // This comes first, so that it fails if an engine in this process holds the file. Closing any descriptor of the
    // file would drop that engine's lock.
    database.pragma('schema_version');
    const pages = pagesInHeader(file);
    // With a log SQLite does not notice a short file. A checkpoint that was killed leaves one too, and that is sound.
    if (size < pages * (database.pragma('page_size', { simple: true }) as number)) checkPages(database);
    return read(database);
  } catch (error) {
    throw new Error(`Cannot open ${file}: ${explain(error)}`, { cause: error });
  } finally {
    database?.close();
    if (hasLog && !hadIndex) rmSync(`${file}-shm`, { force: true });
  }
}

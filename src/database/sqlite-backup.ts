import Sqlite from 'better-sqlite3';

const PAGES_PER_TURN = 1000;

/** Copies what is committed at the moment of the call to a new file, while writes go on. */
export async function backUpSqlite(file: string, copy: string): Promise<void> {
  const reader = new Sqlite(file, { readonly: true });
  try {
    // The first read fixes what the transaction sees.
    reader.exec('begin; select count(*) from sqlite_schema');
    await reader.backup(copy, { progress: () => PAGES_PER_TURN });
  } finally {
    reader.close();
  }
}

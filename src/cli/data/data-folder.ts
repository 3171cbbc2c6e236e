import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Database as Sqlite } from 'better-sqlite3';
import { checkMigrations } from '../../database/index.js';
import { inspect } from '../../engine/storage/inspect.js';
import { checkedVersion } from '../../engine/storage/open.js';
import { ENGINE_FILE, WAREHOUSE_FILE } from './storage.js';

function holdsSite(sqlite: Sqlite): boolean {
  const column = (query: string): string[] => sqlite.prepare(query).pluck().all() as string[];
  const tables = column("select name from sqlite_schema where type = 'table'");
  if (tables.length === 0) return false;
  if (!tables.includes('migrations') || !tables.includes('tenants')) {
    throw new Error("it is another program's database, not a Waybill warehouse.");
  }
  checkMigrations(column('select name from migrations'));
  return column('select id from tenants limit 1').length > 0;
}

/** For a site that has run before. With a new engine its workflows would count as ended, and their work be dropped. */
export function requireEngineFile(folder: string): void {
  const file = join(folder, ENGINE_FILE);
  if (existsSync(file)) return;
  throw new Error(
    `${file} is missing, though the warehouse has data. Restore a backup, or give the --data or --temporal-address ` +
      `that has its workflows. To go on without them, make an empty file and start with --adopt-engine: ` +
      `waybill server start-dev --db-filename ${file}`,
  );
}

/**
 * Refuses embedded data that is damaged, newer or half missing. It runs before either file is opened for writing, so
 * that a refusal leaves both as they are.
 */
export function checkDataFolder(folder: string, embedded: { warehouse: boolean; engine: boolean }): void {
  const [warehouse, engine] = [join(folder, WAREHOUSE_FILE), join(folder, ENGINE_FILE)];
  const hasEngine = embedded.engine && existsSync(engine);
  if (embedded.warehouse && existsSync(warehouse)) {
    if (inspect(warehouse, holdsSite) && embedded.engine) requireEngineFile(folder);
  } else if (embedded.warehouse && (hasEngine || existsSync(`${warehouse}-wal`))) {
    throw new Error(
      `${warehouse} is missing, though the folder has other data. Restore a backup, give --database-url if the ` +
        'warehouse is in PostgreSQL, or begin anew in another folder.',
    );
  }
  if (hasEngine) inspect(engine, checkedVersion);
}

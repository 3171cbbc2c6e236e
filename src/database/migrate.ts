import { columnTypes } from './migrations/columns.js';
import { migrations } from './migrations/index.js';
import type { Transaction } from './scope.js';
import { describeIndexesToSqlite } from './sqlite-statistics.js';

/** Refuses a database that has had a migration which this version lacks. */
export function checkMigrations(applied: string[]): void {
  const unknown = applied.find((name) => !Object.hasOwn(migrations, name));
  if (!unknown) return;
  throw new Error(`a newer version of Waybill wrote it (this one lacks the migration "${unknown}"). Upgrade Waybill.`);
}

/** Applies the migrations that the database has not seen, all or none. */
export async function migrate(transaction: Transaction): Promise<void> {
  const { db, dialect } = transaction;
  await transaction.lock('migrations');
  await db.schema
    .createTable('migrations')
    .ifNotExists()
    .addColumn('name', 'text', (column) => column.primaryKey())
    .addColumn('appliedAt', 'text', (column) => column.notNull())
    .execute();

  const applied = (await db.selectFrom('migrations').select('name').execute()).map((row) => row.name);
  checkMigrations(applied);

  for (const [name, apply] of Object.entries(migrations)) {
    if (applied.includes(name)) continue;
    await apply({ db, dialect, ...columnTypes(dialect) });
    await db.insertInto('migrations').values({ name, appliedAt: new Date().toISOString() }).execute();
  }
  if (dialect === 'sqlite' && applied.length < Object.keys(migrations).length)
    await describeIndexesToSqlite(transaction);
}

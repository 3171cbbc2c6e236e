import { type Kysely, sql } from 'kysely';
import type { Database } from './database.js';
import type { AnyTables } from './entities/listing.js';
import type { Transaction } from './scope.js';

type AnyDatabase = Kysely<AnyTables>;

const ROWS_PER_STATEMENT = 500;

async function rowsOf<Row>(db: AnyDatabase, query: ReturnType<typeof sql<Row>>): Promise<Row[]> {
  return (await query.execute(db)).rows;
}

async function countRows(db: AnyDatabase, table: string): Promise<number> {
  return (await rowsOf(db, sql<{ count: number }>`select count(*) as count from ${sql.table(table)}`))[0]!.count;
}

async function copyRows(source: AnyDatabase, target: AnyDatabase, table: string): Promise<void> {
  for (let last = -1; ;) {
    const page = await rowsOf(
      source,
      sql<{ position_: number }>`select rowid as position_, * from ${sql.table(table)}
        where rowid > ${last} order by rowid limit ${ROWS_PER_STATEMENT}`,
    );
    if (page.length === 0) return;
    last = page.at(-1)!.position_;
    await target
      .insertInto(table)
      .values(page.map(({ position_: _position, ...row }) => row))
      .execute();
  }
}

/**
 * Copies SQLite's own counters. The highest row's number would not do, since the numbers of deleted rows must not be
 * reused.
 */
async function copyCounters(source: AnyDatabase, target: AnyDatabase): Promise<void> {
  const counters = await rowsOf(
    source,
    sql<{ name: string; seq: number }>`select name, seq from sqlite_sequence where seq > 0`,
  );
  for (const { name, seq } of counters) {
    await sql`select setval(pg_get_serial_sequence(${name}, attname), ${seq}) from pg_attribute
      where attrelid = ${name}::regclass and attidentity <> ''`.execute(target);
  }
}

/** Rows refer to one another in every direction, so the references are checked once, at the end. */
async function withoutForeignKeys(db: AnyDatabase, work: () => Promise<void>): Promise<void> {
  const keys = await rowsOf(
    db,
    sql<{ owner: string; name: string; definition: string }>`
      select conrelid::regclass::text as owner, conname as name, pg_get_constraintdef(oid) as definition
      from pg_constraint where contype = 'f' and connamespace = current_schema()::regnamespace`,
  );
  for (const { owner, name } of keys)
    await sql`alter table ${sql.raw(owner)} drop constraint ${sql.id(name)}`.execute(db);
  await work();
  for (const { owner, name, definition } of keys) {
    await sql`alter table ${sql.raw(owner)} add constraint ${sql.id(name)} ${sql.raw(definition)}`.execute(db);
  }
}

/** Copies every table, all or nothing, and gives the number of rows in each. `checkTarget` throws to refuse the copy. */
export async function copyToPostgres(
  sqlite: Database,
  postgres: Database,
  checkTarget: (transaction: Transaction) => Promise<void>,
): Promise<Map<string, number>> {
  const source = sqlite.db.withoutPlugins() as unknown as AnyDatabase;
  const tables = await rowsOf(
    source,
    sql<{ name: string }>`select name from sqlite_master
      where type = 'table' and name not like 'sqlite%' and name <> 'migrations' order by name`,
  );
  const counts = new Map<string, number>();
  await postgres.transaction(async (transaction) => {
    const target = transaction.db.withoutPlugins() as unknown as AnyDatabase;
    await checkTarget(transaction);
    await withoutForeignKeys(target, async () => {
      for (const { name } of tables) {
        await copyRows(source, target, name);
        const [expected, found] = [await countRows(source, name), await countRows(target, name)];
        if (found !== expected) throw new Error(`The table ${name} has ${expected} rows, but its copy has ${found}.`);
        counts.set(name, found);
      }
    });
    await copyCounters(source, target);
    for (const { name } of tables) await sql`analyze ${sql.table(name)}`.execute(target);
  });
  return counts;
}

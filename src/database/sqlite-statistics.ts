import { sql } from 'kysely';
import type { Queries } from './scope.js';

/** What SQLite takes a table to hold when it knows nothing of it. */
const ASSUMED_ROWS = 1_048_576;
/** The columns whose value says little about which row is meant, and the share of rows that has each value. */
const SHARE_BY_COLUMN: Record<string, number> = { tenant_id: 1, site_id: 1, status: 1 / 4 };
/** Partial indexes that hold a handful of rows however large their table is. */
const ROWS_BY_INDEX: Record<string, number> = { outbox_unrouted: 100 };

/**
 * Without statistics, SQLite takes each value of an indexed column to match ten rows, and so reads all of a tenant's
 * rows where another index would find one. Fixed statistics correct that, and keep plans the same at any size.
 */
export async function describeIndexesToSqlite({ db }: Queries): Promise<void> {
  const { rows } = await sql<{ table: string; name: string; isUnique: number; columns: string }>`
    select tables.name as "table", indexes.name, indexes."unique" as is_unique,
      (select json_group_array(name order by seqno) from pragma_index_info(indexes.name)) as columns
    from sqlite_schema as tables, pragma_index_list(tables.name) as indexes
    where tables.type = 'table'`.execute(db);
  await sql`analyze sqlite_schema`.execute(db);
  await sql`delete from sqlite_stat1`.execute(db);
  for (const { table, name, isUnique, columns } of rows) {
    const names = JSON.parse(columns) as string[];
    const total = ROWS_BY_INDEX[name] ?? ASSUMED_ROWS;
    let matching = total;
    const counts = names.map((column, index) => {
      const share = SHARE_BY_COLUMN[column];
      matching = Math.ceil(share ? matching * share : Math.min(10, matching / 2));
      return column === 'id' || (isUnique && index === names.length - 1) ? 1 : matching;
    });
    await sql`insert into sqlite_stat1 values (${table}, ${name}, ${[total, ...counts].join(' ')})`.execute(db);
  }
  // This form reloads the statistics, and gathers none.
  await sql`analyze sqlite_schema`.execute(db);
}

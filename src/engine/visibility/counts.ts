import type { Foundation } from '../foundation.js';
import { pascalName } from '../protocol/enums.js';
import { jsonPayload } from '../protocol/payloads.js';
import type { api } from '../protocol/proto.js';
import { long } from '../protocol/scalars.js';
import type { Store } from '../storage/store.js';
import { OPEN_MS } from './columns.js';
import { slotOf } from './kinds.js';
import { filterSql, raw, sql, type Sql } from './query-sql.js';
import type { Query } from './query.js';
import { namesIn, planSearch, rowsOf } from './search-plan.js';

const add = (row: string, amount: number): string => `
  INSERT INTO visibility_counts SELECT ${row}.scope, coalesce(${row}.type, ''), ${row}.status, ${amount}
    WHERE ${row}.division IS NULL ON CONFLICT DO UPDATE SET count = count + excluded.count;`;
const TAKE_OLD = `${add('old', -1)}
  DELETE FROM visibility_counts WHERE (scope, type, status, count) = (old.scope, coalesce(old.type, ''), old.status, 0);`;

/** Totals by type and status, which dashboards ask for again and again. Runs in a namespace division are left out. */
export const COUNT_TABLES = `
  CREATE TABLE visibility_counts (
    scope INTEGER NOT NULL, type TEXT NOT NULL, status INTEGER NOT NULL, count INTEGER NOT NULL,
    PRIMARY KEY (scope, type, status)
  ) WITHOUT ROWID;
  CREATE TRIGGER visibility_added AFTER INSERT ON visibility BEGIN ${add('new', 1)} END;
  CREATE TRIGGER visibility_removed AFTER DELETE ON visibility BEGIN ${TAKE_OLD} END;
  CREATE TRIGGER visibility_changed AFTER UPDATE ON visibility
    WHEN (old.type, old.status, old.division) IS NOT (new.type, new.status, new.division)
    BEGIN ${add('new', 1)} ${TAKE_OLD} END;
`;

const TOTALLED = new Set(['WorkflowType', 'ExecutionStatus']);

/** Their rows of `status` and `count` add up to the matches. */
function partsSql(store: Store, query: Query): Sql[] {
  const { kind, namespace, where } = query;
  if (namesIn(where).every((name) => TOTALLED.has(name))) {
    const totals = sql`SELECT nullif(type, '') AS type, status, count FROM visibility_counts WHERE scope = ${slotOf(kind, namespace.key)}`;
    return [sql`SELECT status, sum(count) AS count FROM (${totals}) WHERE ${filterSql(where)} GROUP BY status`];
  }
  const { rows, minStartMs, maxStartMs, minCloseMs, maxCloseMs } = planSearch(store, query);
  // All open runs have the same close time, so among them the index is ordered by start time.
  const ranges = [sql`close_ms BETWEEN ${minCloseMs} AND ${Math.min(maxCloseMs, OPEN_MS - 1)}`];
  if (maxCloseMs === OPEN_MS && minCloseMs <= OPEN_MS)
    ranges.push(sql`close_ms = ${OPEN_MS} AND start_ms BETWEEN ${minStartMs} AND ${maxStartMs}`);
  const grouping = raw(query.isGroupedByStatus ? 'GROUP BY +status' : '');
  return ranges.map((range) => sql`SELECT status, count(*) AS count ${rows} AND ${range} ${grouping}`);
}

export function countMatches({ store }: Foundation, query: Query): api.ICountWorkflowExecutionsResponse {
  const byStatus = new Map<number, number>();
  for (const select of partsSql(store, query)) {
    for (const { status, count } of rowsOf<{ status: number; count: number }>(store, select))
      byStatus.set(status, (byStatus.get(status) ?? 0) + count);
  }
  const groups = [...byStatus].sort(([first], [second]) => first - second);
  const count = long(groups.reduce((sum, [, each]) => sum + each, 0));
  if (!query.isGroupedByStatus) return { count };
  return {
    count,
    groups: groups.map(([status, each]) => ({
      groupValues: [jsonPayload(pascalName(query.kind.statuses, status), 'Keyword')],
      count: long(each),
    })),
  };
}

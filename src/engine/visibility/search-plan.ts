// Chooses the index for a query. SQLite's planner has no statistics here, and cannot know that a run closes after it
// starts.
import { runKeyOf } from '../runs/runs.js';
import type { Store } from '../storage/store.js';
import { COLUMNS, LAST_USUAL_STATUS, OPEN_MS, storedName } from './columns.js';
import { slotOf, WORKFLOWS } from './kinds.js';
import { filterSql, joined, raw, sql, testSql, type Sql } from './query-sql.js';
import type { Comparison, Condition, Query } from './query.js';

/** Up to this many rows are fetched by key and sorted. With more, matches are dense enough to be met in list order. */
const MAX_CANDIDATES = 2000;
const RUNNING = 1;
const KEY_INDEXES: Record<string, string> = {
  WorkflowId: 'visibility_by_id',
  ParentWorkflowId: 'visibility_by_parent',
};

export interface Plan {
  /** `FROM ... WHERE ...`, to which more terms can be added with AND. */
  readonly rows: Sql;
  /** Bounds that every match lies within. */
  readonly minStartMs: number;
  readonly maxStartMs: number;
  readonly minCloseMs: number;
  readonly maxCloseMs: number;
}

export function rowsOf<Row>(store: Store, { text, parameters }: Sql): Row[] {
  // Not through the store's cache of statements, which callers' queries would grow without end.
  return store.database.prepare(text).all(...parameters) as Row[];
}

export function planSearch(store: Store, { kind, namespace, where }: Query): Plan {
  const scope = slotOf(kind, namespace.key);
  const required = requiredParts(where);
  const comparisons = required.filter((part) => part.kind === 'comparison');
  const equalTo = (name: string) => comparisons.find((part) => part.name === name && isEquality(part))?.values[0];
  const status = Number(equalTo('ExecutionStatus') ?? 0);
  const type = equalTo('WorkflowType');
  const runIds = comparisons.find(({ name, operator }) => name === 'RunId' && ['=', 'IN'].includes(operator))?.values;
  // A workflow's run id holds its key.
  const keys =
    runIds && kind === WORKFLOWS
      ? runIds.map((runId) => slotOf(kind, runKeyOf(String(runId))))
      : fewKeys(store, scope, required);

  let source = sql`INDEXED BY visibility_by_time WHERE scope = ${scope}`;
  if (keys)
    source = sql`NOT INDEXED WHERE scope = ${scope} AND key IN (SELECT value FROM json_each(${JSON.stringify(keys)}))`;
  else if (status > LAST_USUAL_STATUS) {
    const unusual = raw(`status > ${LAST_USUAL_STATUS}`);
    source = sql`INDEXED BY visibility_by_status WHERE scope = ${scope} AND status = ${status} AND ${unusual}`;
  } else if (type !== undefined) source = sql`INDEXED BY visibility_by_type WHERE scope = ${scope} AND type = ${type}`;

  // Temporal hides the runs of a namespace division from queries that do not ask about divisions.
  const division = raw(namesIn(where).includes('TemporalNamespaceDivision') ? '' : ' AND division IS NULL');
  const closeTests = comparisons.filter(({ name }) => name === 'CloseTime');
  const isOpen = status === RUNNING || closeTests.some(({ operator }) => operator === 'IS NULL');
  const isClosed = status === LAST_USUAL_STATUS || closeTests.some(({ operator }) => operator !== 'IS NULL');
  const startTests = comparisons.filter(({ name }) => name === 'StartTime');
  const minStartMs = Math.max(...startTests.map(lowerBound), -OPEN_MS);
  return {
    rows: sql`FROM visibility ${source}${division} AND ${filterSql(where)}`,
    minStartMs,
    maxStartMs: Math.min(...startTests.map(upperBound), OPEN_MS),
    minCloseMs: isOpen ? OPEN_MS : Math.max(minStartMs, ...closeTests.map(lowerBound)),
    maxCloseMs: Math.min(isClosed ? OPEN_MS - 1 : OPEN_MS, ...closeTests.map(upperBound)),
  };
}

function requiredParts(condition: Condition): Condition[] {
  return condition.kind === 'and' ? condition.parts.flatMap(requiredParts) : [condition];
}

export function namesIn(condition: Condition): string[] {
  if (condition.kind === 'comparison') return [condition.name];
  return (condition.kind === 'not' ? [condition.part] : condition.parts).flatMap(namesIn);
}

function isEquality({ operator, values }: Comparison): boolean {
  return operator === '=' || (operator === 'IN' && values.length === 1);
}

function lowerBound({ operator, values }: Comparison): number {
  return ['=', '>', '>=', 'BETWEEN'].includes(operator) ? Number(values[0]) : -Infinity;
}

function upperBound({ operator, values }: Comparison): number {
  return ['=', '<', '<=', 'BETWEEN'].includes(operator) ? Number(values.at(-1)) : Infinity;
}

/** The keys of a few rows among which all matches are, if an index can name them. */
function fewKeys(store: Store, scope: number, required: Condition[]): number[] | undefined {
  for (const part of required) {
    const select = candidatesSql(part, scope);
    const rows = select && rowsOf<{ key: number }>(store, sql`${select} LIMIT ${MAX_CANDIDATES + 1}`);
    if (rows && rows.length <= MAX_CANDIDATES) return rows.map(({ key }) => key);
  }
  return undefined;
}

function candidatesSql(condition: Condition, scope: number): Sql | undefined {
  if (condition.kind === 'not') {
    const { part } = condition;
    const isPresence = part.kind === 'comparison' && part.operator === 'IS NULL' && !COLUMNS.has(part.name);
    return isPresence ? valuesSql(part, scope) : undefined;
  }
  if (condition.kind !== 'comparison') {
    const selects = condition.parts.map((part) => candidatesSql(part, scope)).filter((select) => select !== undefined);
    if (condition.kind === 'and') return selects[0];
    return selects.length === condition.parts.length ? joined(selects, ' UNION ALL ') : undefined;
  }
  if (condition.operator === 'IS NULL') return undefined;
  const column = COLUMNS.get(condition.name);
  if (!column) return sql`${valuesSql(condition, scope)} AND ${testSql(raw('v.value'), condition)}`;
  const index = KEY_INDEXES[condition.name];
  if (!index) return undefined;
  const test = sql`${raw(column.sql)} IS NOT NULL AND ${testSql(raw(column.sql), condition)}`;
  return sql`SELECT key FROM visibility INDEXED BY ${raw(index)} WHERE scope = ${scope} AND ${test}`;
}

function valuesSql({ name, type }: Comparison, scope: number): Sql {
  return sql`SELECT key FROM visibility_values AS v WHERE scope = ${scope} AND attribute = ${storedName(name, type)}`;
}

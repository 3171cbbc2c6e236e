import type { Foundation } from '../foundation.js';
import { common } from '../protocol/proto.js';
import { tokenFormat } from '../protocol/tokens.js';
import type { Settings } from '../settings.js';
import { OPEN_MS } from './columns.js';
import { keyOf } from './kinds.js';
import { sql, type Sql } from './query-sql.js';
import type { Query } from './query.js';
import { definedAttributes } from './search-attributes.js';
import { planSearch, rowsOf, type Plan } from './search-plan.js';
import type { Visibility } from './visibility.js';

/** A page ends early at this size, well below the 4 MiB that gRPC clients accept by default. */
const MAX_PAGE_BYTES = 2 * 1024 * 1024;
/** A run that closes later than this behind the clock is not recognised as having closed between two pages. */
const CLOCK_SLACK_MS = 1000;

/** When the listing began (time, close order), and the last row given (close time, start time, key). */
const PAGE_TOKEN = tokenFormat('page', ['number', 'number', 'number', 'number', 'number'], 'Invalid NextPageToken.');

export interface Found {
  key: number;
  id: string;
  runId: string;
  info: Buffer;
  searchAttributes?: common.ISearchAttributes;
}

export interface PageRequest {
  pageSize?: number | null;
  nextPageToken?: Uint8Array | null;
}

interface Position {
  closeMs: number;
  startMs: number;
  key: number;
}

interface Row {
  id: string;
  runId: string;
  attributes: Buffer | null;
  info: Buffer;
}

type Searcher = Foundation & { readonly visibility: Visibility };

export function pageRows({ pageSize }: PageRequest, { visibilityPageRows }: Settings): number {
  return pageSize && pageSize > 0 ? Math.min(pageSize, visibilityPageRows) : visibilityPageRows;
}

/**
 * Open things come first, latest start first, then closed ones, latest close first. What closes during a listing keeps
 * the place that it had when the listing began, so paging neither repeats nor misses it.
 */
export function listPage(
  searcher: Searcher,
  query: Query,
  request: PageRequest,
): { found: Found[]; nextPageToken?: Buffer } {
  const { store, settings, clock, visibility } = searcher;
  const size = pageRows(request, settings);
  const [beganMs, beganOrder, closeMs, startMs, key] = request.nextPageToken?.length
    ? PAGE_TOKEN.read(request.nextPageToken)
    : [clock.nowMs() - CLOCK_SLACK_MS, visibility.lastCloseOrder, OPEN_MS, OPEN_MS, 0];
  const plan = planSearch(store, query);
  const selects = pageSelects(plan, { closeMs, startMs, key }, beganMs, beganOrder);
  const fetch = (select: Sql): Position[] => rowsOf(store, sql`${select} LIMIT ${size + 1}`);
  const positions = selects.open.flatMap(fetch).sort((a, b) => b.startMs - a.startMs || b.key - a.key);
  if (positions.length <= size) positions.push(...selects.closed.flatMap(fetch));

  const found: Found[] = [];
  let bytes = 0;
  for (const position of positions.slice(0, size)) {
    const select = 'SELECT id, run_id AS runId, attributes, info FROM visibility WHERE key = ?';
    const { attributes, ...row } = store.get<Row>(select, position.key)!;
    bytes += row.info.length + (attributes?.length ?? 0);
    if (bytes > MAX_PAGE_BYTES && found.length > 0) break;
    const searchAttributes = attributes && common.SearchAttributes.decode(attributes);
    found.push({
      ...row,
      key: keyOf(position.key),
      searchAttributes: definedAttributes(searchAttributes, query.namespace),
    });
  }
  const last = positions.length > found.length ? positions[found.length - 1] : undefined;
  return { found, nextPageToken: last && PAGE_TOKEN.write(beganMs, beganOrder, last.closeMs, last.startMs, last.key) };
}

/** The rows after `after`, of those that were open when the listing began and of those that were closed. */
function pageSelects(
  plan: Plan,
  after: Position,
  beganMs: number,
  beganOrder: number,
): Record<'open' | 'closed', Sql[]> {
  const { rows, minStartMs, minCloseMs, maxCloseMs } = plan;
  const lastCloseMs = Math.min(maxCloseMs, OPEN_MS - 1);
  const selectOpen = (range: Sql): Sql => sql`
    SELECT ${OPEN_MS} AS closeMs, start_ms AS startMs, key ${rows} AND ${range}
      AND start_ms >= ${minStartMs} AND (start_ms, key) < (${after.startMs}, ${after.key})
    ORDER BY start_ms DESC, key DESC`;
  const selectClosed = ({ closeMs, startMs, key }: Position): Sql => sql`
    SELECT close_ms AS closeMs, start_ms AS startMs, key ${rows}
      AND close_ms >= ${minCloseMs} AND (close_ms, start_ms, key) < (${closeMs}, ${startMs}, ${key})
      AND NOT (+close_ms >= ${beganMs} AND close_order > ${beganOrder})
    ORDER BY close_ms DESC, start_ms DESC, key DESC`;
  if (after.closeMs !== OPEN_MS) return { open: [], closed: [selectClosed(after)] };

  const open = maxCloseMs === OPEN_MS ? [selectOpen(sql`close_ms = ${OPEN_MS}`)] : [];
  if (minCloseMs === OPEN_MS) return { open, closed: [] };
  // On the first page nothing has closed since.
  if (after.startMs !== OPEN_MS) {
    open.push(selectOpen(sql`close_ms BETWEEN ${beganMs} AND ${lastCloseMs} AND close_order > ${beganOrder}`));
  }
  return { open, closed: [selectClosed({ closeMs: lastCloseMs, startMs: OPEN_MS, key: 0 })] };
}

/** A SELECT of the `id` and `run_id` of every match, for a caller that copies them inside the database. */
export function matchesSql({ store }: Foundation, query: Query): Sql {
  const { rows, minCloseMs, maxCloseMs } = planSearch(store, query);
  return sql`SELECT id, run_id ${rows} AND close_ms BETWEEN ${minCloseMs} AND ${maxCloseMs}`;
}

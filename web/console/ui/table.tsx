import { ChevronLeft, ChevronRight } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount } from './format.js';
import { LIVE_MS, Loaded, useLoad } from './load.js';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ComponentChildren;
  kind?: 'number' | 'actions';
}

interface TableProps<Row> {
  columns: Column<Row>[];
  /** Keeps an open dialog with its row while the rows around it change. */
  rowKey?: (row: Row) => string | undefined;
  empty?: VNode;
}

export function Table<Row>({ columns, rows, rowKey, empty }: TableProps<Row> & { rows: Row[] }): VNode {
  if (rows.length === 0 && empty) return empty;
  return (
    <div class="table" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map(({ title, kind }) => (
              <th key={title} class={kind}>
                {kind === 'actions' ? <span class="unseen">{title}</span> : title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={rowKey?.(row) ?? index}>
              {columns.map(({ title, kind, cell }) => (
                <td key={title} class={kind}>
                  {kind === 'actions' ? (
                    <div class="row">{cell(row)}</div>
                  ) : (
                    (cell(row) ?? <span class="muted">–</span>)
                  )}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export interface RowPage<Row> {
  rows: Row[];
  nextCursor: string | null;
  total?: number | undefined;
}

interface PagedTableProps<Row> extends TableProps<Row> {
  load: (cursor: string | undefined) => Promise<RowPage<Row>>;
  /** What `load` depends on. A change goes back to the first page. */
  inputs: unknown[];
  /** For a list whose pages do not say how long it is. */
  total?: number | undefined;
}

/** Holds one page at a time, so a list of any length costs the same. */
export function PagedTable<Row>(props: PagedTableProps<Row>): VNode {
  return <Pages key={JSON.stringify(props.inputs)} {...props} />;
}

function Pages<Row>({ load, total: knownTotal, ...table }: PagedTableProps<Row>): VNode {
  const [trail, setTrail] = useState<{ cursor: string; skipped: number }[]>([]);
  const { cursor, skipped = 0 } = trail.at(-1) ?? {};
  const page = useLoad(() => load(cursor), [cursor], LIVE_MS);
  return (
    <Loaded from={page}>
      {({ rows, nextCursor, total = knownTotal }) => (
        <>
          <Table {...table} rows={rows} />
          {(nextCursor || trail.length > 0) && (
            <div class="pager row">
              <span class="grow muted">
                {rows.length > 0 && `${formatCount(skipped + 1)}–${formatCount(skipped + rows.length)}`}
                {rows.length > 0 && total !== undefined && ` of ${formatCount(total)}`}
              </span>
              <button class="button" disabled={trail.length === 0} onClick={() => setTrail(trail.slice(0, -1))}>
                <ChevronLeft />
                Previous
              </button>
              <button
                class="button"
                disabled={!nextCursor}
                onClick={() => setTrail([...trail, { cursor: nextCursor ?? '', skipped: skipped + rows.length }])}
              >
                Next
                <ChevronRight />
              </button>
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}

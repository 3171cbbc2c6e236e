import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

const ROW_HEIGHT_PX = 34;
const SPARE_ROWS = 12;

/** Draws only the rows in view, so that 20,000 cost as little as 40. */
export function LongList<Row>(props: { label: string; rows: Row[]; children: (row: Row) => VNode }): VNode {
  const { rows } = props;
  const [topRow, setTopRow] = useState(0);
  const inView = Math.ceil(innerHeight / ROW_HEIGHT_PX);
  const first = Math.max(0, Math.min(topRow, rows.length - inView) - SPARE_ROWS);
  return (
    <div
      class="long-list"
      role="region"
      aria-label={props.label}
      tabIndex={0}
      onScroll={(event) => setTopRow(Math.floor(event.currentTarget.scrollTop / ROW_HEIGHT_PX))}
    >
      <div style={{ height: `${rows.length * ROW_HEIGHT_PX}px` }}>
        {rows.slice(first, first + inView + 2 * SPARE_ROWS).map((row, index) => (
          <div
            key={first + index}
            style={{ top: `${(first + index) * ROW_HEIGHT_PX}px`, height: `${ROW_HEIGHT_PX}px` }}
          >
            {props.children(row)}
          </div>
        ))}
      </div>
    </div>
  );
}

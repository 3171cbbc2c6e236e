import type { VNode } from 'preact';
import type { Tone } from '../../shared/theme.js';
import './charts.css';
import { formatCount } from './format.js';

interface Series {
  name: string;
  tone: Tone;
  values: number[];
}

interface BarChartProps {
  /** One for each column. It is empty for a column that has no data yet. */
  labels: string[];
  /** What stands below the left and the right end. */
  ends?: [string | undefined, string];
  series: Series[];
}

/** Series side by side in each column, oldest on the left. */
export function BarChart({ labels, series, ends = [labels[0], 'now'] }: BarChartProps): VNode {
  const top = roundUp(Math.ceil(Math.max(0, ...series.flatMap(({ values }) => values))));
  const describe = (column: number): string =>
    series.map(({ name, values }) => `${name} ${formatCount(values[column] ?? 0)}`).join(', ');
  return (
    <figure class="chart">
      <div class="chart-scale" aria-hidden="true">
        {[top, top / 2, 0].map((value) => (
          <span key={value}>{formatCount(value)}</span>
        ))}
      </div>
      <div class="chart-plot" role="img" aria-label={`Latest: ${describe(labels.findLastIndex(Boolean))}`}>
        {labels.map((label, column) => (
          <div key={column} title={label && `${label}: ${describe(column)}`}>
            {series.map(({ name, tone, values }) => (
              <i
                key={name}
                class={`tone-${tone}`}
                style={{ height: values[column] ? `max(2px, ${(100 * values[column]) / top}%)` : 0 }}
              />
            ))}
          </div>
        ))}
      </div>
      <figcaption>
        <span>{ends[0]}</span>
        <span class="row">
          {series.map(({ name, tone }) => (
            <span key={name} class={`chart-key tone-${tone}`}>
              {name}
            </span>
          ))}
        </span>
        <span>{ends[1]}</span>
      </figcaption>
    </figure>
  );
}

/** The top of the scale: round, and even, so that its half is whole. */
function roundUp(highest: number): number {
  if (highest <= 10) return Math.max(2, highest + (highest % 2));
  const power = 10 ** Math.floor(Math.log10(highest));
  return Math.ceil(highest / power) * power;
}

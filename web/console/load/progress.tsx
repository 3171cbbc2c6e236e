import type { VNode } from 'preact';
import { LOAD_TASK_QUEUE, type LoadRun, type Sample, workflowIdPrefix } from '../../../src/load/model.js';
import type { Tone } from '../../shared/theme.js';
import { href } from '../router.js';
import { BarChart } from '../ui/bar-chart.js';
import { Figure } from '../ui/figure.js';
import { formatCount, formatDuration } from '../ui/format.js';
import { Card } from '../ui/layout.js';

/** The chart has at least this width, so that a run with few samples fills it from the left and is not stretched. */
const FEWEST_COLUMNS = 30;

export function Progress({ run }: { run: LoadRun }): VNode {
  const { samples, plan, state } = run;
  const now = samples.at(-1);
  const isOver = state === 'ENDED';
  const ofRun = `WorkflowId STARTS_WITH '${workflowIdPrefix(run.id)}'`;
  const orders = (status?: string): string =>
    href('workflows', { query: status ? `${ofRun} AND ExecutionStatus = '${status}'` : ofRun });
  const queue = href('task-queues', { name: LOAD_TASK_QUEUE });

  const growth = (name: keyof Sample): number[] =>
    samples.map((each, at) => each[name] - (samples[at - 1]?.[name] ?? 0));
  const spansMs = growth('elapsedMs');
  const perSecond = (name: keyof Sample): number[] =>
    growth(name).map((more, at) => Math.round((10_000 * more) / Math.max(spansMs[at] ?? 0, 1000)) / 10);
  const labels = Array.from({ length: Math.max(samples.length, isOver ? 1 : FEWEST_COLUMNS) }, (_, at) =>
    samples[at] ? `${formatDuration(Math.ceil(samples[at].elapsedMs / 1000) * 1000)} in` : '',
  );
  const chart = (title: string, unit: string, ...series: [string, Tone, number[]][]): VNode => (
    <Card title={title} actions={<span class="muted">{unit}</span>}>
      <BarChart
        labels={labels}
        ends={['start', labels.at(-1) ?? '']}
        series={series.map(([name, tone, values]) => ({ name, tone, values }))}
      />
    </Card>
  );
  return (
    <>
      <div class="figures">
        <Figure title="Started" note={`of ${formatCount(plan.count)}`} value={now?.started} to={orders()} />
        <Figure title="Completed" note="shipped" value={now?.completed} to={orders('Completed')} />
        <Figure
          title="Compensated"
          note={`of ${formatCount(now?.failedPayments ?? 0)} failed`}
          value={now?.compensated}
          to={orders('Failed')}
        />
        <Figure title="Backlog" note="tasks" value={now?.backlog} to={queue} />
        <Figure
          title="Workers"
          note={`${isOver ? 'at most' : 'now'}, ${formatCount(now?.kills ?? 0)} killed`}
          value={isOver ? now?.peakWorkers : now?.workers}
          to={queue}
        />
      </div>
      <div class="columns charts load-charts">
        {chart(
          'Throughput',
          'orders a second',
          ['Started', 'info', perSecond('started')],
          ['Completed', 'good', perSecond('completed')],
        )}
        {chart('Backlog', 'tasks that wait for a worker', ['Tasks', 'warn', samples.map(({ backlog }) => backlog)])}
        {chart(
          'Workers',
          'processes',
          ['Polling', 'info', samples.map(({ workers }) => workers)],
          ['Killed', 'bad', growth('kills')],
        )}
        {chart(
          'Failures and compensations',
          'orders a second',
          ['Payment failed', 'bad', perSecond('failedPayments')],
          ['Compensated', 'good', perSecond('compensated')],
        )}
      </div>
    </>
  );
}

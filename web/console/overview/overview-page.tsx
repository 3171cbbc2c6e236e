import { CircleCheck, Timer } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { ThroughputBucket } from '../../../src/api/console/views.js';
import { Empty } from '../../shared/parts.js';
import type { Tone } from '../../shared/theme.js';
import { get } from '../api.js';
import { href, runHref, useParameters } from '../router.js';
import { BarChart } from '../ui/bar-chart.js';
import { Figure } from '../ui/figure.js';
import { Chips } from '../ui/filters.js';
import { formatCount, formatDuration, formatTime, Meter, Relative, Status } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { LIVE_MS, Loaded, type Loading, useLoad } from '../ui/load.js';
import { Table } from '../ui/table.js';
import { BUCKETS, useThroughput } from './use-throughput.js';
import './overview.css';

const PERIODS = [
  { value: '5m', label: '5 minutes', bucketMs: 10_000 },
  { value: '', label: '30 minutes', bucketMs: 60_000 },
  { value: '5h', label: '5 hours', bucketMs: 600_000 },
  { value: '30h', label: '30 hours', bucketMs: 3_600_000 },
];
const BACKLOG_SAMPLES = 40;
const STEP_TIMES_MS = 10_000;
const LISTED_ROWS = 6;
const FAILED = "ExecutionStatus IN ('Failed', 'TimedOut')";

interface BacklogSample {
  timeMs: number;
  workflow: number;
  activity: number;
}

export function OverviewPage(): VNode {
  const { period = '' } = useParameters();
  const bucketMs = PERIODS.find(({ value }) => value === period)?.bucketMs ?? 60_000;
  const throughput = useThroughput(bucketMs);
  const backlog = useBacklog();
  const running = useLoad(() => get('run-counts', { query: "ExecutionStatus = 'Running'" }), [], LIVE_MS);
  const closed =
    (...statuses: string[]) =>
    (bucket: ThroughputBucket) =>
      sum(statuses.map((status) => bucket.closed[status] ?? 0));
  const inPeriod = (count: (bucket: ThroughputBucket) => number): number | undefined =>
    throughput.data && sum(throughput.data.map(count));
  const span = `in ${formatDuration(bucketMs * BUCKETS)}`;
  const waiting = backlog.data?.at(-1);
  const failed = inPeriod(closed('Failed', 'TimedOut'));
  const chart = (series: [string, Tone, (bucket: ThroughputBucket) => number][]): VNode => (
    <Loaded from={throughput}>
      {(buckets) => (
        <BarChart
          labels={buckets.map(({ startMs }) => formatTime(startMs))}
          series={series.map(([name, tone, count]) => ({ name, tone, values: buckets.map(count) }))}
        />
      )}
    </Loaded>
  );
  return (
    <Page
      title="Overview"
      about="What is running, what is waiting and what went wrong."
      actions={<Chips name="period" label="Period" choices={PERIODS} />}
    >
      <div class="figures">
        <Figure
          title="Running"
          note="now"
          value={running.data && (running.data.Running ?? 0)}
          to={href('workflows', { status: 'Running' })}
        />
        <Figure
          title="Completed"
          note={span}
          value={inPeriod(closed('Completed'))}
          to={href('workflows', { status: 'Completed' })}
        />
        <Figure
          title="Failed"
          note={span}
          value={failed}
          isBad={Boolean(failed)}
          to={href('workflows', { query: FAILED })}
        />
        <Figure
          title="Backlog"
          note="queued now"
          value={waiting && waiting.workflow + waiting.activity}
          to={href('task-queues')}
        />
      </div>
      <div class="columns charts">
        <Card title="Throughput" actions={<span class="muted">workflows per {formatDuration(bucketMs)}</span>}>
          {chart([
            ['Started', 'info', (bucket) => bucket.started],
            ['Completed', 'good', closed('Completed')],
          ])}
        </Card>
        <Card title="Backlog" actions={<span class="muted">since this page was opened</span>}>
          <Loaded from={backlog}>{(samples) => <BacklogChart samples={samples} />}</Loaded>
        </Card>
        <StepTimes />
        <Card title="Failures" actions={<span class="muted">workflows per {formatDuration(bucketMs)}</span>}>
          <div class="short-chart">
            {chart([
              ['Failed or timed out', 'bad', closed('Failed', 'TimedOut')],
              ['Terminated', 'warn', closed('Terminated')],
            ])}
          </div>
          <RecentFailures />
        </Card>
      </div>
    </Page>
  );
}

/** Temporal keeps no history of a backlog, so the page samples it. */
function useBacklog(): Loading<BacklogSample[]> {
  const samples = useRef<BacklogSample[]>([]);
  const sample = async (): Promise<BacklogSample[]> => {
    const queues = await get('task-queues', {});
    const total = (side: 'workflow' | 'activity'): number => sum(queues.map((queue) => queue[side].backlog ?? 0));
    const latest = { timeMs: Date.now(), workflow: total('workflow'), activity: total('activity') };
    return (samples.current = [...samples.current, latest].slice(-BACKLOG_SAMPLES));
  };
  return useLoad(sample, [], LIVE_MS);
}

function BacklogChart({ samples }: { samples: BacklogSample[] }): VNode {
  const columns = Array.from(
    { length: BACKLOG_SAMPLES },
    (_, column) => samples[column + samples.length - BACKLOG_SAMPLES],
  );
  return (
    <BarChart
      labels={columns.map((sample) => (sample ? formatTime(sample.timeMs) : ''))}
      series={[
        { name: 'Workflow tasks', tone: 'info', values: columns.map((sample) => sample?.workflow ?? 0) },
        { name: 'Activity tasks', tone: 'warn', values: columns.map((sample) => sample?.activity ?? 0) },
      ]}
    />
  );
}

function StepTimes(): VNode {
  const times = useLoad(() => get('step-times', {}), [], STEP_TIMES_MS);
  return (
    <Card title="Step times" actions={<span class="muted">slowest steps of the newest runs</span>}>
      <Loaded from={times}>
        {(steps) => {
          const rows = steps.toSorted((first, second) => second.medianMs - first.medianMs).slice(0, LISTED_ROWS);
          return (
            <Table
              rows={rows}
              empty={<Empty icon={Timer} title="No step has finished yet" />}
              columns={[
                { title: 'Step', cell: ({ name }) => name },
                {
                  title: 'Median',
                  cell: ({ medianMs }) => (
                    <Meter share={medianMs / (rows[0]?.medianMs ?? 1)} label={formatDuration(medianMs)} />
                  ),
                },
                { title: 'Slowest', kind: 'number', cell: ({ slowestMs }) => formatDuration(slowestMs) },
                { title: 'Count', kind: 'number', cell: ({ count }) => formatCount(count) },
              ]}
            />
          );
        }}
      </Loaded>
    </Card>
  );
}

function RecentFailures(): VNode {
  const page = useLoad(() => get('runs', { query: FAILED, pageSize: 3 }), [], LIVE_MS);
  return (
    <Loaded from={page}>
      {({ runs }) => (
        <ul class="recent">
          {runs.map((run) => (
            <li key={run.runId}>
              <Status status={run.status} />
              <a class="grow clip" href={runHref(run)}>
                {run.workflowId}
              </a>
              <span class="muted">
                <Relative time={run.closeTime} />
              </span>
            </li>
          ))}
          {runs.length === 0 && (
            <li class="muted">
              <CircleCheck />
              No workflow has failed.
            </li>
          )}
        </ul>
      )}
    </Loaded>
  );
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

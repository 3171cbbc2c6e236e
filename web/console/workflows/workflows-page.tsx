import { Code, Workflow } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { RunSummary } from '../../../src/api/console/views.js';
import { Empty } from '../../shared/parts.js';
import { toWords } from '../../shared/words.js';
import { get } from '../api.js';
import { runHref, setParameters, useParameters } from '../router.js';
import { Chips, SearchBox } from '../ui/filters.js';
import { formatDuration, Status, Time } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { LIVE_MS, useLoad } from '../ui/load.js';
import { type Column, PagedTable } from '../ui/table.js';
import { quoted } from '../../../src/temporal/query-literals.js';
import { allOf } from './query.js';

const STATUSES = ['Running', 'Completed', 'Failed', 'TimedOut', 'Canceled', 'Terminated', 'ContinuedAsNew'];
const PERIODS = {
  'Any time': '',
  'Last hour': '1',
  'Last 24 hours': '24',
  'Last 7 days': '168',
  'Last 30 days': '720',
};

export function runDuration({ startTime, closeTime }: RunSummary): string {
  return formatDuration((closeTime ? Date.parse(closeTime) : Date.now()) - Date.parse(startTime ?? ''));
}

const COLUMNS: Column<RunSummary>[] = [
  { title: 'Status', cell: (run) => <Status status={run.status} /> },
  { title: 'Workflow ID', cell: (run) => <a href={runHref(run)}>{run.workflowId}</a> },
  { title: 'Type', cell: (run) => run.type },
  { title: 'Task queue', cell: (run) => run.taskQueue },
  { title: 'Started', cell: (run) => <Time time={run.startTime} /> },
  { title: 'Duration', kind: 'number', cell: runDuration },
];

export function WorkflowsPage(): VNode {
  const { id, type, hours, status, query: written, mode } = useParameters();
  const isWritten = mode === 'query' || written !== undefined;
  // The start of the period is computed once. Otherwise each redraw would make a new query and go back to page one.
  const since = useMemo(() => Number(hours) > 0 && new Date(Date.now() - Number(hours) * 3_600_000).toJSON(), [hours]);
  const filter = allOf(
    id?.trim() && `WorkflowId STARTS_WITH ${quoted(id.trim())}`,
    type?.trim() && `WorkflowType STARTS_WITH ${quoted(type.trim())}`,
    since && `StartTime >= ${quoted(since)}`,
  );
  const query = isWritten ? (written ?? '') : allOf(filter, status && `ExecutionStatus = ${quoted(status)}`);
  const counted = isWritten ? query : filter;
  const { data: counts } = useLoad(() => get('run-counts', { query: counted }), [counted], LIVE_MS);
  const total = counts && Object.values(counts).reduce((sum, count) => sum + count, 0);

  const toggle = (
    <button
      class="button"
      onClick={() => setParameters(isWritten ? { mode: null, query: null } : { mode: 'query', query })}
    >
      <Code />
      {isWritten ? 'Use filters' : 'Write a query'}
    </button>
  );
  return (
    <Page title="Workflows" about="Every run, open or closed." actions={toggle}>
      <Card>
        {isWritten ? <QueryBox query={query} /> : <Filters hours={hours ?? ''} counts={counts} total={total} />}
        <PagedTable
          columns={COLUMNS}
          inputs={[query]}
          total={status && !isWritten ? counts?.[status] : total}
          load={async (pageToken) => {
            const page = await get('runs', { query, pageToken });
            return { rows: page.runs, nextCursor: page.nextPageToken };
          }}
          empty={
            <Empty icon={Workflow} title={query ? 'No workflow matches' : 'No workflows yet'}>
              {query ? 'Try fewer filters.' : 'A run appears here as soon as it starts.'}
            </Empty>
          }
        />
      </Card>
    </Page>
  );
}

function Filters(props: {
  hours: string;
  counts: Record<string, number> | undefined;
  total: number | undefined;
}): VNode {
  const { counts } = props;
  const statuses = [...new Set([...STATUSES, ...Object.keys(counts ?? {})])];
  return (
    <>
      <div class="toolbar">
        <SearchBox name="id" label="Workflow ID starts with" />
        <SearchBox name="type" label="Type starts with" />
        <select
          aria-label="Started"
          value={props.hours}
          onChange={(event) => setParameters({ hours: event.currentTarget.value })}
        >
          {Object.entries(PERIODS).map(([label, hours]) => (
            <option key={label} value={hours}>
              {label}
            </option>
          ))}
        </select>
      </div>
      <div class="toolbar">
        <Chips
          name="status"
          label="Status"
          choices={[
            { value: '', label: 'All', count: props.total },
            ...statuses.map((value) => ({ value, label: toWords(value), count: counts && (counts[value] ?? 0) })),
          ]}
        />
      </div>
    </>
  );
}

function QueryBox({ query }: { query: string }): VNode {
  const search = (event: SubmitEvent): void => {
    event.preventDefault();
    setParameters({
      mode: 'query',
      query: new FormData(event.currentTarget as HTMLFormElement).get('query') as string,
    });
  };
  return (
    <form class="toolbar" onSubmit={search}>
      <input
        class="grow code-input"
        name="query"
        aria-label="Visibility query"
        placeholder="ExecutionStatus = 'Failed' AND TaskQueue = 'orders'"
        spellcheck={false}
        defaultValue={query}
      />
      <button class="button primary">Search</button>
    </form>
  );
}

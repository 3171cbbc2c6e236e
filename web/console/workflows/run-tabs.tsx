import { Cog, GitFork } from 'lucide-preact';
import type { VNode } from 'preact';
import type { RunView } from '../../../src/api/console/views.js';
import { Empty } from '../../shared/parts.js';
import { get } from '../api.js';
import type { RunProps } from './run-props.js';
import { runHref } from '../router.js';
import { Relative, Status, Time } from '../ui/format.js';
import { Code, Json } from '../ui/json.js';
import { Loaded, useLoad } from '../ui/load.js';
import { PagedTable, Table } from '../ui/table.js';
import { Failure } from './failure.js';
import { attemptOf } from './run-state.js';
import { attribute, childRun, type Span } from './spans.js';

const CHILDREN_PER_PAGE = 50;

export function InputAndResult({ run, events }: RunProps): VNode {
  const last = events[run.historyLength - 1];
  const input = attribute<unknown[]>(events[0], 'input') ?? [];
  const values: [string, unknown, string][] = [
    ['Input', input.length > 1 ? input : input[0], 'The run was given no input.'],
    [
      'Result',
      run.status === 'Completed' ? attribute(last, 'result.0') : undefined,
      run.closeTime ? 'The run returned nothing.' : 'The run has not ended.',
    ],
    ['Search attributes', Object.keys(run.searchAttributes).length > 0 ? run.searchAttributes : undefined, 'None.'],
    ['Memo', Object.keys(run.memo).length > 0 ? run.memo : undefined, 'None.'],
  ];
  return (
    <div class="card-body columns">
      {values.map(([title, value, absence]) => (
        <div key={title} class="stack tight">
          <h2 class="minor">{title}</h2>
          {value === undefined ? <p class="muted">{absence}</p> : <Json value={value} />}
        </div>
      ))}
    </div>
  );
}

export function PendingActivities({ run }: { run: RunView }): VNode {
  return (
    <Table
      rows={run.pendingActivities}
      rowKey={(activity) => activity.activityId}
      empty={<Empty icon={Cog} title="No activity is pending" />}
      columns={[
        {
          title: 'Activity',
          cell: ({ type, taskQueue }) => (
            <>
              {type}
              <small>{taskQueue}</small>
            </>
          ),
        },
        { title: 'State', cell: ({ state }) => <Status status={state} /> },
        { title: 'Attempt', cell: attemptOf },
        { title: 'Next retry', cell: ({ nextAttemptTime }) => <Relative time={nextAttemptTime} /> },
        {
          title: 'Last heartbeat',
          cell: ({ lastHeartbeatTime, heartbeatDetails }) => (
            <>
              <Relative time={lastHeartbeatTime} />
              {heartbeatDetails && <small class="clip">{JSON.stringify(heartbeatDetails)}</small>}
            </>
          ),
        },
        { title: 'Last failure', cell: ({ lastFailure }) => lastFailure && <Failure failure={lastFailure} /> },
      ]}
    />
  );
}

export function Children({ spans }: { spans: Span[] }): VNode {
  return (
    <PagedTable
      inputs={[spans.length, spans.filter((span) => span.endMs).length, spans.filter(childRun).length]}
      load={async (cursor) => {
        const end = Number(cursor ?? 0) + CHILDREN_PER_PAGE;
        return {
          rows: spans.slice(end - CHILDREN_PER_PAGE, end),
          total: spans.length,
          nextCursor: end < spans.length ? String(end) : null,
        };
      }}
      empty={<Empty icon={GitFork} title="This run has started no child" />}
      columns={[
        { title: 'Status', cell: (span) => <Status status={span.status} /> },
        {
          title: 'Workflow ID',
          cell: (span) => {
            const child = childRun(span);
            return child ? <a href={runHref(child)}>{child.workflowId}</a> : attribute(span.events[0], 'workflowId');
          },
        },
        { title: 'Type', cell: (span) => span.name },
        { title: 'Started', cell: (span) => <Time time={span.events[0].time} /> },
      ]}
    />
  );
}

export function StackTrace({ run: { workflowId, runId, historyLength } }: { run: RunView }): VNode {
  const trace = useLoad(() => get('run/stack-trace', { workflowId, runId }), [historyLength]);
  return (
    <div class="card-body stack tight">
      <p class="muted">Where the workflow's code is waiting, as a worker reports it.</p>
      <Loaded from={trace}>
        {({ result }) => <Code text={typeof result === 'string' && result ? result : 'The worker reports no stack.'} />}
      </Loaded>
    </div>
  );
}

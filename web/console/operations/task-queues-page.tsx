import { ListOrdered } from 'lucide-preact';
import type { VNode } from 'preact';
import type { QueueSideView, TaskQueueView } from '../../../src/api/console/views.js';
import { Badge, Empty } from '../../shared/parts.js';
import { get } from '../api.js';
import { href, useParameters } from '../router.js';
import { SearchBox } from '../ui/filters.js';
import { formatCount, formatDuration, plural, Relative } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { LIVE_MS, Loaded, useLoad } from '../ui/load.js';
import { type Column, Table } from '../ui/table.js';
import { quoted } from '../../../src/temporal/query-literals.js';

const LISTED_WORKERS = 20;

const COLUMNS: Column<QueueSideView & { tasks: string }>[] = [
  { title: 'Tasks', cell: (side) => side.tasks },
  { title: 'Backlog', kind: 'number', cell: ({ backlog }) => (backlog === null ? null : formatCount(backlog)) },
  { title: 'Oldest', kind: 'number', cell: (side) => (side.backlog ? formatDuration(side.backlogAgeMs) : null) },
  { title: 'Added a second', kind: 'number', cell: (side) => side.addedPerSecond.toFixed(1) },
  { title: 'Dispatched a second', kind: 'number', cell: (side) => side.dispatchedPerSecond.toFixed(1) },
  { title: 'Workers', kind: 'number', cell: (side) => side.pollers.length },
];

export function TaskQueuesPage(): VNode {
  const name = useParameters().name?.trim() || undefined;
  const queues = useLoad(() => get('task-queues', { name }), [name], LIVE_MS);
  return (
    <Page
      title="Task queues"
      about="The queues of running workers and of recent runs."
      actions={<SearchBox name="name" label="Exact queue name" />}
    >
      <Loaded from={queues}>
        {(found) =>
          found.length > 0 ? (
            found.map((queue) => <Queue key={queue.name} queue={queue} />)
          ) : (
            <Card>
              <Empty icon={ListOrdered} title="No task queues yet">
                A queue appears once a worker polls it or a workflow uses it.
              </Empty>
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}

function Queue({ queue }: { queue: TaskQueueView }): VNode {
  const pollers = [...queue.activity.pollers, ...queue.workflow.pollers].sort((first, second) =>
    (first.lastSeenTime ?? '').localeCompare(second.lastSeenTime ?? ''),
  );
  const workers = [...new Map(pollers.map((poller) => [poller.identity, poller])).values()];
  const actions = (
    <>
      <Badge tone={workers.length > 0 ? 'good' : 'bad'}>
        {workers.length > 0 ? plural(workers.length, 'worker') : 'No worker'}
      </Badge>
      <a class="button quiet" href={href('workflows', { query: `TaskQueue = ${quoted(queue.name)}` })}>
        Workflows
      </a>
    </>
  );
  return (
    <Card title={queue.name} actions={actions}>
      <Table
        columns={COLUMNS}
        rows={[
          { tasks: 'Workflow', ...queue.workflow },
          { tasks: 'Activity', ...queue.activity },
        ]}
      />
      {workers.length > 0 && (
        <ul class="card-foot row">
          {workers.slice(0, LISTED_WORKERS).map(({ identity, buildId, lastSeenTime }) => (
            <li key={identity} class="tag">
              {identity}
              <span class="muted">
                {buildId && ` · ${buildId}`} · polled <Relative time={lastSeenTime} />
              </span>
            </li>
          ))}
          {workers.length > LISTED_WORKERS && <li class="muted">and {workers.length - LISTED_WORKERS} more</li>}
        </ul>
      )}
    </Card>
  );
}

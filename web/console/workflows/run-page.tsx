import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { RunView } from '../../../src/api/console/views.js';
import { PROCESS_MEMO } from '../../../src/sdk/workflow/bpmn/protocol.js';
import { get } from '../api.js';
import { href, runHref, useParameters } from '../router.js';
import { formatBytes, formatCount, plural, Status, Time } from '../ui/format.js';
import { Card, Facts, Page, type Tab, Tabs } from '../ui/layout.js';
import { lazy, Loaded, useLoad } from '../ui/load.js';
import { EventList } from './event-list.js';
import { quoted } from '../../../src/temporal/query-literals.js';
import { RunActions } from './run-actions.js';
import { RunState } from './run-state.js';
import { Children, InputAndResult, PendingActivities, StackTrace } from './run-tabs.js';
import { toSpans } from './spans.js';
import { Timeline } from './timeline.js';
import { useHistory } from './use-history.js';
import { runDuration } from './workflows-page.js';
import './run.css';

const BACK = { path: 'workflows', title: 'Workflows' };
const FOLLOW_MS = 1500;

const RunDiagram = lazy(async () => (await import('../bpmn/run-diagram.js')).RunDiagram);

export function RunPage(): VNode {
  const { workflowId = '', runId } = useParameters();
  const run = useLoad(() => get('run', { workflowId, runId }), [workflowId, runId], FOLLOW_MS);
  if (run.data) return <Run key={run.data.runId} run={run.data} error={run.error} />;
  return (
    <Page title={workflowId || 'Workflow'} back={BACK}>
      <Loaded from={run}>{() => null}</Loaded>
    </Page>
  );
}

function Run({ run, error }: { run: RunView; error: unknown }): VNode {
  const history = useHistory(run);
  const { events } = history;
  const spans = useMemo(() => toSpans(events), [events]);
  const children = useMemo(() => spans.filter((span) => span.kind === 'Child'), [spans]);
  const props = { run, events };
  const whenLoaded = (content: VNode): VNode => <Loaded from={{ data: events[0] }}>{() => content}</Loaded>;
  const tabs: Tab[] = [
    { title: 'Timeline', content: whenLoaded(<Timeline run={run} spans={spans} />) },
    ...(PROCESS_MEMO in run.memo ? [{ title: 'Diagram', content: <RunDiagram {...props} /> }] : []),
    { title: 'Input and result', content: whenLoaded(<InputAndResult {...props} />) },
    { title: 'Pending activities', count: run.pendingActivities.length, content: <PendingActivities run={run} /> },
    { title: 'Children', count: children.length, content: whenLoaded(<Children spans={children} />) },
    { title: 'History', count: run.historyLength, content: whenLoaded(<EventList {...props} />) },
    ...(run.closeTime ? [] : [{ title: 'Stack trace', content: <StackTrace run={run} /> }]),
  ];
  const isLoading = events.length > 0 && run.historyLength - events.length > 100;
  return (
    <Page title={run.workflowId} back={BACK} badge={<Status status={run.status} />} actions={<RunActions {...props} />}>
      <Loaded from={{ data: run, error: error ?? history.error }}>{() => <RunState {...props} spans={spans} />}</Loaded>
      <Card>
        <Facts
          facts={{
            Type: <a href={href('workflows', { type: run.type })}>{run.type}</a>,
            'Task queue': <a href={href('task-queues', { name: run.taskQueue })}>{run.taskQueue}</a>,
            Started: <Time time={run.startTime} />,
            Duration: runDuration(run),
            History: isLoading
              ? `Loading ${formatCount(events.length)} of ${plural(run.historyLength, 'event')}`
              : `${plural(run.historyLength, 'event')}, ${formatBytes(run.historySizeBytes)}`,
            Run: (
              <a
                href={href('workflows', { query: `WorkflowId = ${quoted(run.workflowId)}` })}
                title="All runs of this workflow"
              >
                {run.runId}
              </a>
            ),
            Parent: run.parent && <a href={runHref(run.parent)}>{run.parent.workflowId}</a>,
            Version: run.version,
          }}
        />
      </Card>
      <Tabs tabs={tabs} />
    </Page>
  );
}

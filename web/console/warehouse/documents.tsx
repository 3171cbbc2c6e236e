// What orders and deliveries have in common.
import { Workflow } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { query, send } from '../../shared/graphql.js';
import { Empty } from '../../shared/parts.js';
import { toWords } from '../../shared/words.js';
import { EventLog } from '../events/event-log.js';
import { change, type MutationById } from '../graphql.js';
import { runHref, useParameters } from '../router.js';
import { Action } from '../ui/actions.js';
import { Chips, SearchBox } from '../ui/filters.js';
import { Meter, Status, Time } from '../ui/format.js';
import { Card, Tabs } from '../ui/layout.js';
import { LIVE_MS, Loaded, useLoad } from '../ui/load.js';
import { Table } from '../ui/table.js';
import { WaitingForPeople } from '../work/waiting-for-people.js';
import { Ledger } from './ledger.js';

const RUN = { workflowId: true, runId: true, name: true, status: true, startedAt: true } as const;

/** What `DocumentFilters` has put in the address. */
export function useDocumentFilters<Status extends string>(
  statuses: Status[],
): { search: string | undefined; status: Status | undefined } {
  const { search, status } = useParameters();
  return { search, status: statuses.find((known) => known === status) };
}

export function DocumentFilters({ label, statuses }: { label: string; statuses: string[] }): VNode {
  return (
    <div class="toolbar">
      <SearchBox name="search" label={label} />
      <Chips
        name="status"
        label="Status"
        choices={[{ value: '', label: 'All' }, ...statuses.map((value) => ({ value, label: toWords(value) }))]}
      />
    </div>
  );
}

/** How many lines are complete. Their quantities cannot be added up, since units differ. */
export function LinesDone({ done, total }: { done: number; total: number }): VNode {
  return <Meter share={done / total} label={`${done} of ${total}`} tone={done === total ? 'good' : 'info'} />;
}

/** Whom the document waits for, its facts, its lines, and its workflows. */
export function DocumentBody(props: { id: string; facts: ComponentChildren; lines: ComponentChildren }): VNode {
  const { id } = props;
  const runs = useLoad(() => send(query('workflowExecutions', { dataId: id }, { nodes: RUN })), [id], LIVE_MS);
  return (
    <>
      {runs.data?.nodes
        .filter(({ status }) => status === 'RUNNING')
        .map(({ workflowId }) => (
          <WaitingForPeople key={workflowId} workflowId={workflowId} otherwise={null} />
        ))}
      <Card>{props.facts}</Card>
      <Tabs
        tabs={[
          { title: 'Lines', content: props.lines },
          { title: 'Ledger', content: <Ledger where={{ documentId: { eq: id } }} /> },
          { title: 'Events', content: <EventLog entityId={id} /> },
        ]}
      />
      <Card title="Workflows">
        <Loaded from={runs}>
          {({ nodes }) => (
            <Table
              rows={nodes}
              empty={<Empty icon={Workflow} title="No workflow has run for this" />}
              columns={[
                { title: 'Workflow', cell: (run) => <a href={runHref(run)}>{run.name}</a> },
                { title: 'Status', cell: ({ status }) => <Status status={status} /> },
                { title: 'Started', cell: ({ startedAt }) => <Time time={startedAt} /> },
              ]}
            />
          )}
        </Loaded>
      </Card>
    </>
  );
}

/** Calls a mutation that takes only the document's id. */
export function StatusAction(props: {
  label: string;
  mutation: MutationById;
  id: string;
  done: string;
  danger?: boolean;
  children: string;
}): VNode {
  const { label, mutation, id, done } = props;
  return (
    <Action
      label={label}
      title={`${label}?`}
      danger={props.danger}
      act={({ requestId }) => change(mutation, { id }, requestId).then(() => done)}
    >
      <p>{props.children}</p>
    </Action>
  );
}

import { ClipboardList } from 'lucide-preact';
import type { VNode } from 'preact';
import { graphql } from '../../shared/graphql.js';
import { Empty } from '../../shared/parts.js';
import { listed, readPage } from '../graphql.js';
import { runHref, useParameters } from '../router.js';
import { Chips } from '../ui/filters.js';
import { Priority, Relative } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { LIVE_MS, useLoad } from '../ui/load.js';
import { type Column, PagedTable } from '../ui/table.js';
import { ASSIGNMENT, type Assignment, CurrentStep, Due, Reassign } from './assignment.js';

const VIEWS: Record<string, { label: string; where: () => object }> = {
  '': { label: 'All', where: () => ({}) },
  taken: { label: 'In progress', where: () => ({ assigneeId: { isNull: false } }) },
  waiting: { label: 'Unclaimed', where: () => ({ assigneeId: { isNull: true } }) },
  overdue: { label: 'Overdue', where: () => ({ dueAt: { lt: new Date().toJSON() } }) },
};

const COLUMNS: Column<Assignment>[] = [
  { title: 'Work', cell: (work) => <a href={runHref(work)}>{work.title}</a> },
  {
    title: 'Who',
    cell: ({ assignee, role, claimedAt, offeredAt }) => (
      <>
        {assignee?.name ?? `Any ${role}`}
        <small>
          {assignee ? 'took it' : 'offered'} <Relative time={claimedAt ?? offeredAt} />
        </small>
      </>
    ),
  },
  { title: 'Step', cell: (work) => work.assignee && <CurrentStep work={work} /> },
  { title: 'Priority', cell: ({ priority }) => <Priority priority={priority} /> },
  { title: 'Due', cell: ({ dueAt }) => <Due dueAt={dueAt} /> },
  { title: 'Actions', kind: 'actions', cell: (work) => <Reassign work={work} /> },
];

export function WorkPage(): VNode {
  const { show = '' } = useParameters();
  const { data: counts } = useLoad(countWork, [], LIVE_MS);
  const choices = Object.entries(VIEWS).map(([value, { label }], index) => ({ value, label, count: counts?.[index] }));
  return (
    <Page title="Work" about="What people are doing and what waits for them, most urgent first.">
      <Card>
        <div class="toolbar">
          <Chips name="show" label="Show" choices={choices} />
        </div>
        <PagedTable
          columns={COLUMNS}
          rowKey={({ workflowId, key }) => `${workflowId} ${key}`}
          inputs={[show]}
          load={(after) =>
            readPage('openWork', listed('Assignment', { where: VIEWS[show]?.where() }), ASSIGNMENT, after)
          }
          empty={
            <Empty icon={ClipboardList} title={show === 'overdue' ? 'Nothing is overdue' : 'No such work right now'} />
          }
        />
      </Card>
    </Page>
  );
}

async function countWork(): Promise<number[]> {
  const views = Object.values(VIEWS);
  const declared = views.map((_, index) => `$where${index}: AssignmentWhere`).join(', ');
  const fields = views
    .map((_, index) => `view${index}: openWork(first: 1, where: $where${index}) { totalCount }`)
    .join(' ');
  const variables = Object.fromEntries(views.map(({ where }, index) => [`where${index}`, where()]));
  const counts = await graphql<Record<string, { totalCount: number }>>(`query (${declared}) { ${fields} }`, variables);
  return views.map((_, index) => counts[`view${index}`]?.totalCount ?? 0);
}

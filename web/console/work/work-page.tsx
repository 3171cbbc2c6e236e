import { ClipboardList } from 'lucide-preact';
import type { VNode } from 'preact';
import { query, type Schema, sendTogether } from '../../shared/graphql.js';
import { Empty } from '../../shared/parts.js';
import { list, readPage } from '../graphql.js';
import { runHref, useParameters } from '../router.js';
import { Chips } from '../ui/filters.js';
import { Priority, Relative } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { LIVE_MS, useLoad } from '../ui/load.js';
import { type Column, PagedTable } from '../ui/table.js';
import { ASSIGNMENT, type Assignment, CurrentStep, Due, Reassign } from './assignment.js';

const VIEWS: Record<string, { label: string; where: () => Schema.AssignmentWhere }> = {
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
          load={(after) => readPage(list('openWork', { where: VIEWS[show]?.where() }, ASSIGNMENT), after)}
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
  const queries = views.map(
    ({ where }, index) =>
      [`view${index}`, query('openWork', { first: 1, where: where() }, { totalCount: true })] as const,
  );
  const counts = await sendTogether(Object.fromEntries(queries));
  return views.map((_, index) => counts[`view${index}`]?.totalCount ?? 0);
}

import { CalendarClock } from 'lucide-preact';
import type { VNode } from 'preact';
import type { ScheduleView } from '../../../src/api/console/views.js';
import { Empty } from '../../shared/parts.js';
import { get, type InputOf, post } from '../api.js';
import { runHref } from '../router.js';
import { Action, QuickAction } from '../ui/actions.js';
import { formatDuration, Relative, Status, Time } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { type Column, PagedTable } from '../ui/table.js';

const COLUMNS: Column<ScheduleView>[] = [
  { title: 'Status', cell: ({ paused }) => <Status status={paused ? 'Paused' : 'Active'} /> },
  {
    title: 'Schedule',
    cell: ({ id, note }) => (
      <>
        {id}
        <small>{note}</small>
      </>
    ),
  },
  { title: 'Workflow', cell: ({ workflowType }) => workflowType },
  {
    title: 'When',
    cell: ({ rules, timeZone }) =>
      rules.map((rule, index) => (
        <div key={index}>
          {'cron' in rule ? (
            <>
              <code>{rule.cron}</code>
              <small>{timeZone}</small>
            </>
          ) : (
            `Every ${formatDuration(rule.everyMs)}`
          )}
        </div>
      )),
  },
  { title: 'Next run', cell: ({ paused, nextTimes }) => <Relative time={paused ? null : nextTimes[0]} /> },
  {
    title: 'Last run',
    cell: ({ recentRuns }) => {
      const last = recentRuns.at(-1);
      return (
        last && (
          <a href={runHref(last)}>
            <Time time={last.time} />
          </a>
        )
      );
    },
  },
  { title: 'Actions', kind: 'actions', cell: (schedule) => <ScheduleActions schedule={schedule} /> },
];

export function SchedulesPage(): VNode {
  return (
    <Page title="Schedules" about="Workflows that start by the clock.">
      <Card>
        <PagedTable
          columns={COLUMNS}
          rowKey={(schedule) => schedule.id}
          inputs={[]}
          load={async (pageToken) => {
            const page = await get('schedules', { pageToken });
            return { rows: page.schedules, nextCursor: page.nextPageToken };
          }}
          empty={
            <Empty icon={CalendarClock} title="No schedules">
              Create one with any Temporal SDK or with <code>temporal schedule create</code>.
            </Empty>
          }
        />
      </Card>
    </Page>
  );
}

function ScheduleActions({ schedule: { id: scheduleId, paused } }: { schedule: ScheduleView }): VNode {
  const patch = (action: InputOf<'schedule/patch'>['action'], done: string) => () =>
    post('schedule/patch', { scheduleId, action }).then(() => done);
  return (
    <>
      <QuickAction
        label={paused ? 'Resume' : 'Pause'}
        act={paused ? patch('resume', 'The schedule was resumed.') : patch('pause', 'The schedule was paused.')}
      />
      <Action label="Run now" title={`Run ${scheduleId} now?`} act={patch('trigger', 'The schedule was triggered.')}>
        <p>Its workflow starts once, unless its overlap policy holds it back.</p>
      </Action>
      <Action
        label="Delete"
        look="quiet"
        title={`Delete ${scheduleId}?`}
        danger
        act={() => post('schedule/delete', { scheduleId }).then(() => 'The schedule was deleted.')}
      >
        <p>It starts no more workflows. Those it has started go on.</p>
      </Action>
    </>
  );
}

import { randomUUID } from 'node:crypto';
import type { temporal } from '@temporalio/proto';
import { z } from 'zod';
import { fromPageToken, toMs, toPageToken, toTime } from './plain-values.js';
import { name, route, type ConsoleCaller } from './route.js';
import type { SchedulePage, ScheduleView } from './views.js';

type Range = temporal.api.schedule.v1.IRange;

const PAGE_SIZE = 50;

const schedule = z.object({ scheduleId: name });
const patch = schedule.extend({ action: z.enum(['pause', 'resume', 'trigger']) });

export const scheduleRoutes = [
  route('GET', 'schedules', z.object({ pageToken: z.string().optional() }), listSchedules),
  route('POST', 'schedule/patch', patch, patchSchedule),
  route('POST', 'schedule/delete', schedule, async ({ namespace, identity }, { scheduleId }) => {
    await namespace.call('deleteSchedule', { identity, scheduleId });
  }),
];

async function listSchedules({ namespace }: ConsoleCaller, input: { pageToken?: string }): Promise<SchedulePage> {
  const nextPageToken = fromPageToken(input.pageToken);
  const page = await namespace.call('listSchedules', { maximumPageSize: PAGE_SIZE, nextPageToken });
  return { schedules: page.schedules.map(toScheduleView), nextPageToken: toPageToken(page.nextPageToken) };
}

async function patchSchedule({ namespace, identity }: ConsoleCaller, input: z.infer<typeof patch>): Promise<void> {
  const patches = {
    pause: { pause: `Paused by ${identity}` },
    resume: { unpause: `Resumed by ${identity}` },
    trigger: { triggerImmediately: {} },
  };
  const { scheduleId, action } = input;
  await namespace.call('patchSchedule', { identity, scheduleId, requestId: randomUUID(), patch: patches[action] });
}

function toScheduleView({ scheduleId, info }: temporal.api.schedule.v1.IScheduleListEntry): ScheduleView {
  const spec = info?.spec;
  return {
    id: scheduleId ?? '',
    workflowType: info?.workflowType?.name ?? '',
    rules: [
      ...(spec?.interval ?? []).map(({ interval }) => ({ everyMs: toMs(interval) })),
      ...(spec?.cronString ?? []).map((cron) => ({ cron })),
      ...(spec?.structuredCalendar ?? []).map((calendar) => ({ cron: toCron(calendar) })),
    ],
    timeZone: spec?.timezoneName || 'UTC',
    paused: info?.paused ?? false,
    note: info?.notes ?? '',
    nextTimes: (info?.futureActionTimes ?? []).flatMap((time) => toTime(time) ?? []),
    recentRuns: (info?.recentActions ?? []).map((action) => ({
      workflowId: action.startWorkflowResult?.workflowId ?? '',
      runId: action.startWorkflowResult?.runId ?? '',
      time: toTime(action.actualTime),
    })),
  };
}

/** Five cron fields. A rule with seconds or years gets Temporal's seven, with seconds first and years last. */
function toCron(calendar: temporal.api.schedule.v1.IStructuredCalendarSpec): string {
  const second = toCronField(calendar.second, 0, 59);
  const year = toCronField(calendar.year, 2000, 2100) || '*';
  const fields = [
    toCronField(calendar.minute, 0, 59),
    toCronField(calendar.hour, 0, 23),
    toCronField(calendar.dayOfMonth, 1, 31),
    toCronField(calendar.month, 1, 12),
    toCronField(calendar.dayOfWeek, 0, 6),
  ];
  return (second === '0' && year === '*' ? fields : [second, ...fields, year]).join(' ');
}

function toCronField(ranges: Range[] | null | undefined, lowest: number, highest: number): string {
  const parts = (ranges ?? []).map((range) => {
    const start = range.start ?? 0;
    const end = Math.max(start, range.end ?? 0);
    if (start === end) return String(start);
    const span = start === lowest && end >= highest ? '*' : `${start}-${end}`;
    return (range.step ?? 1) > 1 ? `${span}/${range.step}` : span;
  });
  return parts.join(',');
}

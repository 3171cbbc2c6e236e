import { z } from 'zod';
import { countRuns } from '../../temporal/index.js';
import { ifAvailable } from './errors.js';
import { readEvents } from './history.js';
import { route, type ConsoleCaller } from './route.js';
import { countByStatus, listRuns } from './runs.js';
import type { EventView, StepTime, ThroughputBucket } from './views.js';

const SAMPLED_RUNS = { Running: 10, Completed: 15 };

const period = z.object({
  bucketMs: z.coerce.number<number>().int().min(1000).max(86_400_000),
  buckets: z.coerce.number<number>().int().min(1).max(60),
});

const stepResult = z.object({
  accepted: z.literal(true),
  next: z.object({ nextActivityName: z.string() }).nullish(),
  work: z.string().optional(),
});

export const statisticsRoutes = [
  route('GET', 'throughput', period, measureThroughput),
  route('GET', 'step-times', z.object({}), measureStepTimes),
];

/** The newest buckets, the last of them still filling. They are counted in turn, to keep the load on the engine low. */
async function measureThroughput(caller: ConsoleCaller, input: z.infer<typeof period>): Promise<ThroughputBucket[]> {
  const { bucketMs } = input;
  const lastStartMs = Math.floor(Date.now() / bucketMs) * bucketMs;
  const buckets: ThroughputBucket[] = [];
  for (let age = input.buckets - 1; age >= 0; age--) {
    const startMs = lastStartMs - age * bucketMs;
    const within = (field: string): string =>
      `${field} >= '${new Date(startMs).toISOString()}' AND ${field} < '${new Date(startMs + bucketMs).toISOString()}'`;
    const [started, closed] = await Promise.all([
      countRuns(caller.namespace, within('StartTime')),
      countByStatus(caller, within('CloseTime')),
    ]);
    buckets.push({ startMs, started, closed });
  }
  return buckets;
}

/** Activities and people's steps, over the first page of history of the newest runs. */
async function measureStepTimes(caller: ConsoleCaller): Promise<StepTime[]> {
  const pages = await Promise.all(
    Object.entries(SAMPLED_RUNS).map(([status, pageSize]) =>
      listRuns(caller, { query: `ExecutionStatus = '${status}'`, pageSize }),
    ),
  );
  const runs = pages.flatMap((page) => page.runs);
  const timesByType = new Map<string, number[]>();
  for (const { workflowId, runId } of runs) {
    const events = (await ifAvailable(readEvents(caller, { workflowId, runId })))?.events ?? [];
    for (const [type, timeMs] of [...completedActivities(events), ...answeredSteps(events)]) {
      if (!timesByType.has(type)) timesByType.set(type, []);
      timesByType.get(type)?.push(timeMs);
    }
  }
  return [...timesByType].map(([name, times]) => {
    times.sort((first, second) => first - second);
    return { name, count: times.length, medianMs: times[times.length >> 1] ?? 0, slowestMs: times.at(-1) ?? 0 };
  });
}

/** Times a step from the reply that showed it to the one that accepted its answer. That leaves out first steps. */
function* answeredSteps(events: EventView[]): Generator<[name: string, timeMs: number]> {
  const openByWork = new Map<string | undefined, { name: string; sinceMs: number }>();
  for (const event of events) {
    const result = stepResult.safeParse(
      (event.attributes.outcome as { success?: unknown[] } | undefined)?.success?.[0],
    ).data;
    if (!result) continue;
    const timeMs = Date.parse(event.time);
    const open = openByWork.get(result.work);
    if (open) yield [open.name, timeMs - open.sinceMs];
    if (result.next) openByWork.set(result.work, { name: result.next.nextActivityName, sinceMs: timeMs });
    else openByWork.delete(result.work);
  }
}

/** From scheduled to completed, retries included. */
function* completedActivities(events: EventView[]): Generator<[type: string, timeMs: number]> {
  for (const event of events) {
    if (event.type !== 'ActivityTaskCompleted') continue;
    // Event ids count from 1 without gaps.
    const scheduled = events[Number(event.attributes.scheduledEventId) - 1];
    if (!scheduled) continue;
    const { name } = scheduled.attributes.activityType as { name: string };
    yield [name, Date.parse(event.time) - Date.parse(scheduled.time)];
  }
}

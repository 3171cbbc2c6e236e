import type { Foundation } from '../foundation.js';
import type { taskqueue } from '../protocol/proto.js';
import { duration, long, timestamp } from '../protocol/scalars.js';
import { storedVersions } from './backlog.js';
import type { Lane } from './lane.js';
import type { Queue } from './queue.js';
import { LEVELS } from './priorities.js';

/** A rate limit is reported as active for this long after it held a task back. */
const LIMITED_MEMORY_MS = 30_000;
/** What the API shows where there is no limit, as it has no way to say so. */
export const UNLIMITED_PER_SECOND = 100_000;

export interface Figures {
  readonly waiting: number;
  readonly ageMs: number;
  readonly addedPerSecond: number;
  readonly dispatchedPerSecond: number;
  readonly isLimited: boolean;
}

/** Every version that the queue has tasks or pollers for. */
export function versionsOf({ store }: Foundation, queue: Queue): string[] {
  return [
    ...new Set([
      ...storedVersions(store, queue.address),
      ...queue.lanes.keys(),
      ...queue.sightings().map(({ version }) => version),
    ]),
  ];
}

export function figuresOf(
  { clock }: Foundation,
  queue: Queue,
  versions: readonly string[],
  levels: readonly number[] = LEVELS,
): Figures {
  const parts = versions.flatMap((version) =>
    levels.map((level) => measure(queue.lane(version), level, clock.nowMs())),
  );
  const sum = (figure: Exclude<keyof Figures, 'isLimited'>): number =>
    parts.reduce((total, part) => total + part[figure], 0);
  return {
    waiting: sum('waiting'),
    ageMs: Math.max(0, ...parts.map(({ ageMs }) => ageMs)),
    addedPerSecond: sum('addedPerSecond'),
    dispatchedPerSecond: sum('dispatchedPerSecond'),
    isLimited: parts.some(({ isLimited }) => isLimited),
  };
}

export function statsOf(foundation: Foundation, queue: Queue, versions: readonly string[]) {
  const byLevel = LEVELS.map((level) => [level, figuresOf(foundation, queue, versions, [level])] as const);
  const used = byLevel.filter(([, figures]) => figures.waiting + figures.addedPerSecond + figures.dispatchedPerSecond);
  return {
    stats: statsMessage(figuresOf(foundation, queue, versions)),
    statsByPriorityKey: Object.fromEntries(used.map(([level, figures]) => [level, statsMessage(figures)])),
  };
}

/** Of one version, or of all. */
export function pollersOf({ clock }: Foundation, queue: Queue, version?: string): taskqueue.IPollerInfo[] {
  const sightings = queue.sightings().filter((sighting) => version === undefined || sighting.version === version);
  return sightings.map(({ poller, seenMs }) => ({
    identity: poller.identity,
    lastAccessTime: timestamp(clock.nowMs() - (performance.now() - seenMs)),
    ratePerSecond: poller.maxTasksPerSecond ?? UNLIMITED_PER_SECOND,
    workerVersionCapabilities: poller.versionCapabilities,
    deploymentOptions: poller.deploymentOptions,
  }));
}

function measure(lane: Lane, level: number, nowMs: number): Figures {
  const stored = lane.backlog?.count(level) ?? 0;
  const offered = lane.offers.all().filter((entry) => entry.level === level);
  const storedMs = stored > 0 ? lane.backlog?.oldestMs(level) : undefined;
  return {
    waiting: stored + offered.length,
    ageMs: nowMs - Math.min(storedMs ?? nowMs, offered[0]?.addedMs ?? nowMs),
    addedPerSecond: lane.added[level]?.perSecond ?? 0,
    dispatchedPerSecond: lane.dispatched[level]?.perSecond ?? 0,
    isLimited: performance.now() - lane.limitedMs < LIMITED_MEMORY_MS,
  };
}

function statsMessage(figures: Figures): taskqueue.ITaskQueueStats {
  return {
    approximateBacklogCount: long(figures.waiting),
    approximateBacklogAge: duration(figures.ageMs),
    tasksAddRate: figures.addedPerSecond,
    tasksDispatchRate: figures.dispatchedPerSecond,
    rateLimitingActive: figures.isLimited,
  };
}

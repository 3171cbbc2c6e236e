// A Worker Deployment as it is stored, and the changes that can be made to one. All of it is plain data.
import { ExhaustedCause } from '../protocol/enums.js';
import { resourceExhausted } from '../protocol/errors.js';
import type { enums } from '../protocol/proto.js';
import { UNVERSIONED } from './version.js';

const MAX_QUEUES_IN_VERSION = 100;

export interface VersionQueue {
  readonly name: string;
  readonly type: enums.TaskQueueType;
}

export interface Version {
  readonly version: string;
  readonly createdMs: number;
  /** Set if it was made by a call, and not by a worker's first poll. */
  readonly createRequestId?: string;
  /** The queues that its workers have polled. */
  readonly queues: VersionQueue[];
  modifier?: string;
  routedMs?: number;
  firstActiveMs?: number;
  lastCurrentMs?: number;
  deactivatedMs?: number;
  /** What the latest look at its pinned runs found, and since when. */
  drainage?: { isDrained: boolean; changedMs: number };
}

export interface Deployment {
  readonly name: string;
  readonly createdMs: number;
  readonly createRequestId?: string;
  /** Oldest first. */
  versions: Version[];
  /** What conflict tokens hold. */
  token: string;
  /** Counts the changes of routing. */
  revision: number;
  modifier?: string;
  manager?: string;
  current: string;
  currentMs?: number;
  /** Absent without a ramp. A ramp may also lead to unversioned workers. */
  ramping?: string;
  rampingMs?: number;
  percentage: number;
  percentageMs?: number;
}

export function findVersion(deployment: Deployment | undefined, version: string | undefined): Version | undefined {
  return deployment?.versions.find((candidate) => candidate.version === version);
}

export function isActive(deployment: Deployment, version: string): boolean {
  return deployment.current === version || deployment.ramping === version;
}

export function hasQueue(version: Version | undefined, queue: VersionQueue): boolean {
  return version?.queues.some(({ name, type }) => name === queue.name && type === queue.type) ?? false;
}

export function addQueue(version: Version, { name, type }: VersionQueue): void {
  const names = new Set(version.queues.map((queue) => queue.name)).add(name);
  if (names.size > MAX_QUEUES_IN_VERSION) {
    throw limitReached(`cannot add task queue ${name}: a version has at most ${MAX_QUEUES_IN_VERSION} task queues`);
  }
  version.queues.push({ name, type });
}

export function limitReached(message: string): Error {
  return resourceExhausted(ExhaustedCause.WORKER_DEPLOYMENT_LIMITS, message);
}

/** Making the ramping version current ends the ramp. */
export function setCurrent(deployment: Deployment, version: string, nowMs: number): void {
  const previous = deployment.current;
  if (previous === version) return;
  Object.assign(deployment, { current: version, currentMs: nowMs, revision: deployment.revision + 1 });
  if (deployment.ramping === version) {
    Object.assign(deployment, { ramping: undefined, rampingMs: nowMs, percentage: 0, percentageMs: nowMs });
  }
  noteRouting(deployment, [previous, version], nowMs);
}

export function setRamp(deployment: Deployment, version: string | undefined, percentage: number, nowMs: number): void {
  const previous = deployment.ramping;
  if (previous === version && deployment.percentage === percentage) return;
  if (previous !== version) deployment.rampingMs = nowMs;
  Object.assign(deployment, { ramping: version, percentage, percentageMs: nowMs, revision: deployment.revision + 1 });
  noteRouting(deployment, [previous ?? UNVERSIONED, version ?? UNVERSIONED], nowMs);
}

function noteRouting(deployment: Deployment, changed: string[], nowMs: number): void {
  for (const version of deployment.versions.filter((candidate) => changed.includes(candidate.version))) {
    version.routedMs = nowMs;
    if (deployment.current === version.version) version.lastCurrentMs = nowMs;
    if (isActive(deployment, version.version)) {
      version.firstActiveMs ??= nowMs;
      version.drainage = undefined;
    } else {
      version.deactivatedMs = nowMs;
      version.drainage = { isDrained: false, changedMs: nowMs };
    }
  }
}

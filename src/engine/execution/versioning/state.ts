// What follows from a run's versioning: its behaviour, and where its tasks go.
import { rampPointOf } from '../../matching/ramp-point.js';
import type { QueueAddress, Route } from '../../matching/task.js';
import { QueueType, unprefixed } from '../../protocol/enums.js';
import { enums } from '../../protocol/proto.js';
import { UNVERSIONED } from '../../versioning/version.js';
import type { Activity, RunHead } from '../state.js';

export const Behavior = unprefixed(enums.VersioningBehavior, 'VERSIONING_BEHAVIOR');
const FirstBehavior = unprefixed(enums.ContinueAsNewVersioningBehavior, 'CONTINUE_AS_NEW_VERSIONING_BEHAVIOR');

/** What a run's decisions ask about the task queues. */
export interface Routing {
  versionFor(queue: QueueAddress, route: Route): string;
  targetFor(queue: QueueAddress, rampPoint: number): string;
  serves(version: string, queue: QueueAddress): boolean;
  revisionOf(queue: QueueAddress): number;
}

/** The parts of a run's state that decide where its tasks go. */
type Routed = Pick<RunHead, 'namespace' | 'workflowId' | 'taskQueue' | 'lastStartedId' | 'versioning'>;

/** Below every percentage, even zero. */
const ALWAYS_RAMPED = -1;

export function workflowQueue(head: Routed, name = head.taskQueue): QueueAddress {
  return { namespace: head.namespace, name, type: QueueType.WORKFLOW };
}

export function effectiveBehavior({ versioning }: Routed): enums.VersioningBehavior {
  if (versioning?.movingTo !== undefined) return Behavior.AUTO_UPGRADE;
  if (versioning?.override) return versioning.override.version ? Behavior.PINNED : Behavior.AUTO_UPGRADE;
  return versioning?.behavior ?? Behavior.UNSPECIFIED;
}

/** The deployment version that the run is on, or is on its way to. */
export function effectiveVersion({ versioning }: Routed): string {
  return versioning?.movingTo ?? versioning?.override?.version ?? versioning?.version ?? UNVERSIONED;
}

export function pinnedVersion(head: Routed): string | undefined {
  return effectiveBehavior(head) === Behavior.PINNED ? effectiveVersion(head) : undefined;
}

export function rampPoint(head: Routed): number {
  const prefersRamp = head.lastStartedId === 0 && head.versioning?.firstBehavior === FirstBehavior.USE_RAMPING_VERSION;
  return prefersRamp ? ALWAYS_RAMPED : rampPointOf(head.workflowId);
}

/** The route of one of the run's activities, or else of its workflow tasks and queries. */
export function routeOf(head: Routed, activity?: Activity): Route {
  if (effectiveBehavior(head)) return { version: pinnedVersion(head), rampPoint: rampPoint(head), skipsRules: true };
  // Until its first task has completed, a run is assigned anew at each attempt.
  const isSettled = activity ? activity.usesRunBuild : head.lastStartedId > 0 || head.versioning?.inherited;
  if (!isSettled) return { rampPoint: rampPoint(head) };
  return { version: head.versioning?.assigned, rampPoint: rampPoint(head), skipsRules: true };
}

/** Whether a worker of `version` may be given the run's workflow task without going through its queue. */
export function mayTakeTask(routing: Routing, head: Routed, version = UNVERSIONED): boolean {
  return routing.versionFor(workflowQueue(head), routeOf(head)) === version;
}

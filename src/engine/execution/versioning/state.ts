// What a run remembers of versions, and what follows from it. versioning/version.ts says how a version is spelled.
import { rampPointOf } from '../../matching/ramp-point.js';
import type { QueueAddress, Route } from '../../matching/task.js';
import { QueueType, unprefixed } from '../../protocol/enums.js';
import { enums } from '../../protocol/proto.js';
import { UNVERSIONED } from '../../versioning/version.js';
import type { Activity, RunHead } from '../state.js';

export const Behavior = unprefixed(enums.VersioningBehavior, 'VERSIONING_BEHAVIOR');
const FirstBehavior = unprefixed(enums.ContinueAsNewVersioningBehavior, 'CONTINUE_AS_NEW_VERSIONING_BEHAVIOR');

/** An operator's choice. A one-time override ends once a workflow task has completed on its version. */
export type Override =
  | { readonly kind: 'pinned' | 'oneTime'; readonly version: string }
  | { readonly kind: 'autoUpgrade'; readonly version?: undefined };

export interface RunVersioning {
  /** What the last completed workflow task, or the run that this one came from, said. */
  readonly behavior?: enums.VersioningBehavior;
  readonly version?: string;
  readonly override?: Override;
  /** The version whose worker must complete a workflow task before any activity starts. */
  readonly movingTo?: string;
  /** The deployment's revision when the run last moved. */
  readonly revision?: number;
  readonly firstBehavior?: enums.ContinueAsNewVersioningBehavior;
  /** A retry stays on its version only if this is set. */
  readonly wasBornPinned?: boolean;
  /** The newer version that a pinned run has been told of. It is declined if the run continued as new without it. */
  readonly newer?: { readonly version: string; readonly revision: number; readonly isDeclined?: boolean };

  /** Under build-id rules: the version that the run is assigned to. */
  readonly assigned?: string;
  readonly inherited?: string;
  readonly redirects?: number;
}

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

// How a run's version changes: when a worker starts or completes one of its tasks, and when an operator overrides it.
import { pascalName } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import { jsonPayload } from '../../protocol/payloads.js';
import type { api, workflow } from '../../protocol/proto.js';
import { long } from '../../protocol/scalars.js';
import {
  buildOf,
  claimedVersion,
  deploymentOf,
  isDeploymentVersion,
  UNVERSIONED,
  versionFromMessage,
  versionMessage,
  versionText,
} from '../../versioning/version.js';
import type { Attributes } from '../events.js';
import { readKeywords, upsertFields } from '../memo-and-search-attributes.js';
import type { Activity, RunHead } from '../state.js';
import type { Transition } from '../transition.js';
import { describedOverride } from './overrides.js';
import { Behavior, effectiveBehavior, effectiveVersion, pinnedVersion, rampPoint, workflowQueue } from './state.js';
import type { Override, RunVersioning } from './run-versioning.js';

type Completed = Attributes<'WorkflowTaskCompleted'>;

/** How many of the builds and versions that a run has used are listed. */
const MAX_LISTED = 20;

/** A worker of `version` starts the workflow task. Returns whether to tell it that there is a newer version. */
export function enterVersion(t: Transition, version: string): boolean {
  const { head } = t;
  if (!version && !head.versioning) return false;
  if (!isDeploymentVersion(version)) assign(t, version);
  if (pinnedVersion(head)) return noteNewer(t);
  const deployed = isDeploymentVersion(version) ? version : UNVERSIONED;
  if (deployed !== effectiveVersion(head)) beginMove(t, deployed);
  return false;
}

/**
 * Whether a worker of `version` may start the activity. An activity must not run on a newer version than its workflow,
 * so the workflow moves first. A refused activity is queued again when the move ends.
 */
export function admitActivity(t: Transition, activity: Activity, version: string): boolean {
  const { head, world } = t;
  if (!version && !head.versioning) return true;
  if (head.versioning?.movingTo !== undefined) return false;
  if (version && !isDeploymentVersion(version)) {
    if (activity.usesRunBuild) assign(t, version);
    return true;
  }
  if (pinnedVersion(head) || version === effectiveVersion(head)) return true;
  if (head.versioning?.assigned || version !== world.routing.targetFor(workflowQueue(head), rampPoint(head)))
    return true;
  beginMove(t, version);
  t.needsTask = true;
  t.effects.push({ type: 'dispatch', kind: 'workflow', item: 0 });
  return false;
}

/** What the Completed event says of the worker, and the worker's version. `polledAs` is what its poll said. */
export function completedBy(
  reply: api.IRespondWorkflowTaskCompletedRequest,
  polledAs = UNVERSIONED,
): { version: string; fields: Completed } {
  const { deploymentOptions, workerVersionStamp, versioningBehavior } = reply;
  const version = claimedVersion({ deploymentOptions, versionCapabilities: workerVersionStamp }) || polledAs;
  const deploymentVersion = versionMessage(version);
  if (versioningBehavior && !deploymentVersion) {
    throw invalidArgument(
      'versioning behavior cannot be specified without deployment options being set with versioned mode',
    );
  }
  const workerDeploymentName = deploymentOptions?.deploymentName;
  return {
    version,
    fields: { workerVersion: workerVersionStamp, versioningBehavior, deploymentVersion, workerDeploymentName },
  };
}

/** Follows a Completed event, live or in the history that a reset copies. */
export function settleVersion(t: Transition, completed: Completed): void {
  const { head } = t;
  const version = versionFromMessage(completed.deploymentVersion);
  const before = head.versioning;
  if (!version && !before) return;
  const behavior = completed.versioningBehavior || undefined;
  const { movingTo, override } = before ?? {};
  const hasArrived = movingTo === version;
  const isSpent = override?.kind === 'oneTime' && override.version === version;
  // A task that was already running elsewhere when the move began is followed by one on the new version.
  if (movingTo !== undefined && !hasArrived) t.needsTask = true;
  if (!hasArrived && !isSpent && behavior === before?.behavior && version === (before?.version ?? UNVERSIONED)) return;
  update(t, {
    behavior,
    version: version || undefined,
    movingTo: hasArrived ? undefined : movingTo,
    override: isSpent ? undefined : override,
    assigned: version ? undefined : before?.assigned,
  });
  listVersions(t, { used: version });
  requeue(t);
}

export function setOverride(t: Transition, override: Override | undefined): void {
  update(t, { override, movingTo: undefined, newer: undefined });

  t.head.sticky = undefined;
  listVersions(t);
  requeue(t);
}

/** Under build-id rules: the run's tasks go to `version` from now on. */
export function assign(t: Transition, version: string): void {
  const { assigned = UNVERSIONED, redirects = 0 } = t.head.versioning ?? {};
  if (version === assigned) return;
  update(t, { assigned: version || undefined, redirects: assigned ? redirects + 1 : redirects });
  t.head.sticky = undefined;
  listVersions(t, { build: version && `versioned:${buildOf(version)}` });
  requeue(t);
}

/** Keeps the search attributes by which runs are found by version. Drainage and reachability rely on them. */
export function listVersions(t: Transition, { build = '', used = '' } = {}): void {
  const { behavior: own, version: last, override, assigned } = t.head.versioning ?? {};
  const version = override?.version ?? last;
  const behavior = override ? (override.version ? Behavior.PINNED : Behavior.AUTO_UPGRADE) : own;
  const unpinned = behavior ? [] : [assigned ? `assigned:${buildOf(assigned)}` : 'unversioned'];
  const withLatest = (values: string[], latest: string): string[] =>
    [...new Set(latest ? [...values, latest] : values)].slice(-MAX_LISTED);
  const builds = readKeywords(t.parts, 'BuildIds').filter((value) => /^(un)?versioned:/.test(value));
  const standing = behavior === Behavior.PINNED ? [`pinned:${version}`] : unpinned;
  const BuildIds = jsonPayload([...standing, ...withLatest(builds, build)], 'KeywordList');
  if (!t.head.versioning) return upsertFields(t, 'searchAttributes', { BuildIds });
  const usedVersions = withLatest(readKeywords(t.parts, 'TemporalUsedWorkerDeploymentVersions'), used);
  upsertFields(t, 'searchAttributes', {
    BuildIds,
    TemporalUsedWorkerDeploymentVersions: jsonPayload(usedVersions, 'KeywordList'),
    TemporalWorkerDeployment: jsonPayload(version ? deploymentOf(version) : null, 'Keyword'),
    TemporalWorkerDeploymentVersion: jsonPayload(version ?? null, 'Keyword'),
    TemporalWorkflowVersioningBehavior: jsonPayload(behavior ? pascalName(Behavior, behavior) : null, 'Keyword'),
  });
}

/** The part of a run's description that is about versions. */
export function versioningInfo(head: RunHead): workflow.IWorkflowExecutionInfo | undefined {
  if (!head.versioning) return undefined;
  const { behavior, version, override, movingTo, revision, firstBehavior, assigned, inherited } = head.versioning;
  return {
    assignedBuildId: assigned && buildOf(assigned),
    inheritedBuildId: inherited && buildOf(inherited),
    workerDeploymentName: deploymentOf(override?.version ?? version ?? UNVERSIONED),
    versioningInfo:
      effectiveBehavior(head) || revision !== undefined
        ? {
            behavior,
            version: version && versionText(version),
            deploymentVersion: versionMessage(version),
            versioningOverride: describedOverride(override),
            versionTransition:
              movingTo === undefined
                ? undefined
                : { deploymentVersion: versionMessage(movingTo), version: versionText(movingTo) },
            revisionNumber: long(revision ?? 0),
            continueAsNewInitialVersioningBehavior: firstBehavior,
          }
        : undefined,
  };
}

function update({ head }: Transition, changes: RunVersioning): void {
  head.versioning = { ...head.versioning, ...changes };
}

function beginMove(t: Transition, version: string): void {
  update(t, { movingTo: version, revision: t.world.routing.revisionOf(workflowQueue(t.head)) });
  t.head.sticky = undefined;
}

function noteNewer(t: Transition): boolean {
  const { head, world } = t;
  const { override, newer } = head.versioning ?? {};
  const version = world.routing.targetFor(workflowQueue(head), rampPoint(head));
  if (override || version === effectiveVersion(head)) update(t, { newer: undefined });
  else if (version !== newer?.version)
    update(t, { newer: { version, revision: world.routing.revisionOf(workflowQueue(head)) } });
  return head.versioning?.newer !== undefined && !head.versioning.newer.isDeclined;
}

/** The run's waiting tasks take their place in the queues anew. */
export function requeue(t: Transition): void {
  t.effects.push({ type: 'dispatch', kind: 'workflow', item: 0 });
  for (const [item] of t.parts.activities.entries()) t.effects.push({ type: 'dispatch', kind: 'activity', item });
}

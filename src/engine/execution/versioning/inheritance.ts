// What a new run takes over from its parent or its predecessor. It travels in the new run's first event.
import type { enums } from '../../protocol/proto.js';
import { int, long } from '../../protocol/scalars.js';
import { buildOf, versionFromMessage, versionMessage, versionOf } from '../../versioning/version.js';
import type { Started } from '../events.js';
import type { RunHead } from '../state.js';
import { overrideMessage, readOverride } from './overrides.js';
import { Behavior, effectiveBehavior, effectiveVersion, type Routing, workflowQueue } from './state.js';
import type { RunVersioning } from './run-versioning.js';

export interface Heir {
  readonly relation: 'child' | 'continuation' | 'retry' | 'cron';
  /** By default, the same. */
  readonly taskQueue?: string | null;
  readonly inheritBuildId?: boolean | null;
  /** A continuation that has one does not stay pinned. */
  readonly initialVersioningBehavior?: enums.ContinueAsNewVersioningBehavior | null;
}

/** Every field is present, so that it replaces what the predecessor's own first event says. */
export function inheritedVersioning(routing: Routing, head: RunHead, heir: Heir): Started {
  const { relation } = heir;
  const taskQueue = heir.taskQueue ?? head.taskQueue;
  const { override, revision, newer, assigned, firstBehavior, wasBornPinned } = head.versioning ?? {};
  const [behavior, version] = [effectiveBehavior(head), effectiveVersion(head)];
  const isServed = taskQueue === head.taskQueue || routing.serves(version, workflowQueue(head, taskQueue));
  const isRelated = isServed && relation !== 'cron';
  const upgrades = behavior === Behavior.AUTO_UPGRADE || Boolean(behavior && heir.initialVersioningBehavior);
  const staysPinned = isRelated && behavior === Behavior.PINNED && !upgrades && (relation !== 'retry' || wasBornPinned);
  const keepsOverride = isServed && (override?.kind === 'pinned' || (override?.version && relation === 'child'));
  return {
    versioningOverride: keepsOverride ? overrideMessage(override) : undefined,
    inheritedPinnedVersion: staysPinned ? versionMessage(version) : undefined,
    inheritedAutoUpgradeInfo:
      isRelated && upgrades && version && revision
        ? {
            sourceDeploymentVersion: versionMessage(version),
            sourceDeploymentRevisionNumber: long(revision),
            continueAsNewInitialVersioningBehavior:
              relation === 'retry' ? firstBehavior : heir.initialVersioningBehavior,
          }
        : undefined,
    declinedTargetVersionUpgrade:
      staysPinned && newer && relation !== 'child'
        ? { deploymentVersion: versionMessage(newer.version), revisionNumber: long(newer.revision) }
        : undefined,
    inheritedBuildId: heir.inheritBuildId && assigned && !behavior ? buildOf(assigned) : undefined,
  };
}

export function versioningAtStart(started: Started): RunVersioning | undefined {
  const {
    inheritedPinnedVersion: pinned,
    inheritedAutoUpgradeInfo: upgrading,
    declinedTargetVersionUpgrade: declined,
  } = started;
  const override = readOverride(started.versioningOverride);
  const inherited = versionOf('', started.inheritedBuildId ?? '');
  if (pinned) {
    const newer = declined
      ? {
          version: versionFromMessage(declined.deploymentVersion),
          revision: int(declined.revisionNumber),
          isDeclined: true,
        }
      : undefined;
    return { override, behavior: Behavior.PINNED, version: versionFromMessage(pinned), wasBornPinned: true, newer };
  }
  if (upgrading) {
    return {
      override,
      behavior: Behavior.AUTO_UPGRADE,
      version: versionFromMessage(upgrading.sourceDeploymentVersion),
      revision: int(upgrading.sourceDeploymentRevisionNumber),
      firstBehavior: upgrading.continueAsNewInitialVersioningBehavior || undefined,
    };
  }
  if (inherited) return { override, assigned: inherited, inherited };
  return override && { override };
}

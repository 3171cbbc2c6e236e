import type { QueueAddress } from '../../matching/task.js';
import { failedPrecondition, invalidArgument } from '../../protocol/errors.js';
import { workflow } from '../../protocol/proto.js';
import { checkedVersion, versionFromText, versionMessage, versionText } from '../../versioning/version.js';
import { Behavior, type Routing } from './state.js';
import type { Override } from './run-versioning.js';

type Message = workflow.IVersioningOverride;

const PINNED = workflow.VersioningOverride.PinnedOverrideBehavior.PINNED_OVERRIDE_BEHAVIOR_PINNED;

/** Reads the present form and the two older ones. Throws INVALID_ARGUMENT for a bad override. */
export function readOverride(message: Message | null | undefined): Override | undefined {
  if (!message) return undefined;
  const { pinned, oneTime, behavior, deployment, pinnedVersion } = message;
  if (pinned) {
    if (!pinned.version) throw invalidArgument('must provide version if override is pinned.');
    if (!pinned.behavior) throw invalidArgument('must specify pinned override behavior if override is pinned.');
    return { kind: 'pinned', version: checkedVersion(pinned.version) };
  }
  if (oneTime) return { kind: 'oneTime', version: checkedVersion(oneTime.targetDeploymentVersion) };
  if (message.autoUpgrade || behavior === Behavior.AUTO_UPGRADE) return { kind: 'autoUpgrade' };
  if (behavior !== Behavior.PINNED) throw invalidArgument('override behavior is required');
  const version = deployment
    ? checkedVersion({ deploymentName: deployment.seriesName, buildId: deployment.buildId })
    : pinnedVersion && versionFromText(pinnedVersion);
  if (!version) throw invalidArgument('must provide version if override is pinned.');
  return { kind: 'pinned', version };
}

/** Also refuses a version that no worker has polled `queue` with, since the run would wait for ever. */
export function checkedOverride(
  routing: Routing,
  queue: QueueAddress,
  message: Message | null | undefined,
): Override | undefined {
  const override = readOverride(message);
  if (!override?.version || routing.serves(override.version, queue)) return override;
  throw failedPrecondition(
    `Pinned version '${override.version}' is not present in task queue '${queue.name}' of type 'Workflow'`,
  );
}

/** With the older fields too, which older clients read. */
export function describedOverride(override: Override | undefined): Message | undefined {
  const message = overrideMessage(override);
  if (override?.kind === 'pinned')
    return { ...message, behavior: Behavior.PINNED, pinnedVersion: versionText(override.version) };
  return override?.kind === 'autoUpgrade' ? { ...message, behavior: Behavior.AUTO_UPGRADE } : message;
}

export function overrideMessage(override: Override | undefined): Message | undefined {
  if (!override) return undefined;
  const version = versionMessage(override.version);
  if (override.kind === 'pinned') return { pinned: { behavior: PINNED, version } };
  return override.kind === 'oneTime' ? { oneTime: { targetDeploymentVersion: version } } : { autoUpgrade: true };
}

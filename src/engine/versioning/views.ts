// Deployments and versions as the API shows them.
import { unprefixed } from '../protocol/enums.js';
import { enums, type deployment as messages, type taskqueue } from '../protocol/proto.js';
import { long, timestamp } from '../protocol/scalars.js';
import type { Deployment, Version } from './deployment.js';
import type { QueueRouting } from './deployments.js';
import { versionMessage, versionText } from './version.js';

const Status = unprefixed(enums.WorkerDeploymentVersionStatus, 'WORKER_DEPLOYMENT_VERSION_STATUS');
const Drainage = unprefixed(enums.VersionDrainageStatus, 'VERSION_DRAINAGE_STATUS');

type Summary = messages.WorkerDeploymentInfo.IWorkerDeploymentVersionSummary;

function routingFields({ current, ramping, percentage }: Deployment | QueueRouting) {
  return {
    currentDeploymentVersion: versionMessage(current),
    currentVersion: versionText(current),
    rampingDeploymentVersion: versionMessage(ramping),
    rampingVersion: ramping === undefined ? '' : versionText(ramping),
    rampingVersionPercentage: percentage,
  };
}

export function queueVersioningInfo(routing: QueueRouting): taskqueue.ITaskQueueVersioningInfo {
  return { ...routingFields(routing), updateTime: timestamp(routing.updatedMs) };
}

export function routingConfig(deployment: Deployment): messages.IRoutingConfig {
  return {
    ...routingFields(deployment),
    currentVersionChangedTime: timestamp(deployment.currentMs),
    rampingVersionChangedTime: timestamp(deployment.rampingMs),
    rampingVersionPercentageChangedTime: timestamp(deployment.percentageMs),
    revisionNumber: long(deployment.revision),
  };
}

export function deploymentInfo(deployment: Deployment, nowMs: number): messages.IWorkerDeploymentInfo {
  return {
    name: deployment.name,
    versionSummaries: deployment.versions.toReversed().map((version) => versionSummary(deployment, version, nowMs)),
    createTime: timestamp(deployment.createdMs),
    routingConfig: routingConfig(deployment),
    lastModifierIdentity: deployment.modifier,
    managerIdentity: deployment.manager,
    routingConfigUpdateState: enums.RoutingConfigUpdateState.ROUTING_CONFIG_UPDATE_STATE_COMPLETED,
  };
}

export function versionSummary(deployment: Deployment, version: Version, nowMs: number): Summary {
  const status = statusOf(deployment, version);
  const drainageInfo = version.drainage && {
    status: version.drainage.isDrained ? Drainage.DRAINED : Drainage.DRAINING,
    lastChangedTime: timestamp(version.drainage.changedMs),
    lastCheckedTime: timestamp(nowMs),
  };
  return {
    version: versionText(version.version),
    deploymentVersion: versionMessage(version.version),
    status,
    createTime: timestamp(version.createdMs),
    drainageStatus: drainageInfo?.status,
    drainageInfo,
    currentSinceTime: timestamp(status === Status.CURRENT ? deployment.currentMs : undefined),
    rampingSinceTime: timestamp(status === Status.RAMPING ? deployment.rampingMs : undefined),
    routingUpdateTime: timestamp(version.routedMs),
    firstActivationTime: timestamp(version.firstActiveMs),
    lastCurrentTime: timestamp(version.lastCurrentMs),
    lastDeactivationTime: timestamp(version.deactivatedMs),
  };
}

export function versionInfo(
  deployment: Deployment,
  version: Version,
  nowMs: number,
): messages.IWorkerDeploymentVersionInfo {
  const summary = versionSummary(deployment, version, nowMs);
  return {
    ...summary,
    deploymentName: deployment.name,
    routingChangedTime: summary.routingUpdateTime,
    rampPercentage: summary.status === Status.RAMPING ? deployment.percentage : 0,
    taskQueueInfos: version.queues,
    lastModifierIdentity: version.modifier,
  };
}

function statusOf(deployment: Deployment, version: Version): enums.WorkerDeploymentVersionStatus {
  if (deployment.current === version.version) return Status.CURRENT;
  if (deployment.ramping === version.version) return Status.RAMPING;
  if (version.drainage) return version.drainage.isDrained ? Status.DRAINED : Status.DRAINING;
  return version.queues.length === 0 ? Status.CREATED : Status.INACTIVE;
}

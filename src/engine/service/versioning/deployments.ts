import type { Context } from '../../context.js';
import { figuresOf } from '../../matching/statistics.js';
import { optionalId, requiredId } from '../../protocol/checks.js';
import { alreadyExists, failedPrecondition, invalidArgument, notFound } from '../../protocol/errors.js';
import { payloadText } from '../../protocol/payloads.js';
import type { api } from '../../protocol/proto.js';
import { timestamp } from '../../protocol/scalars.js';
import { findVersion, hasQueue, setCurrent, setRamp, type Deployment } from '../../versioning/deployment.js';
import {
  buildOf,
  checkedDeploymentName,
  checkedVersion,
  deploymentOf,
  UNVERSIONED,
  versionFromText,
  versionMessage,
  versionText,
} from '../../versioning/version.js';
import { deploymentInfo, routingConfig, versionSummary } from '../../versioning/views.js';
import { pageByName } from '../pages.js';

type RoutingRequest = api.ISetWorkerDeploymentCurrentVersionRequest;

export function createWorkerDeployment(
  { namespaces, versioning, newId }: Context,
  request: api.ICreateWorkerDeploymentRequest,
): api.ICreateWorkerDeploymentResponse {
  const { key } = namespaces.require(request.namespace);
  const name = checkedDeploymentName(request.deploymentName);
  const requestId = optionalId(request.requestId, 'RequestId') || newId();
  const deployment =
    versioning.deployments.find(key, name) ??
    versioning.newDeployment(key, name, optionalId(request.identity, 'Identity'), requestId);
  if (deployment.createRequestId !== requestId)
    throw alreadyExists(`Worker Deployment with name "${name}" already exists`);
  versioning.deployments.save(key, deployment);
  return tokenOf(deployment);
}

export function describeWorkerDeployment(
  context: Context,
  request: api.IDescribeWorkerDeploymentRequest,
): api.IDescribeWorkerDeploymentResponse {
  const { key } = context.namespaces.require(request.namespace);
  const deployment = requireDeployment(context, key, request.deploymentName);
  context.versioning.checkDrainage(key, deployment);
  return { ...tokenOf(deployment), workerDeploymentInfo: deploymentInfo(deployment, context.clock.nowMs()) };
}

export function listWorkerDeployments(
  context: Context,
  request: api.IListWorkerDeploymentsRequest,
): api.IListWorkerDeploymentsResponse {
  const { namespaces, versioning, clock } = context;
  const { key } = namespaces.require(request.namespace);
  const { items, nextPageToken } = pageByName(versioning.deployments.names(key), (name) => name, request);
  const workerDeployments = items.map((name) => {
    const deployment = requireDeployment(context, key, name);
    versioning.checkDrainage(key, deployment, deployment.versions.slice(-1));
    const summary = (version: string | undefined) => {
      const found = findVersion(deployment, version);
      return found && versionSummary(deployment, found, clock.nowMs());
    };
    return {
      name,
      createTime: timestamp(deployment.createdMs),
      routingConfig: routingConfig(deployment),
      latestVersionSummary: summary(deployment.versions.at(-1)?.version),
      currentVersionSummary: summary(deployment.current),
      rampingVersionSummary: summary(deployment.ramping),
    };
  });
  return { workerDeployments, nextPageToken };
}

export function deleteWorkerDeployment(
  { namespaces, versioning }: Context,
  request: api.IDeleteWorkerDeploymentRequest,
): api.IDeleteWorkerDeploymentResponse {
  const { key } = namespaces.require(request.namespace);
  const name = checkedDeploymentName(request.deploymentName);
  if (versioning.deployments.find(key, name)?.versions.length) {
    throw failedPrecondition("deployment has versions, can't be deleted");
  }
  versioning.deployments.delete(key, name);
  return {};
}

export function setWorkerDeploymentCurrentVersion(
  context: Context,
  request: api.ISetWorkerDeploymentCurrentVersionRequest,
): api.ISetWorkerDeploymentCurrentVersionResponse {
  const { key, deployment, version } = readRouting(context, request);
  const previous = deployment.current;
  change(context, key, deployment, request, previous === version, () => {
    prepareVersion(context, key, deployment, version, request);
    setCurrent(deployment, version, context.clock.nowMs());
  });
  const previousDeploymentVersion = versionMessage(previous);
  return { ...tokenOf(deployment), previousVersion: versionText(previous), previousDeploymentVersion };
}

export function setWorkerDeploymentRampingVersion(
  context: Context,
  request: api.ISetWorkerDeploymentRampingVersionRequest,
): api.ISetWorkerDeploymentRampingVersionResponse {
  const percentage = request.percentage ?? 0;
  if (!(percentage >= 0 && percentage <= 100))
    throw invalidArgument('Percentage must be between 0 and 100 (inclusive)');
  const { key, deployment, version: named } = readRouting(context, request);
  const version = named === UNVERSIONED && percentage === 0 ? undefined : named;
  const { ramping: previous, percentage: previousPercentage } = deployment;
  change(context, key, deployment, request, previous === version && previousPercentage === percentage, () => {
    if (version !== undefined && version === deployment.current) {
      throw failedPrecondition(`requested ramping version ${versionText(version)} is already current`);
    }
    prepareVersion(context, key, deployment, version === previous ? UNVERSIONED : named, request);
    setRamp(deployment, version, percentage, context.clock.nowMs());
  });
  return {
    ...tokenOf(deployment),
    previousVersion: previous === undefined ? '' : versionText(previous),
    previousDeploymentVersion: versionMessage(previous),
    previousPercentage,
  };
}

export function setWorkerDeploymentManager(
  context: Context,
  request: api.ISetWorkerDeploymentManagerRequest,
): api.ISetWorkerDeploymentManagerResponse {
  const { key } = context.namespaces.require(request.namespace);
  const identity = requiredId(request.identity, 'Identity');
  const deployment = requireDeployment(context, key, request.deploymentName);
  const manager = request.self ? identity : optionalId(request.managerIdentity, 'ManagerIdentity');
  const previous = deployment.manager ?? '';
  change(context, key, deployment, request, previous === manager, () => (deployment.manager = manager));
  return { ...tokenOf(deployment), previousManagerIdentity: previous };
}

export function requireDeployment({ versioning }: Context, namespace: number, name?: string | null): Deployment {
  const deployment = versioning.deployments.find(namespace, checkedDeploymentName(name));
  if (deployment) return deployment;
  throw notFound(`no Worker Deployment found with name '${name}'; does your Worker Deployment have pollers?`);
}

export function checkManager({ manager }: Deployment, identity: string | null | undefined): void {
  if (!manager || manager === identity) return;
  throw failedPrecondition(
    `ManagerIdentity '${manager}' is set and does not match user identity '${identity}'; ` +
      'make yourself the manager, or unset the manager, to change this deployment',
  );
}

function tokenOf({ token }: Deployment): { conflictToken: Buffer } {
  return { conflictToken: Buffer.from(token) };
}

function readRouting(context: Context, request: RoutingRequest) {
  const { namespaces, versioning } = context;
  const { key } = namespaces.require(request.namespace);
  const name = checkedDeploymentName(request.deploymentName);
  const named = request.buildId ? checkedVersion(request) : UNVERSIONED;
  const version = request.version ? versionFromText(request.version) : named;
  if (version && deploymentOf(version) !== name) {
    throw invalidArgument(`invalid version string '${request.version}' does not match deployment name '${name}'`);
  }
  const deployment = request.allowNoPollers
    ? (versioning.deployments.find(key, name) ?? versioning.newDeployment(key, name, ''))
    : requireDeployment(context, key, name);
  return { key, deployment, version };
}

/** A caller that repeats its own change gets the same answer, although its conflict token is now out of date. */
function change(
  { versioning, newId }: Context,
  namespace: number,
  deployment: Deployment,
  request: Pick<RoutingRequest, 'identity' | 'conflictToken'>,
  isAlreadySo: boolean,
  apply: () => void,
): void {
  const identity = optionalId(request.identity, 'Identity');
  if (isAlreadySo && deployment.modifier === identity) return;
  const token = payloadText(request.conflictToken);
  if (token && token !== deployment.token) throw failedPrecondition('conflict token mismatch');
  apply();
  Object.assign(deployment, { modifier: identity, token: newId() });
  versioning.saveRouting(namespace, deployment);
}

/** Checks that the caller may send new work to `version`, and that the version can take all of it. */
function prepareVersion(
  context: Context,
  namespace: number,
  deployment: Deployment,
  version: string,
  request: RoutingRequest,
): void {
  const { versioning, matching } = context;
  const known = findVersion(deployment, version);
  if (version && !known && !request.allowNoPollers) {
    throw notFound(`build ID '${buildOf(version)}' not found in Worker Deployment '${deployment.name}'`);
  }
  checkManager(deployment, request.identity);
  if (!version) return;
  const next = known ?? versioning.addVersion(namespace, deployment, version);
  if (request.ignoreMissingTaskQueues) return;
  const missing = findVersion(deployment, deployment.current)?.queues.find((queue) => {
    const address = { ...queue, namespace };
    if (hasQueue(next, queue) || versioning.deployments.routing(address).current !== deployment.current) return false;
    const { waiting, addedPerSecond } = figuresOf(context, matching.queue(address), [deployment.current]);
    return waiting + addedPerSecond > 0;
  });
  if (!missing) return;
  throw failedPrecondition(
    `proposed version '${version}' is missing active task queues from the current version, such as '${missing.name}'; ` +
      'their tasks would go to unversioned workers',
  );
}

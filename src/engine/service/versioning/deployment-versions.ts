import type { Context } from '../../context.js';
import { statsOf } from '../../matching/statistics.js';
import { optionalId } from '../../protocol/checks.js';
import { sizeOf } from '../../protocol/codec.js';
import { alreadyExists, failedPrecondition, invalidArgument, notFound, unimplemented } from '../../protocol/errors.js';
import { deployment as messages, type api } from '../../protocol/proto.js';
import { findVersion } from '../../versioning/deployment.js';
import { checkedVersion, deploymentOf, versionFromText } from '../../versioning/version.js';
import { versionInfo } from '../../versioning/views.js';
import { checkManager, requireDeployment } from './deployments.js';

type VersionRequest = Pick<api.IDescribeWorkerDeploymentVersionRequest, 'namespace' | 'version' | 'deploymentVersion'>;

export function createWorkerDeploymentVersion(
  context: Context,
  request: api.ICreateWorkerDeploymentVersionRequest,
): api.ICreateWorkerDeploymentVersionResponse {
  const { key, id, version } = readVersion(context, request);
  if (Object.keys(request.computeConfig?.scalingGroups ?? {}).length > 0) {
    throw unimplemented('The engine does not start workers, so a version cannot have a compute configuration.');
  }
  const deployment = requireDeployment(context, key, deploymentOf(id));
  const requestId = optionalId(request.requestId, 'RequestId') || context.newId();
  if (version?.createRequestId === requestId) return {};
  if (version) throw alreadyExists(`Worker Deployment Version "${id}" already exists`);
  context.versioning.addVersion(key, deployment, id, requestId).modifier = optionalId(request.identity, 'Identity');
  context.versioning.saveRouting(key, deployment);
  return {};
}

export function describeWorkerDeploymentVersion(
  context: Context,
  request: api.IDescribeWorkerDeploymentVersionRequest,
): api.IDescribeWorkerDeploymentVersionResponse {
  const { versioning, matching, clock } = context;
  const { key, id, deployment, version } = requireVersion(context, request);
  versioning.checkDrainage(key, deployment, [version]);
  return {
    workerDeploymentVersionInfo: {
      ...versionInfo(deployment, version, clock.nowMs()),
      metadata: versioning.deployments.metadata(key, id),
    },
    versionTaskQueues: version.queues.map((queue) => ({
      ...queue,
      ...(request.reportTaskQueueStats && statsOf(context, matching.queue({ ...queue, namespace: key }), [id])),
    })),
  };
}

export function deleteWorkerDeploymentVersion(
  context: Context,
  request: api.IDeleteWorkerDeploymentVersionRequest,
): api.IDeleteWorkerDeploymentVersionResponse {
  const { key, id, deployment, version } = readVersion(context, request);
  if (!deployment) throw notFound(`no Worker Deployment has the version '${id}'`);
  if (!version) return {};
  checkManager(deployment, request.identity);
  const reason = context.versioning.whyKept(key, deployment, version, Boolean(request.skipDrainage));
  if (reason) throw failedPrecondition(`version '${id}' cannot be deleted since ${reason}`);
  deployment.versions = deployment.versions.filter((other) => other !== version);
  deployment.modifier = optionalId(request.identity, 'Identity');
  context.versioning.saveRouting(key, deployment);
  return {};
}

export function updateWorkerDeploymentVersionMetadata(
  context: Context,
  request: api.IUpdateWorkerDeploymentVersionMetadataRequest,
): api.IUpdateWorkerDeploymentVersionMetadataResponse {
  const { deployments } = context.versioning;
  const [added, removed] = [Object.entries(request.upsertEntries ?? {}), request.removeEntries ?? []];
  if (added.length + removed.length === 0) {
    throw invalidArgument('At least one of remove_entries or upsert_entries must be provided');
  }
  const { key, id, deployment, version } = requireVersion(context, request);
  const entries = new Map([...Object.entries(deployments.metadata(key, id)?.entries ?? {}), ...added]);
  for (const name of removed) entries.delete(name);
  const metadata = { entries: Object.fromEntries(entries) };
  const { maxBlobBytes } = context.settings;
  if (sizeOf(messages.VersionMetadata, metadata) > maxBlobBytes) {
    throw invalidArgument(`A version's metadata has at most ${maxBlobBytes} bytes.`);
  }
  version.modifier = optionalId(request.identity, 'Identity');
  deployments.save(key, deployment);
  deployments.saveMetadata(key, id, metadata);
  return { metadata };
}

function readVersion({ namespaces, versioning }: Context, request: VersionRequest) {
  const { key } = namespaces.require(request.namespace);
  const isText = request.version && !request.deploymentVersion;
  const id = isText ? versionFromText(request.version ?? '') : checkedVersion(request.deploymentVersion);
  const deployment = versioning.deployments.find(key, deploymentOf(id));
  return { key, id, deployment, version: findVersion(deployment, id) };
}

function requireVersion(context: Context, request: VersionRequest) {
  const { key, id, deployment, version } = readVersion(context, request);
  if (!deployment || !version) throw notFound('Worker Deployment Version not found');
  return { key, id, deployment, version };
}

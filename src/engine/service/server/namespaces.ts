import type { Call } from '../../call.js';
import type { Context } from '../../context.js';
import { optionalId } from '../../protocol/checks.js';
import { toAny } from '../../protocol/codec.js';
import { NamespaceState } from '../../protocol/enums.js';
import { alreadyExists, failedPrecondition, invalidArgument, unimplemented } from '../../protocol/errors.js';
import { type api, enums, errordetails, type operator, type protobuf } from '../../protocol/proto.js';
import { duration, durationMs, long } from '../../protocol/scalars.js';
import { tokenFormat } from '../../protocol/tokens.js';
import { namespaceNotFound, type Namespace } from '../../storage/namespaces.js';
import { schedulePurge } from '../../storage/purge.js';

const MIN_RETENTION_MS = 3_600_000;
const MAX_NAMESPACES = 10_000;
const PAGE_SIZE = 100;
const PAGE_TOKEN = tokenFormat('namespaces', ['number'], 'Invalid NextPageToken.');
const { ARCHIVAL_STATE_DISABLED: NO_ARCHIVAL, ARCHIVAL_STATE_ENABLED: ARCHIVAL } = enums.ArchivalState;

function checkedRetentionMs(retention: protobuf.IDuration | null | undefined): number {
  if (durationMs(retention) >= MIN_RETENTION_MS) return durationMs(retention);
  throw invalidArgument('A valid retention period is not set on request.');
}

function refuseArchival(...states: (enums.ArchivalState | null | undefined)[]): void {
  if (states.includes(ARCHIVAL)) throw unimplemented('The engine has no archival. Set a longer retention instead.');
}

function description({ settings }: Context, namespace: Namespace): api.IDescribeNamespaceResponse {
  const { id, name, state, description, ownerEmail, data } = namespace;
  const capabilities = {
    eagerWorkflowStart: settings.eagerStart,
    syncUpdate: true,
    asyncUpdate: true,
    reportedProblemsSearchAttribute: true,
    workflowPause: true,
    workerPollCompleteOnShutdown: true,
    pollerAutoscaling: true,
    workerHeartbeats: true,
    standaloneActivities: true,
    standaloneActivityStartDelay: true,
    standaloneActivityBatchOperations: true,
    standaloneActivityOperatorCommands: true,
    standaloneNexusOperation: true,
    workflowUpdateCallbacks: true,
  };
  const limits = { blobSizeLimitError: long(settings.maxBlobBytes), memoSizeLimitError: long(settings.maxMemoBytes) };
  return {
    namespaceInfo: { id, name, state, description, ownerEmail, data, capabilities, limits, supportsSchedules: true },
    config: {
      workflowExecutionRetentionTtl: duration(namespace.retentionMs),
      badBinaries: {},
      historyArchivalState: NO_ARCHIVAL,
      visibilityArchivalState: NO_ARCHIVAL,
    },
    replicationConfig: { activeClusterName: 'active', clusters: [{ clusterName: 'active' }] },
  };
}

function byNameOrId({ namespaces }: Context, name?: string | null, id?: string | null): Namespace {
  if (!name && !id) throw invalidArgument('Namespace is not set on request.');
  const namespace = name ? namespaces.find(name) : namespaces.all().find((each) => each.id === id);
  if (!namespace) throw namespaceNotFound(name || id!);
  return namespace;
}

export function registerNamespace(
  { namespaces, newId }: Context,
  request: api.IRegisterNamespaceRequest,
): api.IRegisterNamespaceResponse {
  const name = optionalId(request.namespace, 'Namespace');
  if (!name) throw invalidArgument('Namespace is not set on request.');
  const retentionMs = checkedRetentionMs(request.workflowExecutionRetentionPeriod);
  if (request.isGlobalNamespace) throw invalidArgument('Cannot register global namespace when not enabled');
  refuseArchival(request.historyArchivalState, request.visibilityArchivalState);
  if (namespaces.find(name))
    throw alreadyExists('Namespace already exists.', toAny(errordetails.NamespaceAlreadyExistsFailure, {}));
  if (namespaces.all().length >= MAX_NAMESPACES)
    throw failedPrecondition(`An engine holds at most ${MAX_NAMESPACES} namespaces.`);
  namespaces.create({
    id: newId(),
    name,
    state: NamespaceState.REGISTERED,
    description: request.description ?? '',
    ownerEmail: request.ownerEmail ?? '',
    data: request.data ?? {},
    retentionMs,
    searchAttributes: {},
  });
  return {};
}

export function describeNamespace(
  context: Context,
  request: api.IDescribeNamespaceRequest,
): api.IDescribeNamespaceResponse {
  return description(context, byNameOrId(context, request.namespace, request.id));
}

export function listNamespaces(
  context: Context,
  request: api.IListNamespacesRequest,
  { grant }: Call,
): api.IListNamespacesResponse {
  const [afterKey] = request.nextPageToken?.length ? PAGE_TOKEN.read(request.nextPageToken) : [0];
  const size = Math.max(request.pageSize || PAGE_SIZE, 1);
  const found = context.namespaces
    .all()
    .filter(({ name }) => grant?.namespaces.has(name) ?? true)
    .filter(
      ({ key, state }) =>
        key > afterKey && (state !== NamespaceState.DELETED || request.namespaceFilter?.includeDeleted),
    );
  return {
    namespaces: found.slice(0, size).map((namespace) => description(context, namespace)),
    nextPageToken: found.length > size ? PAGE_TOKEN.write(found[size - 1]!.key) : undefined,
  };
}

export function updateNamespace(
  context: Context,
  { namespace: name, updateInfo: info, config }: api.IUpdateNamespaceRequest,
): api.IUpdateNamespaceResponse {
  const before = context.namespaces.require(name);
  refuseArchival(config?.historyArchivalState, config?.visibilityArchivalState);
  if (info?.state && info.state !== before.state && info.state !== NamespaceState.DEPRECATED) {
    throw invalidArgument('Invalid namespace state update.');
  }
  const retention = config?.workflowExecutionRetentionTtl;
  const namespace = {
    ...before,
    state: info?.state || before.state,
    description: info?.description || before.description,
    ownerEmail: info?.ownerEmail || before.ownerEmail,
    data: { ...before.data, ...info?.data },
    retentionMs: retention ? checkedRetentionMs(retention) : before.retentionMs,
  };
  context.namespaces.update(namespace);
  return description(context, namespace);
}

export function deprecateNamespace(
  context: Context,
  { namespace }: api.IDeprecateNamespaceRequest,
): api.IDeprecateNamespaceResponse {
  updateNamespace(context, { namespace, updateInfo: { state: NamespaceState.DEPRECATED } });
  return {};
}

/** The name is free at once, and the data goes in the background. */
export function deleteNamespace(
  context: Context,
  request: operator.IDeleteNamespaceRequest,
): operator.IDeleteNamespaceResponse {
  if (request.namespace && request.namespaceId)
    throw invalidArgument('Only one of namespace name or Id should be set on request.');
  const namespace = byNameOrId(context, request.namespace, request.namespaceId);
  if (namespace.state === NamespaceState.DELETED) return { deletedNamespace: namespace.name };
  const endpoint = context.endpoints.targeting(namespace.key);
  if (endpoint)
    throw failedPrecondition(`cannot delete a namespace that is a target of a Nexus endpoint ${endpoint.name}`);
  const name = `${namespace.name}-deleted-${namespace.id.slice(0, 8)}`;
  context.namespaces.update({ ...namespace, name, state: NamespaceState.DELETED });
  schedulePurge(context, namespace, Math.max(durationMs(request.namespaceDeleteDelay), 0));
  return { deletedNamespace: name };
}

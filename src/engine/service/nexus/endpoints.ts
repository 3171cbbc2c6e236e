import type { Context } from '../../context.js';
import { endpointMessage, packDescription, type Endpoint } from '../../nexus/endpoints.js';
import { taskQueueName } from '../../protocol/checks.js';
import { sizeOf } from '../../protocol/codec.js';
import { NamespaceState } from '../../protocol/enums.js';
import { alreadyExists, failedPrecondition, invalidArgument, notFound, unimplemented } from '../../protocol/errors.js';
import { payloadText } from '../../protocol/payloads.js';
import { common, type nexus, type operator } from '../../protocol/proto.js';
import { int } from '../../protocol/scalars.js';

const NAME = /^[a-zA-Z][a-zA-Z0-9-]*[a-zA-Z0-9]$/;
const MAX_NAME_LENGTH = 200;
const MAX_DESCRIPTION_BYTES = 20_000;
const PAGE_SIZE = 100;
const MAX_PAGE_SIZE = 1000;

function checkedSpec(
  { namespaces, endpoints }: Context,
  spec: nexus.IEndpointSpec | null | undefined,
  ownId?: string,
): Pick<Endpoint, 'name' | 'namespace' | 'taskQueue' | 'description'> {
  const name = spec?.name ?? '';
  if (!name) throw invalidArgument('endpoint name not set');
  if (name.length > MAX_NAME_LENGTH) throw invalidArgument(`endpoint name exceeds length limit of ${MAX_NAME_LENGTH}`);
  if (!NAME.test(name)) throw invalidArgument(`endpoint name must match the regex: "${NAME.source}"`);
  if (spec?.target?.external)
    throw unimplemented('The engine makes no connections of its own: target a namespace and a task queue.');
  const worker = spec?.target?.worker;
  if (!worker) throw invalidArgument('empty target variant');
  if (!worker.namespace) throw invalidArgument('target namespace not set');
  const namespace = namespaces.find(worker.namespace);
  if (!namespace || namespace.state === NamespaceState.DELETED) {
    throw failedPrecondition(
      `could not verify namespace referenced by target exists: Namespace ${worker.namespace} is not found.`,
    );
  }
  if (sizeOf(common.Payload, spec?.description) > MAX_DESCRIPTION_BYTES) {
    throw invalidArgument(`description size exceeds limit of ${MAX_DESCRIPTION_BYTES}`);
  }
  if ((endpoints.byName(name)?.id ?? ownId) !== ownId) {
    throw alreadyExists(`error creating Nexus endpoint. Endpoint with name ${name} already registered`);
  }
  return {
    name,
    namespace: namespace.key,
    taskQueue: taskQueueName(worker.taskQueue),
    description: packDescription(spec?.description),
  };
}

function requireEndpoint({ endpoints }: Context, id: string | null | undefined): Endpoint {
  if (!id) throw invalidArgument('endpoint ID not set');
  const endpoint = endpoints.byId(id);
  if (!endpoint) throw notFound(`nexus endpoint with ID ${id} not found`);
  return endpoint;
}

function message({ namespaces }: Context, endpoint: Endpoint): nexus.IEndpoint {
  return endpointMessage(endpoint, namespaces.byKey(endpoint.namespace)?.name ?? '');
}

export function createNexusEndpoint(
  context: Context,
  { spec }: operator.ICreateNexusEndpointRequest,
): operator.ICreateNexusEndpointResponse {
  const endpoint = { ...checkedSpec(context, spec), id: context.newId(), version: 1, createdMs: context.clock.nowMs() };
  context.endpoints.put(endpoint);
  return { endpoint: message(context, endpoint) };
}

export function getNexusEndpoint(
  context: Context,
  { id }: operator.IGetNexusEndpointRequest,
): operator.IGetNexusEndpointResponse {
  return { endpoint: message(context, requireEndpoint(context, id)) };
}

export function updateNexusEndpoint(
  context: Context,
  { id, version, spec }: operator.IUpdateNexusEndpointRequest,
): operator.IUpdateNexusEndpointResponse {
  const before = requireEndpoint(context, id);
  if (int(version) !== before.version) {
    throw failedPrecondition(`nexus endpoint version mismatch. received: ${int(version)} expected ${before.version}`);
  }
  const endpoint = {
    ...before,
    ...checkedSpec(context, spec, before.id),
    version: before.version + 1,
    changedMs: context.clock.nowMs(),
  };
  context.endpoints.put(endpoint);
  return { endpoint: message(context, endpoint) };
}

export function deleteNexusEndpoint(
  context: Context,
  { id, version }: operator.IDeleteNexusEndpointRequest,
): operator.IDeleteNexusEndpointResponse {
  if (int(version) <= 0) throw invalidArgument('endpoint version is non-positive');
  context.endpoints.remove(requireEndpoint(context, id).id);
  return {};
}

export function listNexusEndpoints(
  context: Context,
  { name, pageSize, nextPageToken }: operator.IListNexusEndpointsRequest,
): operator.IListNexusEndpointsResponse {
  const size = pageSize || PAGE_SIZE;
  if (size < 0 || size > MAX_PAGE_SIZE) throw invalidArgument(`page_size must be between 0 and ${MAX_PAGE_SIZE}`);
  const found = name
    ? [context.endpoints.byName(name) ?? []].flat()
    : context.endpoints.after(payloadText(nextPageToken), size + 1);
  return {
    endpoints: found.slice(0, size).map((endpoint) => message(context, endpoint)),
    nextPageToken: found.length > size ? Buffer.from(found[size - 1]!.id) : undefined,
  };
}

// Nexus operations that a client starts, with no workflow around them.
import type { Call } from '../../call.js';
import type { Context } from '../../context.js';
import { checkedHeader, newCall, withCancel } from '../../execution/nexus/calls.js';
import { checkBlob, checkUserMetadata } from '../../execution/sizes.js';
import { callProgress } from '../../nexus/describe.js';
import type { Operation } from '../../nexus/operation-records.js';
import {
  answerOf,
  applyStep,
  deleteOperation,
  listInfo,
  saveOperation,
  startOf,
} from '../../nexus/standalone-calls.js';
import { optionalId, optionalRunId, requiredId } from '../../protocol/checks.js';
import { pack, toAny } from '../../protocol/codec.js';
import { unprefixed } from '../../protocol/enums.js';
import { alreadyExists, failedPrecondition, invalidArgument, notFound, unimplemented } from '../../protocol/errors.js';
import { api, enums, errordetails, nexus } from '../../protocol/proto.js';
import { duration, timestamp } from '../../protocol/scalars.js';
import { tokenFormat } from '../../protocol/tokens.js';
import { NEXUS_OPERATIONS, OperationStatus } from '../../visibility/kinds.js';
import { readQuery } from '../../visibility/query.js';
import { checkSearchAttributes } from '../../visibility/search-attributes.js';
import { countMatches } from '../../visibility/counts.js';
import { listPage } from '../../visibility/search.js';

const Reuse = unprefixed(enums.NexusOperationIdReusePolicy, 'NEXUS_OPERATION_ID_REUSE_POLICY');
const Conflict = unprefixed(enums.NexusOperationIdConflictPolicy, 'NEXUS_OPERATION_ID_CONFLICT_POLICY');
const Stage = unprefixed(enums.NexusOperationWaitStage, 'NEXUS_OPERATION_WAIT_STAGE');

/** How many transitions the caller has seen. */
const POLL_TOKEN = tokenFormat('operation', ['number'], 'invalid long poll token');

type Target = api.IDeleteNexusOperationExecutionRequest;

function found(operation: Operation | undefined, id: string | null | undefined): Operation {
  if (!operation) throw notFound(`operation not found for ID: ${id}`);
  return operation;
}

function requireOperation({ namespaces, operations }: Context, { namespace, operationId, runId }: Target): Operation {
  const { key } = namespaces.require(namespace);
  return found(operations.find(key, requiredId(operationId, 'OperationId'), optionalRunId(runId)), operationId);
}

function isOver(operation: Operation): boolean {
  return operation.closeMs !== undefined;
}

export function startNexusOperationExecution(
  context: Context,
  request: api.IStartNexusOperationExecutionRequest,
): api.IStartNexusOperationExecutionResponse {
  const { namespaces, operations, endpoints, settings, clock, newId } = context;
  const namespace = namespaces.require(request.namespace);
  const id = requiredId(request.operationId, 'OperationId');
  const requestId = optionalId(request.requestId, 'RequestId') || newId();
  requiredId(request.service, 'Service');
  requiredId(request.operation, 'Operation');
  const endpoint = endpoints.byName(requiredId(request.endpoint, 'Endpoint'));
  if (!endpoint) throw notFound(`endpoint "${request.endpoint}" not found`);
  if (request.completionCallbacks?.length) throw unimplemented('A standalone Nexus operation takes no callbacks.');
  checkBlob({ payloads: request.input ? [request.input] : [] }, settings);
  checkUserMetadata(request.userMetadata, settings);
  const call = newCall(request, { scheduledId: 0, endpointId: endpoint.id, requestId: newId() }, clock.nowMs());
  const start = pack(api.StartNexusOperationExecutionRequest, {
    ...request,
    requestId,
    nexusHeader: checkedHeader(request.nexusHeader),
    searchAttributes: checkSearchAttributes(request.searchAttributes, namespace, settings),
  });

  const current = operations.find(namespace.key, id);
  if (current) {
    const { runId, status } = current;
    const startRequestId = startOf(current).requestId;
    if (startRequestId === requestId) return { runId, started: true };
    if (!isOver(current) && request.idConflictPolicy === Conflict.USE_EXISTING) return { runId, started: false };
    const isFinal =
      request.idReusePolicy === Reuse.REJECT_DUPLICATE ||
      (request.idReusePolicy === Reuse.ALLOW_DUPLICATE_FAILED_ONLY && status === OperationStatus.COMPLETED);
    if (!isOver(current) || isFinal) {
      const detail = toAny(errordetails.NexusOperationExecutionAlreadyStartedFailure, { startRequestId, runId });
      throw alreadyExists('nexus operation execution already started', detail);
    }
  }
  const runId = newId();
  const key = operations.newKey(namespace.key, id);
  saveOperation(context, {
    key,
    namespace: namespace.key,
    id,
    runId,
    start,
    call,
    status: OperationStatus.RUNNING,
    transitions: 0,
  });
  return { runId, started: true };
}

export async function describeNexusOperationExecution(
  context: Context,
  request: api.IDescribeNexusOperationExecutionRequest,
  call: Call,
): Promise<api.IDescribeNexusOperationExecutionResponse> {
  let operation = requireOperation(context, request);
  if (request.longPollToken?.length) {
    if (!request.runId) throw invalidArgument('run id is required when long poll token is provided');
    const [seen] = POLL_TOKEN.read(request.longPollToken);
    const waitMs = call.pollMs(context.settings.activityPollMs);
    operation = found(
      await context.operations.until(call, operation.key, waitMs, (now) => now.transitions > seen),
      operation.id,
    );
    if (operation.transitions <= seen) return {};
  }
  const { call: nexusCall, runId, closeMs = context.clock.nowMs() } = operation;
  const { input, identity, nexusHeader, userMetadata, requestId } = startOf(operation);
  const { info: answered, result, failure } = answerOf(operation);
  const progress = callProgress(nexusCall);
  const info = {
    ...listInfo(operation),
    ...progress,
    state: isOver(operation) ? undefined : progress.state,
    cancellationInfo: progress.cancellationInfo && { ...progress.cancellationInfo, reason: operation.cancelReason },
    expirationTime: nexusCall.scheduleToCloseMs
      ? timestamp(nexusCall.scheduledMs + nexusCall.scheduleToCloseMs)
      : undefined,
    executionDuration: duration(closeMs - nexusCall.scheduledMs),
    links: answered?.links,
    identity,
    nexusHeader,
    userMetadata,
    requestId,
  };
  return {
    runId,
    info,
    input: request.includeInput ? input : undefined,
    ...(request.includeOutcome && { result, failure }),
    longPollToken: POLL_TOKEN.write(operation.transitions),
  };
}

export async function pollNexusOperationExecution(
  context: Context,
  request: api.IPollNexusOperationExecutionRequest,
  call: Call,
): Promise<api.IPollNexusOperationExecutionResponse> {
  const { key, id } = requireOperation(context, request);
  const isReached = (now: Operation): boolean =>
    isOver(now) || (request.waitStage === Stage.STARTED && Boolean(now.call.started));
  const operation = found(
    await context.operations.until(call, key, call.pollMs(context.settings.activityPollMs), isReached),
    id,
  );
  if (!isReached(operation)) return {};
  const { result, failure } = answerOf(operation);
  const waitStage = isOver(operation) ? Stage.CLOSED : Stage.STARTED;
  return { runId: operation.runId, waitStage, operationToken: operation.call.started?.token, result, failure };
}

export function requestCancelNexusOperationExecution(
  context: Context,
  request: api.IRequestCancelNexusOperationExecutionRequest,
): api.IRequestCancelNexusOperationExecutionResponse {
  const operation = requireOperation(context, request);
  const cancelReason = optionalId(request.reason, 'Reason');
  if (operation.call.cancel) return {};
  if (isOver(operation)) throw failedPrecondition('operation already completed');
  saveOperation(context, { ...operation, cancelReason, call: withCancel(operation.call, 0, context.clock.nowMs()) });
  return {};
}

export function terminateNexusOperationExecution(
  context: Context,
  request: api.ITerminateNexusOperationExecutionRequest,
): api.ITerminateNexusOperationExecutionResponse {
  const operation = requireOperation(context, request);
  if (operation.status === OperationStatus.TERMINATED) return {};
  if (isOver(operation)) throw failedPrecondition('operation already completed');
  const cause = {
    message: optionalId(request.reason, 'Reason'),
    terminatedFailureInfo: { identity: optionalId(request.identity, 'Identity') },
  };
  applyStep(
    context,
    operation,
    { call: operation.call, end: { type: 'failed', cause } },
    { status: OperationStatus.TERMINATED },
  );
  return {};
}

export function deleteNexusOperationExecution(
  context: Context,
  request: Target,
): api.IDeleteNexusOperationExecutionResponse {
  deleteOperation(context, requireOperation(context, request));
  return {};
}

export function listNexusOperationExecutions(
  context: Context,
  request: api.IListNexusOperationExecutionsRequest,
): api.IListNexusOperationExecutionsResponse {
  const page = listPage(
    context,
    readQuery(NEXUS_OPERATIONS, context.namespaces.require(request.namespace), request.query),
    request,
  );
  return {
    operations: page.found.map(({ info }) => nexus.NexusOperationExecutionListInfo.decode(info)),
    nextPageToken: page.nextPageToken,
  };
}

export function countNexusOperationExecutions(
  context: Context,
  request: api.ICountNexusOperationExecutionsRequest,
): api.ICountNexusOperationExecutionsResponse {
  return countMatches(
    context,
    readQuery(NEXUS_OPERATIONS, context.namespaces.require(request.namespace), request.query, 'count'),
  );
}

import { BatchState, type Batch } from '../../batch/batches.js';
import { checkOperation, operationOf, type Operation } from '../../batch/operations.js';
import type { Context } from '../../context.js';
import { optionalId, optionalRunId, requiredId } from '../../protocol/checks.js';
import { toAny } from '../../protocol/codec.js';
import { alreadyExists, invalidArgument, notFound } from '../../protocol/errors.js';
import { enums, errordetails, type api, type batch, type common } from '../../protocol/proto.js';
import { long, timestamp } from '../../protocol/scalars.js';
import { tokenFormat } from '../../protocol/tokens.js';
import type { Namespace } from '../../storage/namespaces.js';
import { WORKFLOWS } from '../../visibility/kinds.js';
import { sql, type Sql } from '../../visibility/query-sql.js';
import { allOf, compare, readQuery } from '../../visibility/query.js';
import { matchesSql, pageRows } from '../../visibility/search.js';

/** The key of the last job given. */
const PAGE_TOKEN = tokenFormat('batches', ['number'], 'Invalid NextPageToken.');

type Start = api.IStartBatchOperationRequest;

export function startBatchOperation(context: Context, request: Start): api.IStartBatchOperationResponse {
  const { batches, namespaces, settings } = context;
  const namespace = namespaces.require(request.namespace);
  const jobId = requiredId(request.jobId, 'JobId');
  const operation = operationOf(request);
  requiredId(request.reason, 'Reason');
  optionalId(operation.identity, 'Identity');
  checkOperation(request, settings);
  if (!((request.maxOperationsPerSecond ?? 0) >= 0))
    throw invalidArgument('MaxOperationsPerSecond cannot be negative.');
  const targets = targetsSql(context, namespace, request, operation);
  if (batches.find(namespace, jobId)) {
    const detail = toAny(errordetails.WorkflowExecutionAlreadyStartedFailure, {});
    throw alreadyExists(`A batch operation with the job ID ${jobId} already exists.`, detail);
  }
  batches.start(namespace, operation.type, request, targets);
  return {};
}

function targetsSql(context: Context, namespace: Namespace, request: Start, operation: Operation): Sql {
  const { visibilityQuery, executions, targetExecutions } = request;
  if ([visibilityQuery?.trim(), executions, targetExecutions].filter((given) => given?.length).length !== 1) {
    throw invalidArgument('Exactly one of VisibilityQuery, Executions and TargetExecutions must be set on request.');
  }
  if (visibilityQuery?.trim()) {
    const query = readQuery(operation.kind, namespace, visibilityQuery);
    const where = allOf(query.where, operation.takesClosed ? undefined : compare('CloseTime', 'IS NULL'));
    return matchesSql(context, { ...query, where });
  }
  const targets = listedTargets(request, operation).map(({ type, businessId, runId }, at) => {
    if (type !== executionType(operation))
      throw invalidArgument(`target_executions[${at}] is not of the operation's type.`);
    return [requiredId(businessId, 'The id of a target'), optionalRunId(runId)];
  });
  return sql`SELECT DISTINCT value ->> 0, value ->> 1 FROM json_each(${JSON.stringify(targets)})`;
}

function executionType({ kind }: Operation): enums.ExecutionType {
  return enums.ExecutionType[kind === WORKFLOWS ? 'EXECUTION_TYPE_WORKFLOW' : 'EXECUTION_TYPE_ACTIVITY'];
}

function listedTargets({ executions, targetExecutions }: Start, operation: Operation): common.IExecution[] {
  const type = executionType(operation);
  const older = (executions ?? []).map(({ workflowId, runId }) => ({ type, businessId: workflowId, runId }));
  return [...older, ...(targetExecutions ?? [])];
}

function requireBatch({ batches, namespaces }: Context, request: api.IDescribeBatchOperationRequest): Batch {
  return batches.require(namespaces.require(request.namespace), requiredId(request.jobId, 'JobId'));
}

export function stopBatchOperation(
  context: Context,
  request: api.IStopBatchOperationRequest,
): api.IStopBatchOperationResponse {
  requiredId(request.reason, 'Reason');
  const job = requireBatch(context, request);
  if (job.state !== BatchState.RUNNING) throw notFound('batch operation already completed');
  context.batches.close(job, BatchState.FAILED);
  return {};
}

function infoOf({ jobId, type, state, startMs, closeMs }: Batch): batch.IBatchOperationInfo {
  return {
    jobId,
    operationType: type,
    state,
    startTime: timestamp(startMs),
    closeTime: timestamp(closeMs ?? undefined),
  };
}

export function describeBatchOperation(
  context: Context,
  request: api.IDescribeBatchOperationRequest,
): api.IDescribeBatchOperationResponse {
  const job = requireBatch(context, request);
  const start = context.batches.requestOf(job);
  const operation = operationOf(start);
  return {
    ...infoOf(job),
    totalOperationCount: long(job.total),
    completeOperationCount: long(job.completed),
    failureOperationCount: long(job.failed),
    identity: operation.identity,
    reason: start.reason,
    query: start.visibilityQuery,
    executions: listedTargets(start, operation),
  };
}

export function listBatchOperations(
  { batches, namespaces, settings }: Context,
  request: api.IListBatchOperationsRequest,
): api.IListBatchOperationsResponse {
  const size = pageRows(request, settings);
  const [beforeKey] = request.nextPageToken?.length ? PAGE_TOKEN.read(request.nextPageToken) : [Infinity];
  const jobs = batches.list(namespaces.require(request.namespace), beforeKey, size + 1);
  const nextPageToken = jobs.length > size ? PAGE_TOKEN.write(jobs[size - 1]!.key) : undefined;
  return { operationInfo: jobs.slice(0, size).map(infoOf), nextPageToken };
}

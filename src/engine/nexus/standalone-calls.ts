// The life of a Nexus operation that stands alone.
import type { Context } from '../context.js';
import { afterNews, afterTime, callDeadlineMs, isQueued, type CallStep } from '../execution/nexus/calls.js';
import type { TaskId } from '../matching/task.js';
import { encode, pack, unpack } from '../protocol/codec.js';
import { api, type common, type enums, nexus } from '../protocol/proto.js';
import { duration, long, timestamp } from '../protocol/scalars.js';
import { NEXUS_OPERATIONS, OperationStatus } from '../visibility/kinds.js';
import type { CallSite } from './call-site.js';
import type { Operation } from './operation-records.js';
import { dispatchCall } from './dispatch-call.js';

export const STANDALONE_TASK = 'operation';
const OPERATION_ALARM = 'operation';
export const OPERATION_RETENTION_ALARM = 'operation-retention';
const OPERATIONS_PER_PURGE = 200;

const STATUSES = {
  completed: OperationStatus.COMPLETED,
  failed: OperationStatus.FAILED,
  canceled: OperationStatus.CANCELED,
  timedOut: OperationStatus.TIMED_OUT,
};

export function startOf(operation: Operation): api.IStartNexusOperationExecutionRequest {
  return unpack(api.StartNexusOperationExecutionRequest, operation.start);
}

export function answerOf(operation: Operation): api.IDescribeNexusOperationExecutionResponse {
  return unpack(api.DescribeNexusOperationExecutionResponse, operation.answer) ?? {};
}

export function listInfo(operation: Operation): nexus.INexusOperationExecutionListInfo {
  const { id: operationId, runId, call, status, closeMs } = operation;
  return {
    operationId,
    runId,
    status,
    endpoint: call.endpoint,
    service: call.service,
    operation: call.operation,
    scheduleTime: timestamp(call.scheduledMs),
    closeTime: timestamp(closeMs),
    executionDuration: closeMs === undefined ? undefined : duration(closeMs - call.scheduledMs),
    searchAttributes: startOf(operation).searchAttributes,
    stateTransitionCount: long(operation.transitions),
  };
}

function taskId({ key }: Operation): TaskId {
  return { kind: STANDALONE_TASK, owner: key, item: 0 };
}

/** Stores the operation, and brings its alarm, its listing and its task into line with it. */
export function saveOperation(context: Context, changed: Operation): void {
  const { operations, alarms, visibility, matching, namespaces, skippingClock } = context;
  const operation = { ...changed, transitions: changed.transitions + 1 };
  const { key, call, closeMs } = operation;
  operations.put(operation);
  const info = listInfo(operation);
  visibility.record(NEXUS_OPERATIONS, operation.namespace, key, {
    id: operation.id,
    runId: operation.runId,
    type: call.operation,
    taskQueue: call.endpoint,
    status: operation.status,
    startMs: call.scheduledMs,
    closeMs,
    searchAttributes: info.searchAttributes,
    info: encode(nexus.NexusOperationExecutionListInfo, info),
  });
  const dueMs = closeMs === undefined ? callDeadlineMs(call) : Infinity;
  if (dueMs < Infinity) alarms.set(OPERATION_ALARM, key, dueMs);
  else alarms.clear(OPERATION_ALARM, key);
  skippingClock?.setWork(`operation ${key}`, closeMs === undefined && call.request && !call.request.retryMs ? 1 : 0);
  if (closeMs !== undefined) {
    matching.remove(taskId(operation));
    alarms.set(OPERATION_RETENTION_ALARM, key, closeMs + namespaces.byKey(operation.namespace)!.retentionMs);
  } else if (isQueued(call)) {
    dispatchCall(context, standaloneCallSite(context, taskId(operation)));
  }
}

export function applyStep(
  context: Context,
  operation: Operation,
  { call, end }: CallStep,
  { links = [], status }: { links?: common.ILink[]; status?: enums.NexusOperationExecutionStatus } = {},
): void {
  const info = { links: [...(answerOf(operation).info?.links ?? []), ...links] };
  const outcome = end?.type === 'completed' ? { result: end.result ?? {} } : { failure: end?.cause };
  const answer = pack(api.DescribeNexusOperationExecutionResponse, { info, ...outcome });
  const closing = end && { status: status ?? STATUSES[end.type], closeMs: context.clock.nowMs() };
  saveOperation(context, { ...operation, call, answer, ...closing });
}

export function standaloneCallSite(context: Context, id: TaskId): CallSite | undefined {
  const operation = context.operations.byKey(id.owner);
  if (!operation || operation.closeMs !== undefined) return undefined;
  const nowMs = context.clock.nowMs();
  const namespace = context.namespaces.byKey(operation.namespace)!.name;
  return {
    id,
    call: operation.call,
    nowMs,
    link: { nexusOperation: { namespace, operationId: operation.id, runId: operation.runId } },
    asked: () => startOf(operation),
    replace: (call) => saveOperation(context, { ...operation, call }),
    hear: (news) =>
      applyStep(context, operation, afterNews(operation.call, news, nowMs), {
        links: 'links' in news ? news.links : [],
      }),
  };
}

export function deleteOperation(context: Context, operation: Operation): void {
  const { key } = operation;
  context.operations.remove(key);
  context.visibility.remove(NEXUS_OPERATIONS, key);
  context.matching.remove(taskId(operation));
  context.skippingClock?.setWork(`operation ${key}`, 0);
  for (const kind of [OPERATION_ALARM, OPERATION_RETENTION_ALARM]) context.alarms.clear(kind, key);
  context.store.releaseSpace();
}

export function watchOperationAlarms(context: Context): void {
  const { alarms, operations, clock, namespaces } = context;
  alarms.on(OPERATION_ALARM, (key) => {
    const operation = operations.byKey(key);
    if (operation) applyStep(context, operation, afterTime(operation.call, clock.nowMs()));
  });
  alarms.on(OPERATION_RETENTION_ALARM, (key) => {
    const operation = operations.byKey(key);
    if (operation) deleteOperation(context, operation);
  });
  namespaces.onPurge(({ key }) => {
    const some = operations.someIn(key, OPERATIONS_PER_PURGE);
    for (const operation of some) deleteOperation(context, operation);
    return some.length > 0;
  });
}

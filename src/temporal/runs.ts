import { optionalTsToDate } from '@temporalio/common';
import type { temporal } from '@temporalio/proto';
import { DATA_ID_ATTRIBUTES } from './namespaces.js';
import { unlessNotFound } from './errors.js';
import type { Namespace } from './namespace.js';
import { fromPayload } from './payloads.js';

/** In the order of their numbers in Temporal's API, from 1. */
export const RUN_STATUSES = [
  'RUNNING',
  'COMPLETED',
  'FAILED',
  'CANCELLED',
  'TERMINATED',
  'CONTINUED_AS_NEW',
  'TIMED_OUT',
  'PAUSED',
] as const;

export type RunStatus = (typeof RUN_STATUSES)[number];

export interface RunAddress {
  workflowId: string;
  /** Left out or empty, the workflow's latest run is meant. */
  runId?: string | undefined;
}

export interface Run {
  workflowId: string;
  runId: string;
  /** Shared by the runs that continue, retry or reset one another. */
  firstRunId: string;
  name: string;
  taskQueue: string;
  status: RunStatus;
  dataId: string | null;
  /** The request that Waybill started it with. */
  requestId: unknown;
  startedAt: string;
  closedAt: string | null;
}

export const REQUEST_MEMO = 'waybillRequestId';

export function toRun(info: temporal.api.workflow.v1.IWorkflowExecutionInfo): Run {
  const dataIds = DATA_ID_ATTRIBUTES.map((name) => fromPayload(info.searchAttributes?.indexedFields?.[name]));
  return {
    workflowId: info.execution?.workflowId ?? '',
    runId: info.execution?.runId ?? '',
    firstRunId: info.firstRunId ?? '',
    name: info.type?.name ?? '',
    taskQueue: info.taskQueue ?? '',
    status: RUN_STATUSES[(info.status ?? 1) - 1] ?? 'RUNNING',
    dataId: dataIds.flat().find((value) => typeof value === 'string') ?? null,
    requestId: fromPayload(info.memo?.fields?.[REQUEST_MEMO]),
    startedAt: optionalTsToDate(info.startTime)?.toISOString() ?? '',
    closedAt: optionalTsToDate(info.closeTime)?.toISOString() ?? null,
  };
}

export function isOpen(run: Run | undefined): boolean {
  return run?.status === 'RUNNING' || run?.status === 'PAUSED';
}

/** That run of the workflow, or its latest. Unlike a listing, this is never behind. */
export async function findRun(namespace: Namespace, workflowId: string, runId?: string): Promise<Run | undefined> {
  const reply = await unlessNotFound(namespace.call('describeWorkflowExecution', { execution: { workflowId, runId } }));
  return reply?.workflowExecutionInfo ? toRun(reply.workflowExecutionInfo) : undefined;
}

import type { temporal } from '@temporalio/proto';
import { z } from 'zod';
import { toJson } from '../../temporal/index.js';
import { findStuckReasons } from './stuck-reasons.js';
import {
  decodePayloadMap,
  decodePayloads,
  enumName,
  fromPageToken,
  toFailure,
  toNumber,
  toPageToken,
  toTime,
} from './plain-values.js';
import { route, runKey, type ConsoleCaller } from './route.js';
import type { PendingActivityView, RunKey, RunPage, RunSummary, RunView } from './views.js';

const listInput = z.object({
  query: z.string().max(4000).default(''),
  pageSize: z.coerce.number<number>().int().min(1).max(200).default(50),
  pageToken: z.string().optional(),
});

export const runRoutes = [
  route('GET', 'runs', listInput, listRuns),
  route('GET', 'run-counts', listInput.pick({ query: true }), (caller, { query }) => countByStatus(caller, query)),
  route('GET', 'run', runKey, describeRun),
];

export async function listRuns({ namespace }: ConsoleCaller, input: z.infer<typeof listInput>): Promise<RunPage> {
  const { query, pageSize, pageToken } = input;
  const page = await namespace.call('listWorkflowExecutions', {
    query,
    pageSize,
    nextPageToken: fromPageToken(pageToken),
  });
  return { runs: page.executions.map(toSummary), nextPageToken: toPageToken(page.nextPageToken) };
}

export async function countByStatus({ namespace }: ConsoleCaller, query: string): Promise<Record<string, number>> {
  const { groups } = await namespace.call('countWorkflowExecutions', {
    query: `${query} GROUP BY ExecutionStatus`.trim(),
  });
  return Object.fromEntries(groups.map((group) => [toJson(group.groupValues?.[0]), toNumber(group.count)]));
}

async function describeRun(caller: ConsoleCaller, execution: RunKey): Promise<RunView> {
  const description = await caller.namespace.call('describeWorkflowExecution', { execution });
  const info = description.workflowExecutionInfo ?? {};
  const summary = toSummary(info);
  const taskQueue = description.executionConfig?.taskQueue?.name ?? summary.taskQueue;
  const parent = info.parentExecution;
  const version = info.versioningInfo?.deploymentVersion;
  const run = {
    ...summary,
    taskQueue,
    historyLength: toNumber(info.historyLength),
    historySizeBytes: toNumber(info.historySizeBytes),
    parent: parent?.workflowId ? { workflowId: parent.workflowId, runId: parent.runId ?? '' } : null,
    version: version ? `${version.deploymentName}: ${version.buildId}` : null,
    searchAttributes: decodePayloadMap(info.searchAttributes?.indexedFields),
    memo: decodePayloadMap(info.memo?.fields),
    hasPendingWorkflowTask: description.pendingWorkflowTask != null,
    pendingActivities: description.pendingActivities.map((activity) => toPendingActivity(activity, taskQueue)),
  };
  return { ...run, stuckReasons: run.status === 'Running' ? await findStuckReasons(caller, run, description) : [] };
}

function toSummary(info: temporal.api.workflow.v1.IWorkflowExecutionInfo): RunSummary {
  return {
    workflowId: info.execution?.workflowId ?? '',
    runId: info.execution?.runId ?? '',
    type: info.type?.name ?? '',
    status: enumName('WorkflowExecutionStatus', info.status),
    taskQueue: info.taskQueue ?? '',
    startTime: toTime(info.startTime),
    closeTime: toTime(info.closeTime),
  };
}

function toPendingActivity(
  activity: temporal.api.workflow.v1.IPendingActivityInfo,
  workflowTaskQueue: string,
): PendingActivityView {
  return {
    activityId: activity.activityId ?? '',
    type: activity.activityType?.name ?? '',
    state: activity.paused ? 'Paused' : enumName('PendingActivityState', activity.state),
    taskQueue: activity.activityOptions?.taskQueue?.name || workflowTaskQueue,
    attempt: activity.attempt ?? 1,
    maximumAttempts: activity.maximumAttempts ?? 0,
    nextAttemptTime: toTime(activity.nextAttemptScheduleTime),
    lastHeartbeatTime: toTime(activity.lastHeartbeatTime),
    heartbeatDetails: activity.heartbeatDetails ? decodePayloads(activity.heartbeatDetails) : null,
    lastFailure: toFailure(activity.lastFailure),
  };
}

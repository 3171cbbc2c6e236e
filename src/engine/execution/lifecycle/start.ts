import { checkedPriority } from '../../protocol/checks.js';
import { Status } from '../../protocol/enums.js';
import type { common } from '../../protocol/proto.js';
import { durationMs, int, timestampMs } from '../../protocol/scalars.js';
import { addCallbacks } from '../nexus/callbacks.js';
import type { EventExtras, Started } from '../events.js';
import { upsertFields } from '../memo-and-search-attributes.js';
import { resetPointsOf } from './reset-points.js';
import { retryRule } from '../retry.js';
import { ownTimeMs, type RunAddress, type RunHead } from '../state.js';
import { inheritedSkipping } from '../time/time-skipping.js';
import type { Transition } from '../transition.js';
import { versioningAtStart } from '../versioning/inheritance.js';
import { listVersions } from '../versioning/versioning.js';

export interface RunIdentity {
  readonly namespace: number;
  readonly runId: string;
  readonly startRequestId: string;
}

function address(execution: common.IWorkflowExecution): RunAddress {
  return { workflowId: execution.workflowId ?? '', runId: execution.runId ?? '' };
}

/** A run's state before its first event. */
export function newHead(identity: RunIdentity, started: Started, wallMs: number): RunHead {
  const skipping = inheritedSkipping(started, wallMs);
  const startMs = ownTimeMs({ skipping }, wallMs);
  const delayMs = durationMs(started.firstWorkflowTaskBackoff);
  const runTimeoutMs = durationMs(started.workflowRunTimeout);
  const executionExpiryMs = timestampMs(started.workflowExecutionExpirationTime) || undefined;
  const { parentWorkflowExecution: parent, rootWorkflowExecution: root } = started;
  return {
    namespace: identity.namespace,
    runId: identity.runId,
    startRequestId: identity.startRequestId,
    workflowId: started.workflowId!,
    firstRunId: started.firstExecutionRunId!,
    type: started.workflowType!.name!,
    taskQueue: started.taskQueue!.name!,
    parent: parent
      ? {
          ...address(parent),
          namespace: started.parentWorkflowNamespace!,
          namespaceId: started.parentWorkflowNamespaceId!,
          eventId: int(started.parentInitiatedEventId),
        }
      : undefined,
    root: root ? address(root) : undefined,
    attempt: started.attempt!,
    retry: started.retryPolicy ? retryRule(started.retryPolicy) : undefined,
    cron: started.cronSchedule || undefined,
    priority: checkedPriority(started.priority),
    executionTimeoutMs: durationMs(started.workflowExecutionTimeout),
    runTimeoutMs,
    taskTimeoutMs: durationMs(started.workflowTaskTimeout),
    startMs,
    executionMs: startMs + delayMs,
    executionExpiryMs,
    runExpiryMs: runTimeoutMs ? Math.min(startMs + delayMs + runTimeoutMs, executionExpiryMs ?? Infinity) : undefined,
    status: Status.RUNNING,
    nextEventId: 1,
    historyBytes: 0,
    transitions: 0,
    isDelayed: delayMs > 0 || undefined,
    taskAttempt: 1,
    lastStartedId: 0,
    signalCount: 0,
    skipping,
    versioning: versioningAtStart(started),
    resetPoints: resetPointsOf(started.prevAutoResetPoints),
  };
}

export function begin(t: Transition, started: Started, extras?: EventExtras): void {
  t.append('WorkflowExecutionStarted', started, extras);
  loadStart(t, started);
}

/** Takes over from the started event what is not part of the head. */
export function loadStart(t: Transition, started: Started): void {
  upsertFields(t, 'memo', started.memo?.fields);
  upsertFields(t, 'searchAttributes', started.searchAttributes?.indexedFields);
  if (t.head.versioning)
    listVersions(t, { build: started.inheritedBuildId ? `versioned:${started.inheritedBuildId}` : '' });
  addCallbacks(t, started.completionCallbacks, t.head.startRequestId);
  t.needsTask = true;
  t.needsListing = true;
}

// What the engine remembers of a run besides its history. It is stored as JSON, so these types are a storage format.
import type { Priority } from '../protocol/checks.js';
import type { Packed } from '../protocol/codec.js';
import type { common, enums, history, taskqueue, update } from '../protocol/proto.js';
import type { Attempts, Pause } from './activities/attempts.js';
import type { NexusCall } from './nexus/calls.js';
import { Parts } from './parts.js';
import type { RetryRule } from './retry.js';
import type { RunVersioning } from './versioning/run-versioning.js';

export interface RunAddress {
  readonly workflowId: string;
  readonly runId: string;
}

export interface WorkflowTask {
  readonly scheduledId: number;
  readonly scheduledMs: number;
  /** When the chain of heartbeat tasks that this one belongs to began. */
  readonly firstScheduledMs: number;
  readonly queue: taskqueue.ITaskQueue;
  readonly attempt: number;
  readonly timeoutMs: number;
  readonly mustStartByMs?: number;
  /**
   * A transient task repeats a failed one, and a speculative task only carries updates. The worker sees their events,
   * but the history gets them only once the task turns out to matter.
   */
  readonly form: 'recorded' | 'transient' | 'speculative';
  readonly started?: {
    readonly id: number;
    readonly ms: number;
    readonly identity: string;
    readonly requestId: string;
    readonly historyBytes: number;
    readonly continueReasons: enums.SuggestContinueAsNewReason[];
    /** The version of the worker that has the task. */
    readonly version?: string;
    readonly redirects?: number;
    readonly hasNewerVersion?: boolean;
  };
}

/** A run's own clock. All of the run's times are on it, `skippedMs` ahead of the engine's. */
export interface Skipping {
  readonly config?: {
    readonly enabled: boolean;
    readonly disablePropagation: boolean;
    readonly maxSkips: number;
    readonly fastForward?: { readonly id: string; readonly durationMs: number };
  };
  readonly skippedMs: number;
  readonly skips: number;
  readonly targetMs?: number;
  readonly hasReachedTarget?: boolean;
}

export interface ResetPoint {
  readonly buildId: string;
  readonly binaryChecksum: string;
  readonly runId: string;
  readonly eventId: number;
  readonly ms: number;
  readonly expiresMs?: number;
}

/** A transition works on a shallow copy of this, so what is nested in it is replaced and never changed in place. */
export interface RunHead extends RunAddress {
  /** The namespace's key. */
  readonly namespace: number;
  readonly firstRunId: string;
  readonly type: string;
  readonly taskQueue: string;
  readonly startRequestId: string;
  readonly parent?: RunAddress & { readonly namespace: string; readonly namespaceId: string; readonly eventId: number };
  readonly root?: RunAddress;
  readonly attempt: number;
  readonly retry?: RetryRule;
  readonly cron?: string;
  readonly executionTimeoutMs: number;
  readonly runTimeoutMs: number;
  readonly taskTimeoutMs: number;
  /** Of a run made by a reset: when the run that it copies began. */
  originalStartMs?: number;
  startMs: number;
  /** The start, plus any delay, cron wait or retry backoff. */
  executionMs: number;
  executionExpiryMs?: number;
  runExpiryMs?: number;
  closeMs?: number;
  status: enums.WorkflowExecutionStatus;
  priority?: Priority;

  nextEventId: number;
  historyBytes: number;
  transitions: number;
  /** When the run's alarm rings, on the engine's clock. It may be earlier than needed, and never later. */
  alarmMs?: number;

  /** No workflow task is scheduled before `executionMs`. */
  isDelayed?: boolean;
  task?: WorkflowTask;
  taskAttempt: number;
  /** The started event of the last workflow task that completed. */
  lastStartedId: number;
  sticky?: { readonly queue: string; readonly timeoutMs: number; readonly version?: string };
  /** The workflow tried to end and was refused because of new events. */
  triedToClose?: boolean;
  hasReportedProblem?: boolean;

  isCancelRequested?: boolean;
  signalCount: number;
  pause?: Pause;
  skipping?: Skipping;
  versioning?: RunVersioning;
  resetPoints?: readonly ResetPoint[];
  /** The run that continues this one by continue-as-new, retry or cron. */
  nextRunId?: string;
  /** The run that a reset made from this one. */
  resetRunId?: string;
}

export interface Activity extends Attempts {
  readonly scheduledId: number;
  readonly id: string;
  readonly type: string;
  readonly cancelRequestedId?: number;
  /** Under build-id rules: it goes to its run's build, and is not assigned one of its own. */
  readonly usesRunBuild?: boolean;
  /** The version of the worker that took the latest attempt. */
  readonly version?: string;
}

export interface Timer {
  readonly id: string;
  readonly startedId: number;
  readonly dueMs: number;
}

export interface Child {
  readonly initiatedId: number;
  readonly namespace: string;
  readonly namespaceId: string;
  readonly workflowId: string;
  readonly type: string;
  readonly closePolicy: enums.ParentClosePolicy;
  /** The first run of the child's chain. */
  readonly runId?: string;
  readonly startedId?: number;
}

/** An update that the history knows, by the ids of its events. */
export interface UpdateRecord {
  readonly admittedId?: number;
  readonly acceptedId?: number;
  readonly completedId?: number;
}

/** An update that no worker has accepted yet. It lives only in memory, and its caller sends it again after a crash. */
export interface WaitingUpdate {
  readonly id: string;
  readonly request: update.IRequest;
  readonly bytes: number;
  readonly isSent: boolean;
}

/** Who is told when the workflow, or one of its updates, ends. */
export interface Callback {
  readonly requestId: string;
  readonly updateId?: string;
  readonly ms: number;
  readonly callback: Packed<common.ICallback>;
  readonly isDelivered?: boolean;
}

export interface RunParts {
  readonly activities: Parts<number, Activity>;
  readonly timers: Parts<string, Timer>;
  readonly children: Parts<number, Child>;
  readonly operations: Parts<number, NexusCall>;
  readonly updates: Parts<string, UpdateRecord>;
  readonly callbacks: Parts<number, Callback>;
  /** Events that came while a workflow task was running, in order. */
  readonly buffered: Parts<number, Packed<history.IHistoryEvent>>;
  /** The event that each request id made, or 0 while it is buffered. */
  readonly signalRequests: Parts<string, number>;
  readonly attachedRequests: Parts<string, number>;
  readonly fields: Parts<'memo' | 'searchAttributes', Packed<common.IMemo>>;
}

export function emptyParts(): RunParts {
  return {
    activities: new Parts(),
    timers: new Parts(),
    children: new Parts(),
    operations: new Parts(),
    updates: new Parts(),
    callbacks: new Parts(),
    buffered: new Parts(),
    signalRequests: new Parts(),
    attachedRequests: new Parts(),
    fields: new Parts(),
  };
}

export interface RunState {
  head: RunHead;
  readonly parts: RunParts;
  readonly waitingUpdates: Parts<string, WaitingUpdate>;
}

/** The time on the run's own clock, when the engine's says `wallMs`. */
export function ownTimeMs({ skipping }: Pick<RunHead, 'skipping'>, wallMs: number): number {
  return wallMs + (skipping?.skippedMs ?? 0);
}

export function isOpen(head: RunHead): boolean {
  return head.closeMs === undefined;
}

export function addressOf({ workflowId, runId }: RunAddress): RunAddress {
  return { workflowId, runId };
}

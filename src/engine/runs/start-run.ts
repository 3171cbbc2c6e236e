import type { Context } from '../context.js';
import { terminate } from '../execution/lifecycle/close.js';
import type { Effect } from '../execution/effects.js';
import { cronWaitMs } from '../execution/lifecycle/start-options.js';
import { begin, newHead } from '../execution/lifecycle/start.js';
import type { EventExtras, Started } from '../execution/events.js';
import { isOpen } from '../execution/state.js';
import type { Transition } from '../execution/transition.js';
import { toAny } from '../protocol/codec.js';
import { ConflictPolicy, Initiator, ReusePolicy, Status } from '../protocol/enums.js';
import { alreadyExists, type ServiceError } from '../protocol/errors.js';
import { jsonPayload } from '../protocol/payloads.js';
import { type enums, errordetails } from '../protocol/proto.js';
import { duration, durationMs, timestamp } from '../protocol/scalars.js';
import type { Namespace } from '../storage/namespaces.js';
import type { Run } from '../storage/run-rows.js';
import { worldOf } from './world.js';

/** A start whose options have been checked. */
export interface StartPlan {
  readonly namespace: Namespace;
  readonly requestId: string;
  readonly reusePolicy: enums.WorkflowIdReusePolicy;
  readonly conflictPolicy: enums.WorkflowIdConflictPolicy;
  readonly delayMs: number;
  /** What the starter decides of the first event. */
  readonly started: Started & { workflowId: string };
  readonly extras?: EventExtras;
}

const FAILED_STATUSES: enums.WorkflowExecutionStatus[] = [
  Status.FAILED,
  Status.CANCELED,
  Status.TERMINATED,
  Status.TIMED_OUT,
];

function alreadyStarted({ head }: Run, state: string, rule = ''): ServiceError {
  const { workflowId, runId, startRequestId, firstRunId: firstExecutionRunId } = head;
  return alreadyExists(
    `Workflow execution ${state}. WorkflowId: ${workflowId}, RunId: ${runId}.${rule && ` Workflow Id reuse policy: ${rule}.`}`,
    toAny(errordetails.WorkflowExecutionAlreadyStartedFailure, { startRequestId, runId, firstExecutionRunId }),
  );
}

export function hasSeenStart(run: Run, requestId: string): boolean {
  return run.head.startRequestId === requestId || run.parts.attachedRequests.has(requestId);
}

/** Whether the plan's policies let it use `current` instead of a new run. Throws if they allow neither. */
export function usesExisting(current: Run, { conflictPolicy, reusePolicy }: StartPlan): boolean {
  if (isOpen(current.head)) {
    if (conflictPolicy === ConflictPolicy.FAIL) throw alreadyStarted(current, 'is already running');
    return conflictPolicy === ConflictPolicy.USE_EXISTING;
  }
  if (reusePolicy === ReusePolicy.REJECT_DUPLICATE) {
    throw alreadyStarted(current, 'already finished', 'reject duplicate workflow Id');
  }
  if (reusePolicy === ReusePolicy.ALLOW_DUPLICATE_FAILED_ONLY && !FAILED_STATUSES.includes(current.head.status)) {
    throw alreadyStarted(current, 'already finished successfully', 'allow duplicate workflow Id if last run failed');
  }
  return false;
}

/** Starts a workflow's first run, in place of `current`. `andThen` adds to its first transition. */
export function startRun<Result>(
  context: Context,
  plan: StartPlan,
  current: Run | undefined,
  andThen: (t: Transition) => Result,
): { run: Run; result: Result } {
  const { runs, clock } = context;
  const { namespace, started: given } = plan;
  const runId = runs.newRunId();
  const wallMs = clock.nowMs();
  const nowMs = wallMs + durationMs(given.timeSkippingStatePropagation?.initialSkippedDuration);
  const delayMs = given.cronSchedule
    ? cronWaitMs(worldOf(context, namespace), given.cronSchedule, nowMs, nowMs)
    : plan.delayMs;
  const timeoutMs = durationMs(given.workflowExecutionTimeout);
  const started = Object.assign({}, given, {
    attempt: 1,
    originalExecutionRunId: runId,
    firstExecutionRunId: runId,
    initiator: given.cronSchedule ? Initiator.CRON_SCHEDULE : undefined,
    firstWorkflowTaskBackoff: duration(delayMs),
    workflowExecutionExpirationTime: timeoutMs ? timestamp(nowMs + delayMs + timeoutMs) : undefined,
  });
  const head = newHead({ namespace: namespace.key, runId, startRequestId: plan.requestId }, started, wallMs);
  // The new run comes first, so that a refusal of it leaves the old one alone.
  const created = runs.create(head, (t) => {
    begin(t, started, plan.extras);
    return andThen(t);
  });
  if (current && isOpen(current.head)) {
    const details = { payloads: [jsonPayload(`terminated by new runID: ${runId}`)] };
    runs.change(current, (t) =>
      terminate(t, { reason: 'TerminateIfRunning WorkflowIdReusePolicy', details, identity: 'history-service' }),
    );
  }
  return created;
}

export function startNextRun(
  { runs, clock }: Context,
  previous: Run,
  { changes, extras }: Effect & { type: 'startNextRun' },
): void {
  const first = runs.histories.event(previous.key, 1);
  const started = { ...first.workflowExecutionStartedEventAttributes, ...changes };
  const { namespace, startRequestId, nextRunId } = previous.head;
  const head = newHead({ namespace, runId: nextRunId!, startRequestId }, started, clock.nowMs());
  runs.create(head, (t) =>
    begin(t, started, { userMetadata: extras ? extras.userMetadata : first.userMetadata, links: first.links }),
  );
}

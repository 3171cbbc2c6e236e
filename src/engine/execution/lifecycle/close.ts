// Every way in which a run ends, and the run that follows it by continue-as-new, retry or cron.
import { checkedDurationMs } from '../../protocol/checks.js';
import { Initiator, RetryState, Status, TaskFailedCause, TimeoutType } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import type { command, enums, failure } from '../../protocol/proto.js';
import { duration, durationMs, timestamp } from '../../protocol/scalars.js';
import { awaitsWorker } from '../activities/attempts.js';
import { workflowCallbacks } from '../nexus/callbacks.js';
import { checkCommandBlob, failingTaskWith, type CommandScope } from '../workflow-tasks/command-scope.js';
import { BadCommand, boundedFailure, timeoutFailure } from '../failures.js';
import { takeBuffer } from '../incoming.js';
import { inheritedResetPoints } from './reset-points.js';
import { decideRetry } from '../retry.js';
import { requireOpen } from '../messages/signals.js';
import { cronWaitMs, startOptions } from './start-options.js';
import type { Attributes, EventExtras, HistoryEvent, Started } from '../events.js';
import { skippingForNextRun } from '../time/time-skipping.js';
import type { Transition } from '../transition.js';
import { abortUpdates } from '../messages/updates.js';
import { inheritedVersioning } from '../versioning/inheritance.js';
import { dropTask, interruptTask } from '../workflow-tasks/workflow-tasks.js';

export function completeWorkflow(
  scope: CommandScope,
  { result }: command.ICompleteWorkflowExecutionCommandAttributes,
): void {
  const { t, completedId, extras } = scope;
  // Temporal gives this cause, odd as it is.
  const badCause = TaskFailedCause.BAD_SCHEDULE_ACTIVITY_ATTRIBUTES;
  checkCommandBlob({ ...scope, badCause }, result, 'CompleteWorkflowExecutionCommandAttributes.Result');
  const newExecutionRunId = nextCronRun(t, { lastCompletionResult: result, continuedFailure: null });
  const attributes = { result, workflowTaskCompletedEventId: completedId, newExecutionRunId };
  close(t, Status.COMPLETED, t.append('WorkflowExecutionCompleted', attributes, extras));
}

export function failWorkflow(scope: CommandScope, { failure }: command.IFailWorkflowExecutionCommandAttributes): void {
  const { t, completedId, extras } = scope;
  if (!failure) throw invalidArgument('Failure is not set on FailWorkflowExecutionCommand.');
  if (boundedFailure(failure, t.settings.maxBlobBytes) !== failure) {
    throw new BadCommand(scope.badCause, 'FailWorkflowExecutionCommandAttributes.Failure exceeds size limit.', true);
  }
  const attributes = { failure, workflowTaskCompletedEventId: completedId, ...nextAfterFailure(t, failure) };
  close(t, Status.FAILED, t.append('WorkflowExecutionFailed', attributes, extras));
}

export function cancelWorkflow(
  scope: CommandScope,
  { details }: command.ICancelWorkflowExecutionCommandAttributes,
): void {
  const { t, completedId, extras } = scope;
  const attributes = { details, workflowTaskCompletedEventId: completedId };
  close(t, Status.CANCELED, t.append('WorkflowExecutionCanceled', attributes, extras));
}

export function continueAsNew(
  scope: CommandScope,
  asked: command.IContinueAsNewWorkflowExecutionCommandAttributes,
): void {
  const { t, completedId, extras } = scope;
  const { head } = t;
  failingTaskWith(TaskFailedCause.BAD_SEARCH_ATTRIBUTES, () => t.world.checkSearchAttributes(asked.searchAttributes));
  checkCommandBlob(scope, asked.input, 'ContinueAsNewWorkflowExecutionCommandAttributes.Input');
  const given = {
    ...asked,
    workflowType: { name: asked.workflowType?.name || head.type },
    workflowExecutionTimeout: head.executionTimeoutMs ? duration(head.executionTimeoutMs) : undefined,
    workflowRunTimeout: duration(durationMs(asked.workflowRunTimeout) || head.runTimeoutMs),
    workflowTaskTimeout: duration(durationMs(asked.workflowTaskTimeout) || head.taskTimeoutMs),
  };
  const options = { ...startOptions(t.world, given, head.taskQueue), priority: head.priority };
  const { initiator, failure, lastCompletionResult, inheritBuildId, initialVersioningBehavior } = asked;
  const delayMs = spaced(t, checkedDurationMs(asked.backoffStartInterval, 'BackoffStartInterval'));
  const changes = {
    ...options,
    ...inheritedVersioning(t.world.routing, head, {
      relation: 'continuation',
      taskQueue: options.taskQueue?.name,
      inheritBuildId,
      initialVersioningBehavior,
    }),
    initiator: initiator || Initiator.WORKFLOW,
    continuedFailure: failure,
    lastCompletionResult,
    attempt: 1,
  };
  const attributes = {
    ...options,
    newExecutionRunId: startNextRun(t, delayMs, changes, extras),
    workflowTaskCompletedEventId: completedId,
    backoffStartInterval: asked.backoffStartInterval,
    initiator,
    failure,
    lastCompletionResult,
    inheritBuildId,
    initialVersioningBehavior,
  };
  close(t, Status.CONTINUED_AS_NEW, t.append('WorkflowExecutionContinuedAsNew', attributes, extras));
}

export function terminate(
  t: Transition,
  attributes: Attributes<'WorkflowExecutionTerminated'>,
  extras?: EventExtras,
): void {
  requireOpen(t.head);
  interruptTask(t);
  close(t, Status.TERMINATED, t.append('WorkflowExecutionTerminated', attributes, extras));
}

export function timeOutWorkflow(t: Transition): void {
  interruptTask(t);
  const isOver = (t.head.executionExpiryMs ?? Infinity) <= t.nowMs;
  const cause = timeoutFailure('workflow timeout', TimeoutType.START_TO_CLOSE);
  const attributes = isOver ? { retryState: RetryState.TIMEOUT } : nextAfterFailure(t, cause);
  close(t, Status.TIMED_OUT, t.append('WorkflowExecutionTimedOut', attributes));
}

function nextAfterFailure(t: Transition, cause: failure.IFailure): Attributes<'WorkflowExecutionTimedOut'> {
  const { retry, attempt, executionExpiryMs = Infinity } = t.head;
  const { state: retryState, delayMs } = retry
    ? decideRetry(retry, attempt, cause, executionExpiryMs - t.nowMs)
    : { state: RetryState.RETRY_POLICY_NOT_SET, delayMs: 0 };
  const newExecutionRunId =
    retryState === RetryState.IN_PROGRESS
      ? startNextRun(t, spaced(t, delayMs), {
          ...inheritedVersioning(t.world.routing, t.head, { relation: 'retry' }),
          initiator: Initiator.RETRY,
          attempt: attempt + 1,
          continuedFailure: cause,
        })
      : nextCronRun(t, { continuedFailure: cause });
  return { retryState, newExecutionRunId };
}

function nextCronRun(t: Transition, changes: Started): string | undefined {
  const { cron, executionMs } = t.head;
  if (!cron) return undefined;
  const delayMs = spaced(t, cronWaitMs(t.world, cron, executionMs, t.nowMs));
  const versioning = inheritedVersioning(t.world.routing, t.head, { relation: 'cron' });
  return startNextRun(t, delayMs, { ...changes, ...versioning, initiator: Initiator.CRON_SCHEDULE, attempt: 1 });
}

/** Keeps a workflow that ends at once from spinning. */
function spaced(t: Transition, delayMs: number): number {
  const livedMs = Math.max(t.nowMs - t.head.executionMs, 0);
  return Math.max(delayMs, t.settings.minRunSpacingMs - livedMs);
}

function startNextRun(t: Transition, delayMs: number, own: Started, extras?: EventExtras): string {
  const { head } = t;
  head.nextRunId = t.world.newRunId();
  const changes = {
    ...own,
    ...skippingForNextRun(head),
    identity: '',
    eagerExecutionAccepted: false,
    continuedExecutionRunId: head.runId,
    originalExecutionRunId: head.nextRunId,
    firstWorkflowTaskBackoff: delayMs ? duration(delayMs) : undefined,
    workflowExecutionExpirationTime: timestamp(head.executionExpiryMs),
    prevAutoResetPoints: inheritedResetPoints(t),
    completionCallbacks: workflowCallbacks(t.parts),
    priority: head.priority,
  };
  t.effects.push({ type: 'startNextRun', changes, extras });
  return head.nextRunId;
}

function close(t: Transition, status: enums.WorkflowExecutionStatus, event: HistoryEvent): void {
  const { head, parts } = t;
  head.status = status;
  head.closeMs = t.nowMs;
  dropTask(t);
  takeBuffer(t);
  for (const [item, activity] of parts.activities.entries()) {
    if (awaitsWorker(activity)) t.effects.push({ type: 'withdraw', kind: 'activity', item });
  }
  for (const [item] of parts.operations.entries()) t.effects.push({ type: 'withdraw', kind: 'nexus', item });
  abortUpdates(t);
  t.needsListing = true;
  t.effects.push({ type: 'closed', event });
}

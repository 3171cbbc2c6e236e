// A workflow task's life, apart from its completion: scheduled, started, failed, timed out.
import { QueueKind, TaskFailedCause, TimeoutType } from '../../protocol/enums.js';
import { invariant, notFound } from '../../protocol/errors.js';
import { enums } from '../../protocol/proto.js';
import { long } from '../../protocol/scalars.js';
import type { Attributes } from '../events.js';
import { flushBuffer } from '../incoming.js';
import { isOpen, type RunHead, type WorkflowTask } from '../state.js';
import { recordSpeculativeTask, recordTask, startedEvent } from './task-events.js';
import type { Transition } from '../transition.js';
import { clearTaskProblem, reportTaskProblem } from './task-problems.js';
import { enterVersion } from '../versioning/versioning.js';

const SPECULATIVE_WAIT_MS = 5000;
const ATTEMPTS_WITHOUT_BACKOFF = 3;
const FIRST_BACKOFF_MS = 5000;
const MAX_BACKOFF_MS = 10 * 60_000;

export type StartedTask = WorkflowTask & Required<Pick<WorkflowTask, 'started'>>;

/** What a worker's token says of the task that it holds. */
export interface TaskClaim {
  readonly scheduledId: number;
  readonly startedId: number;
  readonly attempt: number;
  readonly startedMs: number;
}

export function claimedTask(head: RunHead, claim: TaskClaim): StartedTask {
  const { task } = head;
  const isSame =
    task?.scheduledId === claim.scheduledId &&
    task.attempt === claim.attempt &&
    task.started?.id === claim.startedId &&
    task.started.ms === claim.startedMs;
  if (!isOpen(head) || !isSame) throw notFound('Workflow task not found.');
  return task as StartedTask;
}

export function canScheduleTask(head: RunHead): boolean {
  return isOpen(head) && !head.task && !head.pause && !head.isDelayed;
}

export function scheduleTask(t: Transition, { isSpeculative = false, firstScheduledMs = t.nowMs } = {}): void {
  const { head, nowMs } = t;
  const { sticky, taskAttempt: attempt } = head;
  const form = attempt > 1 ? 'transient' : isSpeculative ? 'speculative' : 'recorded';
  const waitMs = sticky ? sticky.timeoutMs : form === 'speculative' ? SPECULATIVE_WAIT_MS : 0;
  const retries = attempt - ATTEMPTS_WITHOUT_BACKOFF;
  head.task = {
    scheduledId: head.nextEventId,
    scheduledMs: nowMs,
    firstScheduledMs,
    queue: sticky
      ? { name: sticky.queue, kind: QueueKind.STICKY, normalName: head.taskQueue }
      : { name: head.taskQueue, kind: QueueKind.NORMAL },
    attempt,
    timeoutMs: head.taskTimeoutMs + (retries > 0 ? Math.min(FIRST_BACKOFF_MS * 2 ** (retries - 1), MAX_BACKOFF_MS) : 0),
    mustStartByMs: waitMs > 0 ? nowMs + waitMs : undefined,
    form: 'transient',
    started: undefined,
  };
  if (form === 'recorded') recordTask(t);
  else head.task = { ...head.task, form };
  t.effects.push({ type: 'dispatch', kind: 'workflow', item: 0 });
}

/** `version` is the worker's, and is absent when the engine itself starts the task. */
export function startTask(t: Transition, identity: string, requestId: string, version?: string): StartedTask {
  const { head } = t;
  invariant(head.task && !head.task.started, 'only a scheduled workflow task can start');
  if (head.task.form === 'transient' && head.task.scheduledId !== head.nextEventId) {
    // New events may be just what the workflow was missing, so this is a first attempt again.
    head.taskAttempt = 1;
    head.task = { ...head.task, scheduledId: head.nextEventId, attempt: 1, timeoutMs: head.taskTimeoutMs };
    recordTask(t);
  }
  const hasNewerVersion = version !== undefined && enterVersion(t, version);
  const isRecorded = head.task.form === 'recorded';
  const started = {
    id: isRecorded ? head.nextEventId : head.task.scheduledId + 1,
    ms: t.nowMs,
    identity,
    requestId,
    historyBytes: head.historyBytes,
    continueReasons: continueReasons(t),
    ...(version && { version, hasNewerVersion, redirects: head.versioning?.redirects }),
  };
  const task = (head.task = { ...head.task, started, mustStartByMs: undefined });
  if (isRecorded) t.adopt(startedEvent(task, started));
  return task;
}

function continueReasons({ head, parts, waitingUpdates, settings }: Transition): enums.SuggestContinueAsNewReason[] {
  const Reason = enums.SuggestContinueAsNewReason;
  const reasons = [];
  if (head.historyBytes >= settings.suggestContinueBytes) {
    reasons.push(Reason.SUGGEST_CONTINUE_AS_NEW_REASON_HISTORY_SIZE_TOO_LARGE);
  }
  if (head.nextEventId >= settings.suggestContinueEvents) {
    reasons.push(Reason.SUGGEST_CONTINUE_AS_NEW_REASON_TOO_MANY_HISTORY_EVENTS);
  }
  const manyUpdates = Math.ceil(settings.maxUpdates * settings.suggestContinueUpdateShare);
  if (manyUpdates > 0 && parts.updates.size + waitingUpdates.size >= manyUpdates) {
    reasons.push(Reason.SUGGEST_CONTINUE_AS_NEW_REASON_TOO_MANY_UPDATES);
  }
  return reasons;
}

/** Ends the current task without a result. The transition's end schedules the next attempt. */
export function failTask(t: Transition, attributes: Attributes<'WorkflowTaskFailed'>): void {
  recordSpeculativeTask(t);
  const task = t.head.task!;
  if (task.form === 'recorded') t.append('WorkflowTaskFailed', { ...eventIds(task), ...attributes });
  abandonTask(t, true);
  reportTaskProblem(t, { failed: attributes.cause ?? TaskFailedCause.UNSPECIFIED });
}

/** Makes room for an event that cannot wait in the buffer. */
export function interruptTask(t: Transition): void {
  if (!t.head.task?.started) return;
  failTask(t, { cause: TaskFailedCause.FORCE_CLOSE_COMMAND, identity: 'history-service' });
}

export function timeOutTask(t: Transition): void {
  recordSpeculativeTask(t);
  const task = t.head.task!;
  const timeoutType = task.started ? TimeoutType.START_TO_CLOSE : TimeoutType.SCHEDULE_TO_START;
  if (task.form === 'recorded') t.append('WorkflowTaskTimedOut', { ...eventIds(task), timeoutType });
  abandonTask(t, Boolean(task.started));
  reportTaskProblem(t, { timedOut: timeoutType });
}

export function eventIds(
  task: WorkflowTask,
): Pick<Attributes<'WorkflowTaskFailed'>, 'scheduledEventId' | 'startedEventId'> {
  return { scheduledEventId: long(task.scheduledId), startedEventId: long(task.started?.id ?? 0) };
}

function abandonTask(t: Transition, countsAsAttempt: boolean): void {
  const { head } = t;
  // A sticky worker may only have had a stale cache, so its failure is not held against the workflow.
  if (countsAsAttempt && !head.sticky) head.taskAttempt++;
  if (t.parts.buffered.size > 0) head.taskAttempt = 1;
  head.sticky = undefined;
  dropTask(t);
  flushBuffer(t);
  t.needsTask = true;
}

export function dropTask(t: Transition): void {
  if (t.head.task && !t.head.task.started) t.effects.push({ type: 'withdraw', kind: 'workflow', item: 0 });
  t.head.task = undefined;
}

/** Ends the current task after its Completed event and its commands. */
export function finishTask(t: Transition, task: StartedTask): void {
  t.head.task = undefined;
  t.head.lastStartedId = task.started.id;
  t.head.triedToClose = undefined;
  clearTaskProblem(t);
  t.head.taskAttempt = 1;
}

export function taskDeadlineMs({ task }: RunHead): number {
  return task?.started ? task.started.ms + task.timeoutMs : (task?.mustStartByMs ?? Infinity);
}

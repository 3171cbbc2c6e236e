// A workflow task's Scheduled and Started events are made from its record, since workers may see them before the
// history has them, and must find the same on replay.
import { duration, long } from '../../protocol/scalars.js';
import { ruleStamp } from '../../versioning/version.js';
import { makeEvent, type HistoryEvent } from '../events.js';
import type { RunHead, WorkflowTask } from '../state.js';
import type { Transition } from '../transition.js';

function scheduledEvent(task: WorkflowTask): HistoryEvent {
  return makeEvent(task.scheduledId, task.scheduledMs, 'WorkflowTaskScheduled', {
    taskQueue: task.queue,
    startToCloseTimeout: duration(task.timeoutMs),
    attempt: task.attempt,
  });
}

export function startedEvent(task: WorkflowTask, started: NonNullable<WorkflowTask['started']>): HistoryEvent {
  return makeEvent(started.id, started.ms, 'WorkflowTaskStarted', {
    scheduledEventId: long(task.scheduledId),
    identity: started.identity,
    requestId: started.requestId,
    suggestContinueAsNew: started.continueReasons.length > 0,
    suggestContinueAsNewReasons: started.continueReasons,
    historySizeBytes: long(started.historyBytes),
    targetWorkerDeploymentVersionChanged: started.hasNewerVersion,
    workerVersion: ruleStamp(started.version),
    buildIdRedirectCounter: started.redirects ? long(started.redirects) : undefined,
  });
}

/** The events of the current task that follow the stored history without being part of it. */
export function unrecordedEvents({ task, nextEventId }: RunHead): HistoryEvent[] {
  if (!task || task.form === 'recorded' || task.scheduledId !== nextEventId) return [];
  return task.started ? [scheduledEvent(task), startedEvent(task, task.started)] : [scheduledEvent(task)];
}

export function recordTask(t: Transition): void {
  for (const event of unrecordedEvents(t.head)) t.adopt(event);
  if (t.head.task) t.head.isDelayed = undefined;
  t.head.task &&= { ...t.head.task, form: 'recorded' };
}

export function recordSpeculativeTask(t: Transition): void {
  if (t.head.task?.form === 'speculative') recordTask(t);
}

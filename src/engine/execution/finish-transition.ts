import { terminate } from './lifecycle/close.js';
import { isBufferFull } from './incoming.js';
import { isOpen } from './state.js';
import { skipIdleTime } from './time/time-skipping.js';
import type { Transition } from './transition.js';
import { canScheduleTask, interruptTask, scheduleTask } from './workflow-tasks/workflow-tasks.js';

/** Whatever the settings say, a run's event ids stay below this. */
export const MAX_EVENT_ID = 2 ** 20;

/** The last step of every transition: enforces the run's limits, and gives the workflow a task if it needs one. */
export function finishTransition(t: Transition, stateBytes: number): void {
  const { head, settings } = t;
  if (!isOpen(head)) return;
  const reason =
    (head.historyBytes > settings.maxHistoryBytes && 'Workflow history size exceeds limit.') ||
    (head.nextEventId > Math.min(settings.maxHistoryEvents, MAX_EVENT_ID / 2) &&
      'Workflow history count exceeds limit.') ||
    (stateBytes > settings.maxStateBytes && 'Workflow mutable state size exceeds limit.');
  if (reason) return terminate(t, { reason, identity: 'history-service' });
  if (t.parts.buffered.size > 0 && isBufferFull(t)) interruptTask(t);
  ensureTask(t);
  skipIdleTime(t);
}

export function ensureTask(t: Transition): void {
  const { head } = t;
  if (head.isDelayed) {
    // An update does not wait for the delay. The run begins only if its task leaves a trace.
    if (t.waitingUpdates.size > 0 && canScheduleTask({ ...head, isDelayed: false }))
      scheduleTask(t, { isSpeculative: true });
  } else if (canScheduleTask(head) && (t.needsTask || t.waitingUpdates.size > 0)) {
    // A run that is due has nothing to fall back to before its first task, so that one is never speculative.
    scheduleTask(t, { isSpeculative: !t.needsTask && head.lastStartedId > 0 });
  }
}

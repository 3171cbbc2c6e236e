// What happens to a run as time passes.
import { advanceActivity } from '../activities/activities.js';
import { attemptDeadlineMs } from '../activities/attempts.js';
import { timeOutWorkflow } from '../lifecycle/close.js';
import { callDeadlineMs } from '../nexus/calls.js';
import { advanceOperation } from '../nexus/operations.js';
import { isOpen, type RunHead, type RunState } from '../state.js';
import { fastForwardMs, moveClock } from './time-skipping.js';
import { fireTimer } from './timers.js';
import { recordSpeculativeTask } from '../workflow-tasks/task-events.js';
import type { Transition } from '../transition.js';
import { taskDeadlineMs, timeOutTask } from '../workflow-tasks/workflow-tasks.js';

function expiryMs(head: RunHead): number {
  return head.runExpiryMs ?? head.executionExpiryMs ?? Infinity;
}

function delayEndMs(head: RunHead): number {
  return head.isDelayed ? head.executionMs : Infinity;
}

/** When the run next needs `advance`, on the engine's clock. */
export function nextDeadlineMs({ head, parts }: RunState): number {
  if (!isOpen(head)) return Infinity;
  let ms = Math.min(expiryMs(head), delayEndMs(head), taskDeadlineMs(head), fastForwardMs(head));
  for (const timer of parts.timers.values()) ms = Math.min(ms, timer.dueMs);
  for (const activity of parts.activities.values()) ms = Math.min(ms, attemptDeadlineMs(activity));
  for (const operation of parts.operations.values()) ms = Math.min(ms, callDeadlineMs(operation));
  // Rounded up, so that no rounding of a sum can leave it just short of due.
  return Math.ceil(ms - (head.skipping?.skippedMs ?? 0));
}

/** Applies everything that has come due, earliest first. */
export function advance(t: Transition): void {
  const { head, parts, nowMs } = t;
  const due: [ms: number, apply: () => void][] = [];
  const add = (ms: number, apply: () => void): void => {
    if (ms <= nowMs) due.push([ms, apply]);
  };
  add(expiryMs(head), () => timeOutWorkflow(t));
  add(fastForwardMs(head), () => moveClock(t));
  add(taskDeadlineMs(head), () => timeOutTask(t));
  add(delayEndMs(head), () => {
    head.isDelayed = undefined;
    recordSpeculativeTask(t);
    t.needsTask = true;
  });
  const timers = [...parts.timers.values()].filter(({ dueMs }) => dueMs <= nowMs);
  for (const timer of timers.sort((a, b) => a.startedId - b.startedId)) add(timer.dueMs, () => fireTimer(t, timer));
  for (const activity of parts.activities.values())
    add(attemptDeadlineMs(activity), () => advanceActivity(t, activity));
  for (const operation of parts.operations.values())
    add(callDeadlineMs(operation), () => advanceOperation(t, operation));
  for (const [, apply] of due.sort(([a], [b]) => a - b)) if (isOpen(head)) apply();
}

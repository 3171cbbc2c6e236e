// A paused workflow goes on collecting events, but none of its tasks is handed to a worker.
import { Status, TaskFailedCause } from '../../protocol/enums.js';
import { failedPrecondition } from '../../protocol/errors.js';
import { awaitsWorker } from '../activities/attempts.js';
import type { Attributes } from '../events.js';
import { setKeywords } from '../memo-and-search-attributes.js';
import { note, receive } from '../incoming.js';
import { requireOpen } from '../messages/signals.js';
import type { Transition } from '../transition.js';
import { failTask } from '../workflow-tasks/workflow-tasks.js';

export function pauseWorkflow(t: Transition, attributes: Attributes<'WorkflowExecutionPaused'>): void {
  const { head } = t;
  requireOpen(head);
  if (head.pause) {
    if (attributes.requestId && head.pause.requestId === attributes.requestId) return;
    throw failedPrecondition('workflow is already paused.');
  }
  if (head.task && !head.task.started) {
    const cause = TaskFailedCause.WORKFLOW_PAUSE_REQUESTED_BEFORE_TASK_STARTED;
    failTask(t, { cause, identity: 'history-service' });
    head.taskAttempt = 1;
  }
  note(t, 'WorkflowExecutionPaused', attributes, { workerMayIgnore: true });
  setPause(t, attributes);
}

export function unpauseWorkflow(t: Transition, attributes: Attributes<'WorkflowExecutionUnpaused'>): void {
  requireOpen(t.head);
  if (!t.head.pause) throw failedPrecondition('workflow is not paused.');
  receive(t, 'WorkflowExecutionUnpaused', attributes, { workerMayIgnore: true });
  setPause(t, undefined);
}

export function setPause(t: Transition, paused: Attributes<'WorkflowExecutionPaused'> | undefined): void {
  t.head.status = paused ? Status.PAUSED : Status.RUNNING;
  t.head.pause = paused && {
    ms: t.nowMs,
    identity: paused.identity ?? '',
    reason: paused.reason ?? '',
    requestId: paused.requestId ?? '',
  };
  for (const [item, activity] of t.parts.activities.entries()) {
    if (awaitsWorker(activity)) t.effects.push({ type: paused ? 'withdraw' : 'dispatch', kind: 'activity', item });
  }
  listPauses(t);
}

/** Keeps the search attribute by which operators find what is paused. */
export function listPauses(t: Transition): void {
  const { pause, workflowId } = t.head;
  const entries = [...t.parts.activities.values()].flatMap((each) =>
    each.pause ? `property:activityType=${each.type}` : [],
  );
  if (pause) entries.unshift(`Workflow:${workflowId}`, ...(pause.reason ? [`Reason:${pause.reason}`] : []));
  setKeywords(t, 'TemporalPauseInfo', [...new Set(entries)]);
}

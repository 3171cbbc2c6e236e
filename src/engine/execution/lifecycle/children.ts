import { ParentClosePolicy, ReusePolicy, TaskFailedCause } from '../../protocol/enums.js';
import type { command, enums } from '../../protocol/proto.js';
import { duration, int, long } from '../../protocol/scalars.js';
import {
  checkCommandBlob,
  checkPending,
  commandId,
  failingTaskWith,
  targetNamespace,
  type CommandScope,
} from '../workflow-tasks/command-scope.js';
import type { Attributes, HistoryEvent } from '../events.js';
import { receive } from '../incoming.js';
import { startOptions } from './start-options.js';
import type { Child, RunAddress } from '../state.js';
import { skippingForChild } from '../time/time-skipping.js';
import type { Transition } from '../transition.js';

export function initiateChild(scope: CommandScope, asked: command.IStartChildWorkflowExecutionCommandAttributes): void {
  const { t, extras } = scope;
  failingTaskWith(TaskFailedCause.BAD_SEARCH_ATTRIBUTES, () => t.world.checkSearchAttributes(asked.searchAttributes));
  const options = startOptions(t.world, asked, t.head.taskQueue);
  const attributes = {
    ...options,
    workflowRunTimeout: options.workflowRunTimeout ?? duration(0),
    ...targetNamespace(t, asked.namespace),
    ...skippingForChild(t.head),
    workflowId: commandId(asked.workflowId, 'WorkflowId', 'StartChildWorkflowExecution'),
    parentClosePolicy: asked.parentClosePolicy || ParentClosePolicy.TERMINATE,
    workflowIdReusePolicy: asked.workflowIdReusePolicy || ReusePolicy.ALLOW_DUPLICATE,
    control: asked.control,
    inheritBuildId: asked.inheritBuildId,
    versioningOverride: asked.versioningOverride,
    workflowTaskCompletedEventId: scope.completedId,
  };
  checkCommandBlob(scope, asked.input, 'StartChildWorkflowExecutionCommandAttributes.Input');
  const cause = TaskFailedCause.PENDING_CHILD_WORKFLOWS_LIMIT_EXCEEDED;
  checkPending(t.parts.children.size, t.settings.maxPendingChildren, 'pending child workflow executions', cause);
  const child = childOf(t.append('StartChildWorkflowExecutionInitiated', attributes, extras));
  t.parts.children.set(child.initiatedId, child);
  t.effects.push({ type: 'startChild', eventId: child.initiatedId, attributes, extras });
}

export function childOf(event: HistoryEvent): Child {
  const attributes = event.startChildWorkflowExecutionInitiatedEventAttributes!;
  return {
    initiatedId: int(event.eventId),
    namespace: attributes.namespace!,
    namespaceId: attributes.namespaceId!,
    workflowId: attributes.workflowId!,
    type: attributes.workflowType!.name!,
    closePolicy: attributes.parentClosePolicy!,
  };
}

function naming(
  child: Child,
): Pick<
  Attributes<'ChildWorkflowExecutionStarted'>,
  'namespace' | 'namespaceId' | 'initiatedEventId' | 'workflowType'
> {
  const { namespace, namespaceId } = child;
  return { namespace, namespaceId, initiatedEventId: long(child.initiatedId), workflowType: { name: child.type } };
}

export function childStarted(
  t: Transition,
  child: Child,
  runId: string,
  { header }: Attributes<'StartChildWorkflowExecutionInitiated'>,
): void {
  const workflowExecution = { workflowId: child.workflowId, runId };
  const startedId = receive(t, 'ChildWorkflowExecutionStarted', { ...naming(child), workflowExecution, header });
  t.parts.children.set(child.initiatedId, { ...child, runId, startedId });
}

export function childRefused(
  t: Transition,
  child: Child,
  cause: enums.StartChildWorkflowExecutionFailedCause,
  control?: string | null,
): void {
  receive(t, 'StartChildWorkflowExecutionFailed', { ...naming(child), workflowId: child.workflowId, cause, control });
  t.parts.children.delete(child.initiatedId);
}

/** `end` is the closing event of the last run in the child's chain. */
export function childEnded(t: Transition, child: Child, workflowExecution: RunAddress, end: HistoryEvent): void {
  const shared = { ...naming(child), workflowExecution, startedEventId: long(child.startedId ?? 0) };
  const completed = end.workflowExecutionCompletedEventAttributes;
  const failed = end.workflowExecutionFailedEventAttributes;
  const canceled = end.workflowExecutionCanceledEventAttributes;
  const timedOut = end.workflowExecutionTimedOutEventAttributes;
  if (completed) receive(t, 'ChildWorkflowExecutionCompleted', { ...shared, result: completed.result });
  else if (failed)
    receive(t, 'ChildWorkflowExecutionFailed', { ...shared, failure: failed.failure, retryState: failed.retryState });
  else if (canceled) receive(t, 'ChildWorkflowExecutionCanceled', { ...shared, details: canceled.details });
  else if (timedOut) receive(t, 'ChildWorkflowExecutionTimedOut', { ...shared, retryState: timedOut.retryState });
  else receive(t, 'ChildWorkflowExecutionTerminated', shared);
  t.parts.children.delete(child.initiatedId);
}

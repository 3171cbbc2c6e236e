// What one run does to another: children, parents, and signals and cancellations between workflows.
import type { Context } from '../context.js';
import { childEnded, childRefused, childStarted } from '../execution/lifecycle/children.js';
import { terminate } from '../execution/lifecycle/close.js';
import type { Effect } from '../execution/effects.js';
import type { Attributes, HistoryEvent } from '../execution/events.js';
import { receive } from '../execution/incoming.js';
import { hasRoomForSignal, recordSignal, requestCancel } from '../execution/messages/signals.js';
import { addressOf, type Child, isOpen } from '../execution/state.js';
import { checkedPriority } from '../protocol/checks.js';
import { ConflictPolicy, ParentClosePolicy, ReusePolicy } from '../protocol/enums.js';
import { Code, hasCode } from '../protocol/errors.js';
import { enums } from '../protocol/proto.js';
import { long } from '../protocol/scalars.js';
import type { Run } from '../storage/run-rows.js';
import { afterResets, namespaceName } from './lookup.js';
import { childVersioning } from './routing.js';
import { startRun, usesExisting, type StartPlan } from './start-run.js';

const identity = 'history-service';
/** The identity on the termination of a run that a reset replaces. Such a run's children live on under the new run. */
export const RESETTER = 'history-resetter';

const ChildCause = enums.StartChildWorkflowExecutionFailedCause;
const SignalCause = enums.SignalExternalWorkflowExecutionFailedCause;
const CancelCause = enums.CancelExternalWorkflowExecutionFailedCause;

export function startChild(context: Context, parent: Run, effect: Effect & { type: 'startChild' }): void {
  const { runs, namespaces } = context;
  const { eventId, attributes: asked, extras } = effect;
  const child = parent.parts.children.get(eventId);
  if (!child || !isOpen(parent.head)) return;
  const refuse = (cause: enums.StartChildWorkflowExecutionFailedCause): void =>
    runs.change(parent, (t) => childRefused(t, child, cause, asked.control));
  const namespace = namespaces.find(child.namespace);
  if (!namespace) return refuse(ChildCause.START_CHILD_WORKFLOW_EXECUTION_FAILED_CAUSE_NAMESPACE_NOT_FOUND);

  const { head } = parent;
  const versioning = childVersioning(context, head, namespace.key, asked);
  if (!versioning) return refuse(ChildCause.START_CHILD_WORKFLOW_EXECUTION_FAILED_CAUSE_INVALID_VERSIONING_OVERRIDE);
  const home = namespaces.byKey(head.namespace)!;
  const replaces = asked.workflowIdReusePolicy === ReusePolicy.TERMINATE_IF_RUNNING;
  const plan: StartPlan = {
    namespace,
    requestId: context.newId(),
    reusePolicy: asked.workflowIdReusePolicy!,
    conflictPolicy:
      replaces && child.workflowId !== head.workflowId ? ConflictPolicy.TERMINATE_EXISTING : ConflictPolicy.FAIL,
    delayMs: 0,
    extras: { userMetadata: extras.userMetadata },
    // The encoder takes from these the fields that the two events share.
    started: {
      ...asked,
      ...versioning,
      workflowId: child.workflowId,
      priority: checkedPriority(asked.priority, head.priority),
      parentWorkflowNamespace: home.name,
      parentWorkflowNamespaceId: home.id,
      parentWorkflowExecution: addressOf(head),
      parentInitiatedEventId: long(eventId),
      rootWorkflowExecution: head.root ?? addressOf(head),
    },
  };
  const current = runs.find(namespace.key, child.workflowId);
  try {
    if (current) usesExisting(current, plan);
  } catch (error) {
    if (!hasCode(error, Code.ALREADY_EXISTS)) throw error;
    return refuse(ChildCause.START_CHILD_WORKFLOW_EXECUTION_FAILED_CAUSE_WORKFLOW_ALREADY_EXISTS);
  }
  const { run } = startRun(context, plan, current, () => {});
  runs.change(parent, (t) => childStarted(t, child, run.head.runId, asked));
}

export function closeRelatives(context: Context, run: Run, event: HistoryEvent): void {
  if (event.workflowExecutionTerminatedEventAttributes?.identity === RESETTER) return;
  if (!run.head.nextRunId) tellParent(context, run, event);
  const { runs, namespaces } = context;
  for (const { namespace, workflowId, runId, closePolicy } of run.parts.children.values()) {
    if (closePolicy === ParentClosePolicy.ABANDON) continue;
    const child = runs.find(namespaces.find(namespace)?.key ?? 0, workflowId);
    if (!child || child.head.firstRunId !== runId || !isOpen(child.head)) continue;
    runs.change(child, (t) =>
      closePolicy === ParentClosePolicy.TERMINATE
        ? terminate(t, { reason: 'by parent close policy', identity })
        : requestCancel(t, { identity, externalWorkflowExecution: addressOf(run.head) }),
    );
  }
}

function tellParent(context: Context, { head }: Run, event: HistoryEvent): void {
  if (!head.parent) return;
  const { namespace, workflowId, runId, eventId } = head.parent;
  const parent = afterResets(
    context,
    context.runs.find(context.namespaces.find(namespace)?.key ?? 0, workflowId, runId),
  );
  const child = parent?.parts.children.get(eventId);
  if (!parent || !isOpen(parent.head) || child?.runId !== head.firstRunId) return;
  context.runs.change(parent, (t) => childEnded(t, child, addressOf(head), event));
}

/** The last run of a child, through continue-as-new, retries and resets. Undefined if it is no longer stored. */
function lastRunOf(context: Context, { namespace, workflowId, runId }: Child): Run | undefined {
  const { runs, namespaces } = context;
  const key = namespaces.find(namespace)?.key ?? 0;
  const current = runs.find(key, workflowId);
  if (current?.head.firstRunId === runId) return current;
  let run = afterResets(context, runs.find(key, workflowId, runId));
  while (run?.head.nextRunId) run = afterResets(context, runs.find(key, workflowId, run.head.nextRunId));
  return run;
}

/** Tells a reset run of the children that ended while it had no open run to hear of it. They will not end again. */
export function tellOfEndedChildren(context: Context, parent: Run): void {
  const { runs } = context;
  for (const child of Array.from(parent.parts.children.values())) {
    const last = child.runId ? lastRunOf(context, child) : undefined;
    if (!child.runId || (last && isOpen(last.head))) continue;
    // A child that has been deleted counts as terminated.
    const end = last ? runs.histories.event(last.key, last.head.nextEventId - 1) : {};
    const address = last ? addressOf(last.head) : { workflowId: child.workflowId, runId: child.runId };
    runs.change(parent, (t) => childEnded(t, child, address, end));
  }
}

type Request = Attributes<
  'SignalExternalWorkflowExecutionInitiated' | 'RequestCancelExternalWorkflowExecutionInitiated'
>;

function targetOf({ runs, namespaces }: Context, sender: Run, request: Request): Run | undefined {
  const { workflowId, runId } = request.workflowExecution!;
  const target = runs.find(
    request.namespace ? (namespaces.find(request.namespace)?.key ?? 0) : sender.head.namespace,
    workflowId!,
    runId,
  );
  if (target === sender) return undefined;
  const parent = target?.head.parent;
  if (!request.childWorkflowOnly || parent?.runId === sender.head.runId) return target;
  // After a reset, a child still names the run that started it.
  return parent && sender.parts.children.get(parent.eventId)?.runId === target?.head.firstRunId ? target : undefined;
}

function answerTo(
  context: Context,
  sender: Run,
  eventId: number,
  { namespace, namespaceId, workflowExecution, control }: Request,
): Attributes<'ExternalWorkflowExecutionSignaled'> {
  return {
    initiatedEventId: long(eventId),
    namespace: namespace || namespaceName(context, sender),
    namespaceId,
    workflowExecution,
    control,
  };
}

export function signalExternal(
  context: Context,
  sender: Run,
  { eventId, attributes }: Effect & { type: 'signalExternal' },
): void {
  const { runs, settings } = context;
  if (!isOpen(sender.head)) return;
  const target = targetOf(context, sender, attributes);
  const answer = answerTo(context, sender, eventId, attributes);
  const refuse = (cause: enums.SignalExternalWorkflowExecutionFailedCause): void =>
    void runs.change(sender, (t) => receive(t, 'SignalExternalWorkflowExecutionFailed', { ...answer, cause }));
  if (!target || !isOpen(target.head)) {
    return refuse(SignalCause.SIGNAL_EXTERNAL_WORKFLOW_EXECUTION_FAILED_CAUSE_EXTERNAL_WORKFLOW_EXECUTION_NOT_FOUND);
  }
  if (!hasRoomForSignal({ head: target.head, settings })) {
    return refuse(SignalCause.SIGNAL_EXTERNAL_WORKFLOW_EXECUTION_FAILED_CAUSE_SIGNAL_COUNT_LIMIT_EXCEEDED);
  }
  const { signalName, input, header } = attributes;
  const externalWorkflowExecution = addressOf(sender.head);
  runs.change(target, (t) => recordSignal(t, { signalName, input, header, identity, externalWorkflowExecution }));
  runs.change(sender, (t) => receive(t, 'ExternalWorkflowExecutionSignaled', answer));
}

export function cancelExternal(
  context: Context,
  sender: Run,
  { eventId, attributes }: Effect & { type: 'cancelExternal' },
): void {
  const { runs } = context;
  if (!isOpen(sender.head)) return;
  const target = targetOf(context, sender, attributes);
  const answer = answerTo(context, sender, eventId, attributes);
  if (target) {
    const from = { externalWorkflowExecution: addressOf(sender.head), externalInitiatedEventId: long(eventId) };
    runs.change(target, (t) => requestCancel(t, { ...from, cause: attributes.reason, identity }));
    runs.change(sender, (t) => receive(t, 'ExternalWorkflowExecutionCancelRequested', answer));
  } else {
    const cause = CancelCause.CANCEL_EXTERNAL_WORKFLOW_EXECUTION_FAILED_CAUSE_EXTERNAL_WORKFLOW_EXECUTION_NOT_FOUND;
    runs.change(sender, (t) => receive(t, 'RequestCancelExternalWorkflowExecutionFailed', { ...answer, cause }));
  }
}

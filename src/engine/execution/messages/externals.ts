// Signals and cancellations that a workflow sends to another. They are delivered in the transaction that records them.
import { optionalRunId } from '../../protocol/checks.js';
import { TaskFailedCause } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import type { command } from '../../protocol/proto.js';
import { int } from '../../protocol/scalars.js';
import {
  checkCommandBlob,
  checkPending,
  commandId,
  targetNamespace,
  type CommandScope,
} from '../workflow-tasks/command-scope.js';
import type { Effect } from '../effects.js';

function countEffects({ t }: CommandScope, type: Effect['type']): number {
  return t.effects.reduce((count, effect) => count + Number(effect.type === type), 0);
}

export function signalExternal(
  scope: CommandScope,
  asked: command.ISignalExternalWorkflowExecutionCommandAttributes,
): void {
  const { t } = scope;
  const { input, header, control, childWorkflowOnly, execution } = asked;
  const attributes = {
    ...targetNamespace(t, asked.namespace),
    namespace: asked.namespace,
    workflowExecution: {
      workflowId: commandId(execution?.workflowId, 'WorkflowId', 'SignalExternalWorkflowExecution'),
      runId: optionalRunId(execution?.runId),
    },
    signalName: commandId(asked.signalName, 'SignalName', 'SignalExternalWorkflowExecution'),
    input,
    header,
    control,
    childWorkflowOnly,
    workflowTaskCompletedEventId: scope.completedId,
  };
  const cause = TaskFailedCause.PENDING_SIGNALS_LIMIT_EXCEEDED;
  checkPending(
    countEffects(scope, 'signalExternal'),
    t.settings.maxPendingSignals,
    'pending signals to external workflows',
    cause,
  );
  checkCommandBlob(scope, input, 'SignalExternalWorkflowExecutionCommandAttributes.Input');
  const event = t.append('SignalExternalWorkflowExecutionInitiated', attributes, scope.extras);
  t.effects.push({ type: 'signalExternal', eventId: int(event.eventId), attributes });
}

export function cancelExternal(
  scope: CommandScope,
  asked: command.IRequestCancelExternalWorkflowExecutionCommandAttributes,
): void {
  const { t } = scope;
  const { control, childWorkflowOnly, reason } = asked;
  const workflowId = commandId(asked.workflowId, 'WorkflowId', 'RequestCancelExternalWorkflowExecution');
  if (t.effects.some((effect) => effect.type === 'startChild' && effect.attributes.workflowId === workflowId)) {
    throw invalidArgument(
      `Start and RequestCancel for child workflow is not allowed in same workflow task. WorkflowId=${workflowId}`,
    );
  }
  const attributes = {
    ...targetNamespace(t, asked.namespace),
    namespace: asked.namespace,
    workflowExecution: { workflowId, runId: optionalRunId(asked.runId) },
    control,
    childWorkflowOnly,
    reason,
    workflowTaskCompletedEventId: scope.completedId,
  };
  const cause = TaskFailedCause.PENDING_REQUEST_CANCEL_LIMIT_EXCEEDED;
  checkPending(
    countEffects(scope, 'cancelExternal'),
    t.settings.maxPendingCancels,
    'pending requests to cancel external workflows',
    cause,
  );
  const event = t.append('RequestCancelExternalWorkflowExecutionInitiated', attributes, scope.extras);
  t.effects.push({ type: 'cancelExternal', eventId: int(event.eventId), attributes });
}

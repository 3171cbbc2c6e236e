// What clients and operators do to a workflow that exists.
import type { Context } from '../../context.js';
import { terminate } from '../../execution/lifecycle/close.js';
import { currentOptions, updateOptions } from '../../execution/lifecycle/options.js';
import { pauseWorkflow, unpauseWorkflow } from '../../execution/lifecycle/pause.js';
import { requestCancel, signal } from '../../execution/messages/signals.js';
import { checkBlob } from '../../execution/sizes.js';
import { isOpen } from '../../execution/state.js';
import { checkedLinks, optionalId, requiredId } from '../../protocol/checks.js';
import { EventType } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import type { api, history } from '../../protocol/proto.js';
import { timestamp } from '../../protocol/scalars.js';
import { describeRun } from '../../runs/describe.js';
import { requestLink } from '../../runs/links.js';
import { requireRun } from '../../runs/lookup.js';
import { deleteRun } from '../../runs/run-alarms.js';

export function describeWorkflowExecution(
  context: Context,
  request: api.IDescribeWorkflowExecutionRequest,
): api.IDescribeWorkflowExecutionResponse {
  return describeRun(context, requireRun(context, request.namespace, request.execution));
}

export function signalWorkflowExecution(
  context: Context,
  request: api.ISignalWorkflowExecutionRequest,
): api.ISignalWorkflowExecutionResponse {
  const { input, header } = request;
  const signalName = requiredId(request.signalName, 'SignalName');
  const requestId = optionalId(request.requestId, 'RequestId');
  const signaled = { signalName, input, header, requestId, identity: optionalId(request.identity, 'Identity') };
  const links = checkedLinks(request.links);
  checkBlob(input, context.settings);
  const run = requireRun(context, request.namespace, request.workflowExecution);
  context.runs.change(run, (t) => signal(t, signaled, { links }));
  return { link: requestLink(request.namespace!, run.head, requestId, EventType.WORKFLOW_EXECUTION_SIGNALED) };
}

export function requestCancelWorkflowExecution(
  context: Context,
  request: api.IRequestCancelWorkflowExecutionRequest,
): api.IRequestCancelWorkflowExecutionResponse {
  const run = requireRun(context, request.namespace, request.workflowExecution, request.firstExecutionRunId);
  const attributes = { cause: request.reason, identity: optionalId(request.identity, 'Identity') };
  const links = checkedLinks(request.links);
  if (isOpen(run.head)) context.runs.change(run, (t) => requestCancel(t, attributes, { links }));
  return {};
}

export function terminateWorkflowExecution(
  context: Context,
  request: api.ITerminateWorkflowExecutionRequest,
): api.ITerminateWorkflowExecutionResponse {
  const identity = optionalId(request.identity, 'Identity') || 'frontend-service';
  const attributes = {
    reason: request.reason || 'terminated by user via frontend',
    details: request.details,
    identity,
  };
  const links = checkedLinks(request.links);
  const run = requireRun(context, request.namespace, request.workflowExecution, request.firstExecutionRunId);
  context.runs.change(run, (t) => terminate(t, attributes, { links }));
  return {};
}

export function deleteWorkflowExecution(
  context: Context,
  request: api.IDeleteWorkflowExecutionRequest,
): api.IDeleteWorkflowExecutionResponse {
  deleteRun(context, requireRun(context, request.namespace, request.workflowExecution));
  return {};
}

export function updateWorkflowExecutionOptions(
  context: Context,
  request: api.IUpdateWorkflowExecutionOptionsRequest,
): api.IUpdateWorkflowExecutionOptionsResponse {
  const { workflowExecutionOptions: changes, updateMask, identity } = request;
  if (!changes) throw invalidArgument('WorkflowExecutionOptions is required');
  if (!updateMask) throw invalidArgument('UpdateMask is required');
  const run = requireRun(context, request.namespace, request.workflowExecution);
  context.runs.change(run, (t) => updateOptions(t, changes, updateMask, optionalId(identity, 'Identity')));
  return { workflowExecutionOptions: currentOptions(run.head), updateTime: timestamp(context.clock.nowMs()) };
}

function pauseAttributes(request: api.IPauseWorkflowExecutionRequest): history.IWorkflowExecutionPausedEventAttributes {
  return {
    identity: optionalId(request.identity, 'Identity'),
    reason: optionalId(request.reason, 'Reason'),
    requestId: optionalId(request.requestId, 'RequestId'),
  };
}

export function pauseWorkflowExecution(
  context: Context,
  request: api.IPauseWorkflowExecutionRequest,
): api.IPauseWorkflowExecutionResponse {
  context.runs.change(requireRun(context, request.namespace, request), (t) =>
    pauseWorkflow(t, pauseAttributes(request)),
  );
  return {};
}

export function unpauseWorkflowExecution(
  context: Context,
  request: api.IUnpauseWorkflowExecutionRequest,
): api.IUnpauseWorkflowExecutionResponse {
  context.runs.change(requireRun(context, request.namespace, request), (t) =>
    unpauseWorkflow(t, pauseAttributes(request)),
  );
  return {};
}

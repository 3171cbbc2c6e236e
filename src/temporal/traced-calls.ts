import { defaultPayloadConverter } from '@temporalio/common';
import type { temporal } from '@temporalio/proto';
import { TRACE_HEADER } from '../telemetry/temporal-header.js';
import { activeTrace, inSpan, tracer } from '../telemetry/tracing.js';
import type { Transport } from './namespace.js';

type Request = temporal.api.workflowservice.v1.IStartWorkflowExecutionRequest &
  temporal.api.workflowservice.v1.ISignalWorkflowExecutionRequest &
  temporal.api.workflowservice.v1.IUpdateWorkflowExecutionRequest;

/** The calls that give a workflow something to do, with the names that Temporal's SDKs give their spans. */
const SPAN_NAMES: Record<string, (request: Request) => string> = {
  startWorkflowExecution: ({ workflowType }) => `StartWorkflow:${workflowType?.name}`,
  signalWorkflowExecution: ({ signalName }) => `SignalWorkflow:${signalName}`,
  updateWorkflowExecution: ({ request }) => `StartWorkflowUpdate:${request?.input?.name}`,
};

function withTraceHeader(call: Request): Request {
  const header = { fields: { [TRACE_HEADER]: defaultPayloadConverter.toPayload(activeTrace()) } };
  const update = call.request;
  return update ? { ...call, request: { ...update, input: { ...update.input, header } } } : { ...call, header };
}

/** Hands the active trace on to the workflows that are started, signalled or updated through the transport. */
export function traced(transport: Transport): Transport {
  return (method, request: Request, ...limits) => {
    const name = tracer() && SPAN_NAMES[method]?.(request);
    if (!name) return transport(method, request, ...limits);
    const attributes = { temporalWorkflowId: request.workflowId ?? request.workflowExecution?.workflowId ?? undefined };
    return inSpan(name, { kind: 'client', attributes }, () => transport(method, withTraceHeader(request), ...limits));
  };
}

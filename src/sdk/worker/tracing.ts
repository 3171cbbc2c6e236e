import { fileURLToPath } from 'node:url';
import type { ActivityInterceptorsFactory, InjectedSinks } from '@temporalio/worker';
import { TRACE_HEADER, traceIn } from '../../telemetry/temporal-header.js';
import { activeTrace, inSpan, traceFields, tracer } from '../../telemetry/tracing.js';
import type { TracingSinks } from './workflow-tracing.js';

/** For `workflowInterceptorModules` of a bundle that you make yourself: it hands traces on from workflows to activities. */
export const workflowTracingModule: string = fileURLToPath(new URL('workflow-tracing', import.meta.url));

export const traceActivities: ActivityInterceptorsFactory = ({ info }) => {
  let logFields = {};
  return {
    inbound: {
      execute(input, next) {
        const attributes = {
          temporalWorkflowId: info.workflowExecution?.workflowId,
          run_id: info.workflowExecution?.runId,
          temporalActivityId: info.activityId,
          'waybill.activity.attempt': info.attempt,
        };
        const parent = traceIn(input.headers[TRACE_HEADER]);
        return inSpan(`RunActivity:${info.activityType}`, { kind: 'server', parent, attributes }, () => {
          logFields = traceFields(activeTrace());
          return next(input);
        });
      },
    },
    outbound: { getLogAttributes: (fields, next) => next({ ...logFields, ...fields }) },
  };
};

/** The SDK calls no sink during a replay, so a run gets one span. */
export const tracingSinks: InjectedSinks<TracingSinks> = {
  waybillTracing: {
    runEnded: {
      fn({ workflowType, workflowId, runId, runStartTime }, parent, failure) {
        const attributes = { temporalWorkflowId: workflowId, run_id: runId };
        const options = { kind: 'server', parent, attributes, startedAt: new Date(runStartTime) } as const;
        tracer()?.startSpan(`RunWorkflow:${workflowType}`, options).end({ failure });
      },
    },
  },
};

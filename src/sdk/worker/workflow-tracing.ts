// Runs in the workflow sandbox, whether or not tracing is on. It waits for nothing, draws no random number and makes no
// command, so a history replays alike with it and without it. All it adds are headers, which replay does not compare.
import type { Headers, Payload } from '@temporalio/common';
import { proxySinks, type Sinks, type WorkflowInterceptors } from '@temporalio/workflow';
import { TRACE_HEADER, traceIn } from '../../telemetry/temporal-header.js';
import { type TraceContext, traceFields } from '../../telemetry/tracing.js';

export interface TracingSinks extends Sinks {
  waybillTracing: { runEnded(parent: TraceContext | null, failure: string | undefined): void };
}

export function interceptors(): WorkflowInterceptors {
  let ofStart: Payload | undefined;
  /** A workflow's commands join the trace of the last signal or update that it received. */
  let ofCause: Payload | undefined;

  function receive<Input extends { headers: Headers }, Result>(input: Input, next: (input: Input) => Result): Result {
    ofCause = input.headers[TRACE_HEADER];
    return next(input);
  }

  function send<Input extends { headers: Headers }, Result>(input: Input, next: (input: Input) => Result): Result {
    const header = ofCause ?? ofStart;
    return next(header ? { ...input, headers: { [TRACE_HEADER]: header, ...input.headers } } : input);
  }

  return {
    inbound: [
      {
        execute(input, next) {
          ofStart = input.headers[TRACE_HEADER];
          return next(input);
        },
        handleSignal: receive,
        handleUpdate: receive,
      },
    ],
    outbound: [
      {
        scheduleActivity: send,
        scheduleLocalActivity: send,
        signalWorkflow: send,
        continueAsNew: send,
        startChildWorkflowExecution: send,
        getLogAttributes: (fields, next) => next({ ...traceFields(traceIn(ofCause ?? ofStart)), ...fields }),
      },
    ],
    internals: [
      {
        concludeActivation(input, next) {
          const end =
            ofStart &&
            input.commands.find(
              (command) =>
                command.completeWorkflowExecution ??
                command.failWorkflowExecution ??
                command.cancelWorkflowExecution ??
                command.continueAsNewWorkflowExecution,
            );
          if (end) {
            const failure = end.failWorkflowExecution?.failure?.message ?? undefined;
            proxySinks<TracingSinks>().waybillTracing.runEnded(traceIn(ofStart), failure);
          }
          return next(input);
        },
      },
    ],
  };
}

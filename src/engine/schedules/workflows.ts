// Connects schedules to the workflows that they start.
import type { Context } from '../context.js';
import { isOpen } from '../execution/state.js';
import { unpack } from '../protocol/codec.js';
import { ReusePolicy } from '../protocol/enums.js';
import { jsonPayload } from '../protocol/payloads.js';
import { common, failure, type api } from '../protocol/proto.js';
import { startWorkflowExecution } from '../service/workflows/starts.js';
import { requestCancelWorkflowExecution, terminateWorkflowExecution } from '../service/workflows/control.js';
import { refusalOf } from '../storage/internal-call.js';
import { timeText } from './definition.js';
import type { DueAction } from './overlap.js';
import type { Execution, ScheduleRecord } from './record.js';
import type { Workflows } from './scheduler.js';

/** `context` is a function because the schedules are themselves part of it. */
export function scheduledWorkflows(context: () => Context): Workflows {
  const attempt = (record: ScheduleRecord, verb: string, call: () => void): void => {
    const refusal = refusalOf(context().store, call);
    if (refusal) context().log('warn', `Schedule ${record.id} could not ${verb} its workflow: ${refusal.message}`);
  };
  return {
    start(record, action, isWatched) {
      const request = startRequest(record, action, isWatched);
      let execution: Execution | undefined;
      attempt(record, 'start', () => {
        execution = { workflowId: request.workflowId!, runId: startWorkflowExecution(context(), request).runId! };
      });
      return execution;
    },
    cancel(record, execution) {
      const request = stopRequest(record, execution, 'cancelled by schedule overlap policy');
      attempt(record, 'cancel', () => requestCancelWorkflowExecution(context(), request));
    },
    terminate(record, execution) {
      const request = stopRequest(record, execution, 'terminated by schedule overlap policy');
      attempt(record, 'terminate', () => terminateWorkflowExecution(context(), request));
    },
  };
}

export function watchScheduledRuns({ runs, schedules }: Context): void {
  runs.onClose(({ head: { namespace, workflowId, firstRunId, status } }, event) => {
    schedules.workflowClosed(namespace, { workflowId, runId: firstRunId }, () => {
      const current = runs.find(namespace, workflowId)?.head;
      if (current?.firstRunId === firstRunId && isOpen(current)) return undefined;
      return {
        status,
        result: event.workflowExecutionCompletedEventAttributes?.result,
        failure: event.workflowExecutionFailedEventAttributes?.failure,
      };
    });
  });
}

/** Temporal's form, which people search histories for. */
function identityOf({ namespace, id }: ScheduleRecord): string {
  return `temporal-scheduler-${namespace.name}-${id}`.slice(0, 250);
}

function startRequest(
  record: ScheduleRecord,
  action: DueAction,
  isWatched: boolean,
): api.IStartWorkflowExecutionRequest {
  const { definition, progress } = record;
  const start = definition.action.startWorkflow;
  const keepsId = definition.policies.keepOriginalWorkflowId;
  const time = timeText(action.nominalMs);
  return {
    ...start,
    namespace: record.namespace.name,
    identity: identityOf(record),
    workflowId: keepsId ? start.workflowId : `${start.workflowId ?? ''}-${time}`,
    workflowIdReusePolicy: action.isManual || keepsId ? ReusePolicy.ALLOW_DUPLICATE : ReusePolicy.REJECT_DUPLICATE,
    searchAttributes: {
      indexedFields: {
        ...start.searchAttributes?.indexedFields,
        TemporalScheduledById: jsonPayload(record.id),
        TemporalScheduledStartTime: jsonPayload(time),
      },
    },
    ...(isWatched && {
      lastCompletionResult: unpack(common.Payloads, progress.lastResult),
      continuedFailure: unpack(failure.Failure, progress.lastFailure),
    }),
  };
}

function stopRequest(
  record: ScheduleRecord,
  { workflowId, runId }: Execution,
  reason: string,
): api.ITerminateWorkflowExecutionRequest {
  return {
    namespace: record.namespace.name,
    workflowExecution: { workflowId },
    firstExecutionRunId: runId,
    identity: identityOf(record),
    reason,
  };
}

import { msToTs } from '@temporalio/common';
import { type command, type common, enums } from '../../../engine/protocol/proto.js';
import { CancelledError, storeError } from '../errors.js';
import { formatLabel, type Label } from './label.js';
import { toFailure, toPayloads } from './payloads.js';

export type Command = command.ICommand;
const { CommandType } = enums;

/** A server wants some limit on an activity; a step has none. */
const TEN_YEARS_MS = 3650 * 86_400_000;

export function recordMarker(label: Label, outcome?: common.IPayloads): Command {
  return {
    commandType: CommandType.COMMAND_TYPE_RECORD_MARKER,
    recordMarkerCommandAttributes: { markerName: formatLabel(label), details: outcome && { outcome } },
  };
}

export function startTimer(label: Label, delayMs: number): Command {
  return {
    commandType: CommandType.COMMAND_TYPE_START_TIMER,
    startTimerCommandAttributes: { timerId: formatLabel(label), startToFireTimeout: msToTs(Math.max(delayMs, 1)) },
  };
}

export function cancelTimer(timerId: string): Command {
  return { commandType: CommandType.COMMAND_TYPE_CANCEL_TIMER, cancelTimerCommandAttributes: { timerId } };
}

export function scheduleLease(label: Label, taskQueue: string, timeoutMs: number): Command {
  return {
    commandType: CommandType.COMMAND_TYPE_SCHEDULE_ACTIVITY_TASK,
    scheduleActivityTaskCommandAttributes: {
      activityId: formatLabel(label),
      activityType: { name: label.name || label.kind },
      taskQueue: { name: taskQueue },
      scheduleToStartTimeout: msToTs(timeoutMs),
      heartbeatTimeout: msToTs(timeoutMs),
      startToCloseTimeout: msToTs(TEN_YEARS_MS),
      retryPolicy: { maximumAttempts: 1 },
    },
  };
}

export function cancelLease(
  scheduledEventId: command.IRequestCancelActivityTaskCommandAttributes['scheduledEventId'],
): Command {
  return {
    commandType: CommandType.COMMAND_TYPE_REQUEST_CANCEL_ACTIVITY_TASK,
    requestCancelActivityTaskCommandAttributes: { scheduledEventId },
  };
}

export function startChild(
  label: Label,
  child: { type: string; workflowId: string; taskQueue: string; input: common.IPayloads; taskTimeoutMs: number },
): Command {
  return {
    commandType: CommandType.COMMAND_TYPE_START_CHILD_WORKFLOW_EXECUTION,
    startChildWorkflowExecutionCommandAttributes: {
      control: formatLabel(label),
      workflowId: child.workflowId,
      workflowType: { name: child.type },
      taskQueue: { name: child.taskQueue },
      input: child.input,
      workflowTaskTimeout: msToTs(child.taskTimeoutMs),
      parentClosePolicy: enums.ParentClosePolicy.PARENT_CLOSE_POLICY_REQUEST_CANCEL,
    },
  };
}

export function cancelChild(label: Label, workflowId: string): Command {
  return {
    commandType: CommandType.COMMAND_TYPE_REQUEST_CANCEL_EXTERNAL_WORKFLOW_EXECUTION,
    requestCancelExternalWorkflowExecutionCommandAttributes: {
      control: formatLabel(label),
      workflowId,
      childWorkflowOnly: true,
    },
  };
}

export function completeRun(result: unknown): Command {
  return {
    commandType: CommandType.COMMAND_TYPE_COMPLETE_WORKFLOW_EXECUTION,
    completeWorkflowExecutionCommandAttributes: { result: toPayloads(result, "The function's result") },
  };
}

export function failRun(error: unknown, isCancelRequested: boolean): Command {
  if (isCancelRequested && error instanceof CancelledError) {
    return {
      commandType: CommandType.COMMAND_TYPE_CANCEL_WORKFLOW_EXECUTION,
      cancelWorkflowExecutionCommandAttributes: {},
    };
  }
  return {
    commandType: CommandType.COMMAND_TYPE_FAIL_WORKFLOW_EXECUTION,
    failWorkflowExecutionCommandAttributes: { failure: toFailure(storeError(error)) },
  };
}

/** Roughly what a command adds to a request. */
export function commandBytes(sent: Command): number {
  const payloads =
    sent.recordMarkerCommandAttributes?.details?.outcome ?? sent.startChildWorkflowExecutionCommandAttributes?.input;
  return 1000 + (payloads?.payloads?.[0]?.data?.length ?? 0);
}

import type { NexusCall } from '../execution/nexus/calls.js';
import { unpack } from '../protocol/codec.js';
import { unprefixed } from '../protocol/enums.js';
import { enums, failure, type nexus, type workflow } from '../protocol/proto.js';
import { duration, timestamp } from '../protocol/scalars.js';

const CallState = unprefixed(enums.PendingNexusOperationState, 'PENDING_NEXUS_OPERATION_STATE');
const CancelState = unprefixed(enums.NexusOperationCancellationState, 'NEXUS_OPERATION_CANCELLATION_STATE');

/** What the description of a workflow's operation and of a standalone one share. */
export function callProgress(
  call: NexusCall,
): workflow.IPendingNexusOperationInfo & nexus.INexusOperationExecutionInfo {
  const { endpoint, service, operation, started, cancel, request, last } = call;
  const requests = {
    attempt: call.attempts,
    lastAttemptCompleteTime: timestamp(last?.endMs),
    lastAttemptFailure: unpack(failure.Failure, last?.failure),
    nextAttemptScheduleTime: timestamp(request?.retryMs),
  };
  const waiting = request?.retryMs ? 'BACKING_OFF' : 'SCHEDULED';
  const isCancelling = started && cancel;
  const cancelState = cancel?.result === 'accepted' ? 'SUCCEEDED' : cancel?.result ? 'FAILED' : waiting;
  return {
    endpoint,
    service,
    operation,
    operationToken: started?.token,
    scheduleToCloseTimeout: call.scheduleToCloseMs ? duration(call.scheduleToCloseMs) : undefined,
    scheduleToStartTimeout: call.scheduleToStartMs ? duration(call.scheduleToStartMs) : undefined,
    startToCloseTimeout: call.startToCloseMs ? duration(call.startToCloseMs) : undefined,
    state: started ? CallState.STARTED : CallState[waiting],
    ...(isCancelling ? { attempt: 1 } : requests),
    cancellationInfo: cancel && {
      requestedTime: timestamp(cancel.ms),
      ...(isCancelling && { ...requests, state: CancelState[cancelState] }),
    },
  };
}

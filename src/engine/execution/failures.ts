import { sizeOf } from '../protocol/codec.js';
import { pascalName, TaskFailedCause } from '../protocol/enums.js';
import { type enums, failure } from '../protocol/proto.js';

export function serverFailure(message: string, nonRetryable: boolean): failure.IFailure {
  return { message, serverFailureInfo: { nonRetryable } };
}

export function timeoutFailure(message: string, timeoutType: enums.TimeoutType): failure.IFailure {
  return { message, source: 'Server', timeoutFailureInfo: { timeoutType } };
}

export function finalFailure(type: string, message: string): failure.IFailure {
  return { message, source: 'Server', applicationFailureInfo: { type, nonRetryable: true } };
}

/** `cause` if it fits into `maxBytes`; otherwise a failure that says so, around the beginning of its text. */
export function boundedFailure(cause: failure.IFailure, maxBytes: number, isFinal = false): failure.IFailure {
  if (sizeOf(failure.Failure, cause) <= maxBytes) return cause;
  const { message, source, stackTrace, applicationFailureInfo: info } = cause;
  const room = Math.floor(maxBytes / 8);
  return {
    ...serverFailure('Failure exceeds size limit.', isFinal),
    cause: {
      message: message?.slice(0, room),
      source: source?.slice(0, 100),
      stackTrace: stackTrace?.slice(0, room),
      applicationFailureInfo: info && { type: info.type?.slice(0, 100), nonRetryable: info.nonRetryable },
    },
  };
}

/** A worker's reply that cannot be carried out. None of it takes effect, and its workflow task fails. */
export class BadCommand extends Error {
  constructor(
    readonly reason: enums.WorkflowTaskFailedCause,
    detail?: string,
    /** Trying again would only repeat it. */
    readonly endsWorkflow = false,
  ) {
    const name = pascalName(TaskFailedCause, reason);
    super(detail ? `${name}: ${detail}` : name);
  }
}

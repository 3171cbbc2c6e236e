import { inspect } from 'node:util';

/** An error as history keeps it. */
export interface StoredError {
  name: string;
  message: string;
  stack?: string;
  /** What the sender of a failed callback attached. */
  data?: string;
  cause?: StoredError;
}

/** An operation failed. `cause` has the name, message and stack of the original error, but not its class. */
export class DurableOperationError extends Error {
  override readonly name: string = this.constructor.name;
  declare readonly cause?: Error;

  constructor(
    message?: string,
    cause?: Error,
    readonly errorData?: string,
  ) {
    super(message, cause && { cause });
  }

  get errorType(): string {
    return this.name;
  }
}

export class StepError extends DurableOperationError {}
export class InvokeError extends DurableOperationError {}
export class ChildContextError extends DurableOperationError {}
export class WaitForConditionError extends DurableOperationError {}
export class CallbackError extends DurableOperationError {}
export class CallbackExternalError extends CallbackError {}
export class CallbackTimeoutError extends CallbackError {}
export class CallbackSubmitterError extends CallbackError {}

/** Given to the retry strategy of an at-most-once step whose attempt began, but whose end was never recorded. */
export class StepInterruptedError extends Error {
  override readonly name = 'StepInterruptedError';

  constructor() {
    super('The attempt was interrupted, and may or may not have had its effect.');
  }
}

/** Thrown inside a function when its run is cancelled. Operations that begin afterwards run normally, to clean up. */
export class CancelledError extends Error {
  override readonly name = 'CancelledError';

  constructor(message = 'The run was cancelled.') {
    super(message);
  }
}

/** Thrown to whoever waits for a run that ended without a result. */
export class RunError extends Error {
  override readonly name = 'RunError';
  declare readonly cause?: Error;

  constructor(
    readonly id: string,
    readonly status: 'failed' | 'cancelled' | 'terminated' | 'timed-out',
    cause?: Error,
  ) {
    const ending = { failed: 'failed', cancelled: 'was cancelled', terminated: 'was terminated' };
    const words = status === 'timed-out' ? 'timed out' : ending[status];
    super(`The run ${id} ${words}${cause ? `: ${cause.message}` : '.'}`, cause && { cause });
  }
}

const MAX_TEXT_LENGTH = 8000;
const MAX_CAUSES = 8;
const OPERATION_ERRORS = [
  StepError,
  InvokeError,
  ChildContextError,
  WaitForConditionError,
  CallbackExternalError,
  CallbackTimeoutError,
  CallbackSubmitterError,
];

export function toError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  return new Error(typeof thrown === 'string' ? thrown : inspect(thrown));
}

export function storeError(thrown: unknown, depth = 0): StoredError {
  const error = toError(thrown);
  return {
    name: String(error.name as unknown).slice(0, MAX_TEXT_LENGTH),
    message: String(error.message as unknown).slice(0, MAX_TEXT_LENGTH),
    stack: error.stack?.slice(0, MAX_TEXT_LENGTH),
    data: error instanceof DurableOperationError ? error.errorData : undefined,
    cause: error.cause != null && depth < MAX_CAUSES ? storeError(error.cause, depth + 1) : undefined,
  };
}

export function reviveError({ name, message, stack, data, cause }: StoredError): Error {
  if (name === CancelledError.name) return new CancelledError(message);
  const Known = OPERATION_ERRORS.find((known) => known.name === name);
  const revivedCause = cause && reviveError(cause);
  const error = Known
    ? new Known(message, revivedCause, data)
    : Object.assign(new Error(message, revivedCause && { cause: revivedCause }), { name });
  error.stack = stack || `${name}: ${message}`;
  return error;
}

export function wrapError<Wrapper>(
  Class: new (message: string, cause: Error, data?: string) => Wrapper,
  error: StoredError,
): Wrapper {
  return new Class(error.message, reviveError(error), error.data);
}

import { toAny } from './codec.js';
import { enums, errordetails, type protobuf } from './proto.js';

/** gRPC's status codes. SDKs retry INTERNAL, ABORTED, UNAVAILABLE and RESOURCE_EXHAUSTED, so a lasting refusal needs another. */
export const Code = {
  OK: 0,
  CANCELLED: 1,
  INVALID_ARGUMENT: 3,
  DEADLINE_EXCEEDED: 4,
  NOT_FOUND: 5,
  ALREADY_EXISTS: 6,
  PERMISSION_DENIED: 7,
  RESOURCE_EXHAUSTED: 8,
  FAILED_PRECONDITION: 9,
  ABORTED: 10,
  UNIMPLEMENTED: 12,
  INTERNAL: 13,
  UNAVAILABLE: 14,
  UNAUTHENTICATED: 16,
} as const;

/** A refused call. `code` is its gRPC status, and `detail` the typed failure that SDKs decode. */
export class ServiceError extends Error {
  override readonly name = 'ServiceError';

  constructor(
    readonly code: number,
    message: string,
    readonly detail?: protobuf.IAny,
  ) {
    super(message);
  }
}

export function hasCode(error: unknown, code: number): error is ServiceError {
  return error instanceof ServiceError && error.code === code;
}

export function asRefusal(error: unknown): ServiceError {
  return error instanceof ServiceError ? error : new ServiceError(Code.INTERNAL, String(error));
}

export function invalidArgument(message: string): ServiceError {
  return new ServiceError(Code.INVALID_ARGUMENT, message);
}

export function notFound(message: string): ServiceError {
  return new ServiceError(Code.NOT_FOUND, message, toAny(errordetails.NotFoundFailure, {}));
}

export function alreadyExists(message: string, detail?: protobuf.IAny): ServiceError {
  return new ServiceError(Code.ALREADY_EXISTS, message, detail);
}

export function failedPrecondition(message: string): ServiceError {
  return new ServiceError(Code.FAILED_PRECONDITION, message);
}

export function permissionDenied(message: string): ServiceError {
  return new ServiceError(Code.PERMISSION_DENIED, message, toAny(errordetails.PermissionDeniedFailure, {}));
}

export function unimplemented(message: string): ServiceError {
  return new ServiceError(Code.UNIMPLEMENTED, message);
}

export function unavailable(message: string): ServiceError {
  return new ServiceError(Code.UNAVAILABLE, message);
}

export function resourceExhausted(cause: enums.ResourceExhaustedCause, message: string): ServiceError {
  const scope = enums.ResourceExhaustedScope.RESOURCE_EXHAUSTED_SCOPE_NAMESPACE;
  const detail = toAny(errordetails.ResourceExhaustedFailure, { cause, scope });
  return new ServiceError(Code.RESOURCE_EXHAUSTED, message, detail);
}

export function overloaded(what: string): ServiceError {
  const cause = enums.ResourceExhaustedCause.RESOURCE_EXHAUSTED_CAUSE_SYSTEM_OVERLOADED;
  return resourceExhausted(cause, `The engine is overloaded: ${what}. Try again shortly.`);
}

export function workflowNotReady(message: string): ServiceError {
  return new ServiceError(Code.FAILED_PRECONDITION, message, toAny(errordetails.WorkflowNotReadyFailure, {}));
}

/** For states that the engine's own logic rules out. */
export function invariant(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Error(`Broken invariant: ${message}`);
}

import { type ErrorCode, WaybillError } from '../database/errors.js';

/** The gRPC statuses that are told apart here. */
export const Status = {
  CANCELLED: 1,
  INVALID_ARGUMENT: 3,
  DEADLINE_EXCEEDED: 4,
  NOT_FOUND: 5,
  ALREADY_EXISTS: 6,
  PERMISSION_DENIED: 7,
  RESOURCE_EXHAUSTED: 8,
  FAILED_PRECONDITION: 9,
  UNIMPLEMENTED: 12,
  UNAVAILABLE: 14,
  UNAUTHENTICATED: 16,
} as const;

/** What a status means to the API's callers, and to an operator, who is told more exactly what the engine said. */
const MEANINGS: Record<number, [code: ErrorCode, httpStatus: number]> = {
  [Status.INVALID_ARGUMENT]: ['BAD_USER_INPUT', 400],
  [Status.DEADLINE_EXCEEDED]: ['UNAVAILABLE', 504],
  [Status.NOT_FOUND]: ['NOT_FOUND', 404],
  [Status.ALREADY_EXISTS]: ['CONFLICT', 409],
  [Status.PERMISSION_DENIED]: ['UNAVAILABLE', 403],
  [Status.RESOURCE_EXHAUSTED]: ['UNAVAILABLE', 429],
  [Status.FAILED_PRECONDITION]: ['CONFLICT', 409],
  [Status.UNIMPLEMENTED]: ['UNAVAILABLE', 501],
};

/** The engine's refusal of a call, or its silence, as an error that the API may show. */
export class EngineError extends WaybillError {
  /** For a route that passes the engine's answer on, as the console's do. */
  readonly httpStatus: number;

  constructor(
    readonly status: number,
    readonly reason: string,
    httpStatus?: number,
  ) {
    const [code, usualHttpStatus] = MEANINGS[status] ?? ['UNAVAILABLE', 502];
    super(code, code === 'UNAVAILABLE' ? `The workflow engine did not take the call: ${reason}` : reason);
    this.httpStatus = httpStatus ?? usualHttpStatus;
  }
}

export function toEngineError(error: unknown): unknown {
  const { code, details, message } = error as { code?: unknown; details?: string; message: string };
  return typeof code === 'number' ? new EngineError(code, details ?? message) : error;
}

export function hasStatus(error: unknown, ...statuses: number[]): error is EngineError {
  return error instanceof EngineError && statuses.includes(error.status);
}

/** What `call` gives, or undefined when the engine does not know the run. */
export async function unlessNotFound<Result>(call: Promise<Result>): Promise<Result | undefined> {
  try {
    return await call;
  } catch (error) {
    if (hasStatus(error, Status.NOT_FOUND)) return undefined;
    throw error;
  }
}

export function notRunning(workflowId: string): WaybillError {
  return new WaybillError('NOT_FOUND', `The workflow ${workflowId} is not running.`);
}

export function noSuchWorkflow(workflowId: string): WaybillError {
  return new WaybillError('NOT_FOUND', `There is no workflow ${workflowId}.`);
}

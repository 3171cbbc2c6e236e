import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '@temporalio/client';
import { defaultPayloadConverter, type Payload } from '@temporalio/common';
import { WaybillError } from '../database/index.js';

type Service = Connection['workflowService'];
type Method = {
  [Name in keyof Service]: Service[Name] extends (request: never) => Promise<unknown> ? Name : never;
}[keyof Service];
type Request<Name extends Method> = Parameters<Service[Name]>[0];
type Response<Name extends Method> = Awaited<ReturnType<Service[Name]>>;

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
  ABORTED: 10,
  INTERNAL: 13,
  UNAVAILABLE: 14,
  UNAUTHENTICATED: 16,
} as const;

const CODES = new Map<number, WaybillError['code']>([
  [Status.INVALID_ARGUMENT, 'BAD_USER_INPUT'],
  [Status.NOT_FOUND, 'NOT_FOUND'],
  [Status.ALREADY_EXISTS, 'CONFLICT'],
  [Status.FAILED_PRECONDITION, 'CONFLICT'],
]);
const CALL_TIMEOUT_MS = 10_000;
const CLOSING_PAUSE_MS = 25;
export const IDENTITY = 'waybill';

/** The engine's refusal of a call, or its silence, as an error that the API may show. */
export class EngineError extends WaybillError {
  constructor(
    readonly status: number,
    readonly reason: string,
  ) {
    const code = CODES.get(status) ?? 'UNAVAILABLE';
    super(code, code === 'UNAVAILABLE' ? `The workflow engine did not take the call: ${reason}` : reason);
  }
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

export function toEngineError(error: unknown): unknown {
  const { code, details, message } = error as { code?: unknown; details?: string; message: string };
  return typeof code === 'number' ? new EngineError(code, details ?? message) : error;
}

/** Makes one call of Temporal's workflow service. */
export type Transport = (method: Method, request: object, timeoutMs: number) => Promise<unknown>;

export function overGrpc(connection: Connection): Transport {
  const service = connection.workflowService as unknown as Record<Method, (request: object) => Promise<unknown>>;
  return (method, request, timeoutMs) =>
    connection.withDeadline(Date.now() + timeoutMs, () => service[method](request));
}

/** Temporal's public API within one namespace. The raw service is used because the SDK's client hides request ids. */
export class Namespace {
  constructor(
    private readonly transport: Transport,
    readonly name: string,
  ) {}

  async call<Name extends Method>(
    method: Name,
    request: Omit<Request<Name>, 'namespace'>,
    timeoutMs = CALL_TIMEOUT_MS,
  ): Promise<Response<Name>> {
    const deadlineMs = Date.now() + timeoutMs;
    try {
      return (await this.transport(method, { ...request, namespace: this.name }, timeoutMs)) as Response<Name>;
    } catch (cause) {
      const error = toEngineError(cause);
      // In a moment the run is closed or has a successor. Temporal and the engine say so in the same words.
      const isClosing = hasStatus(error, Status.RESOURCE_EXHAUSTED) && error.reason.includes('workflow is closing');
      const remainingMs = deadlineMs - Date.now() - CLOSING_PAUSE_MS;
      if (isClosing && remainingMs > 0) {
        await sleep(CLOSING_PAUSE_MS);
        return await this.call(method, request, remainingMs);
      }
      // NOT_FOUND must mean that the run is not there: work and signals are dropped on the strength of it.
      const lacksNamespace = hasStatus(error, Status.NOT_FOUND) && /^namespace /i.test(error.reason);
      throw lacksNamespace ? new EngineError(Status.UNAVAILABLE, error.reason) : error;
    }
  }
}

export function toPayloads(values: readonly unknown[]): { payloads: Payload[] } {
  return { payloads: values.map((value) => defaultPayloadConverter.toPayload(value)) };
}

/** Undefined for a payload that is missing, or that only the worker's own converter can read. */
export function fromPayload(payload: Payload | null | undefined): unknown {
  try {
    return payload ? defaultPayloadConverter.fromPayload(payload) : undefined;
  } catch {
    return undefined;
  }
}

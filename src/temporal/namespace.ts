import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '@temporalio/client';
import { WaybillError } from '../database/errors.js';
import { EngineError, hasStatus, Status, toEngineError } from './errors.js';

type Service = Connection['workflowService'];
type Method = {
  [Name in keyof Service]: Service[Name] extends (request: never) => Promise<unknown> ? Name : never;
}[keyof Service];
type Request<Name extends Method> = Parameters<Service[Name]>[0];
type Response<Name extends Method> = Awaited<ReturnType<Service[Name]>>;

const CALL_TIMEOUT_MS = 10_000;
const CLOSING_PAUSE_MS = 25;

/** Who the history says made a call, unless the call names someone. */
export const IDENTITY = 'waybill';

/** Makes one call of Temporal's workflow service. */
export type Transport = (method: Method, request: object, timeoutMs: number, signal?: AbortSignal) => Promise<unknown>;

export function overGrpc(connection: Connection): Transport {
  const service = connection.workflowService as unknown as Record<Method, (request: object) => Promise<unknown>>;
  return (method, request, timeoutMs, signal) => {
    const call = (): Promise<unknown> =>
      connection.withDeadline(Date.now() + timeoutMs, () => service[method](request));
    return signal ? connection.withAbortSignal(signal, call) : call();
  };
}

/** Temporal's public API within one namespace. The raw service is used because the SDK's client hides request ids. */
export class Namespace {
  /** The engine's id for it, once it has been prepared. */
  id: string | undefined;

  constructor(
    private readonly transport: Transport,
    readonly name: string,
    private readonly signal?: AbortSignal,
  ) {}

  /** The same namespace, for calls that are given up when `signal` is aborted. */
  until(signal: AbortSignal): Namespace {
    return Object.assign(new Namespace(this.transport, this.name, signal), { id: this.id });
  }

  async call<Name extends Method>(
    method: Name,
    request: Omit<Request<Name>, 'namespace'>,
    timeoutMs = CALL_TIMEOUT_MS,
  ): Promise<Response<Name>> {
    if (this.signal?.aborted) throw new WaybillError('UNAVAILABLE', 'The server is closing. Try again.');
    const deadlineMs = Date.now() + timeoutMs;
    try {
      return (await this.transport(
        method,
        { ...request, namespace: this.name },
        timeoutMs,
        this.signal,
      )) as Response<Name>;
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
      throw lacksNamespace ? new EngineError(Status.UNAVAILABLE, error.reason, error.httpStatus) : error;
    }
  }
}

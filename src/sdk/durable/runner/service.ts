import type { Connection } from '@temporalio/client';
import type { api, history } from '../../../engine/protocol/proto.js';

type Methods = {
  [
    Name in keyof api.WorkflowService as api.WorkflowService[Name] extends (request: never) => Promise<unknown>
      ? Name
      : never
  ]: api.WorkflowService[Name];
};
type Request<Name extends keyof Methods> = Methods[Name] extends (request: infer Sent) => unknown ? Sent : never;
type Response<Name extends keyof Methods> = Methods[Name] extends (request: never) => Promise<infer Got> ? Got : never;

export interface CallOptions {
  signal?: AbortSignal;
  timeoutMs?: number;
}

/** Temporal's workflow service, over gRPC or in process. */
export interface Service {
  call<Name extends keyof Methods>(name: Name, request: Request<Name>, options?: CallOptions): Promise<Response<Name>>;
}

/** A service, and who calls it in which namespace. */
export interface Server {
  service: Service;
  namespace: string;
  identity: string;
}

/** A server holds a poll for up to a minute. */
export const POLL_TIMEOUT_MS = 70_000;

export function grpcService(
  connection: Pick<Connection, 'workflowService' | 'withDeadline' | 'withAbortSignal'>,
): Service {
  return {
    call(name, request, { signal, timeoutMs } = {}) {
      const send = (): Promise<never> =>
        (connection.workflowService[name] as unknown as (request: unknown) => Promise<never>)(request);
      const timed = timeoutMs ? () => connection.withDeadline(Date.now() + timeoutMs, send) : send;
      return signal ? connection.withAbortSignal(signal, timed) : timed();
    },
  };
}

export function statusCode(error: unknown): unknown {
  // The API's own errors have a word as their code, and keep the engine's as their status.
  const { status, code } = (error ?? {}) as { status?: unknown; code?: unknown };
  return status ?? code;
}

/** A run's events from the page that `nextPageToken` names to the last; without a token, all of them. */
export async function readHistory(
  { service, namespace }: Server,
  execution: api.IGetWorkflowExecutionHistoryRequest['execution'],
  nextPageToken?: Uint8Array,
): Promise<history.IHistoryEvent[]> {
  const events: history.IHistoryEvent[] = [];
  do {
    const page = await service.call('getWorkflowExecutionHistory', { namespace, execution, nextPageToken });
    events.push(...(page.history?.events ?? []));
    nextPageToken = page.nextPageToken;
  } while (nextPageToken?.length);
  return events;
}

// Calls to the GraphQL API, typed from the schema in the same way as those of `waybill/client`.
import {
  type Args,
  type FieldCall,
  type Kind,
  type Name,
  printRequest,
  type Result,
} from '../../src/sdk/client/operations.js';
import type { Exact, JsonSelection, Selected, Selection } from '../../src/sdk/client/selection.js';
import { RequestError, requestJson } from './request.js';
import { authorization } from './token.js';

export type * as Schema from '../../src/sdk/client/schema.generated.js';
export type { Selected, Selection };

/** A call that has not been sent yet, so that it can be handed to a table or a page, or sent together with others. */
export interface Operation<Of extends Kind, Value> extends FieldCall {
  kind: Of;
  /** Only carries the type of the result. It is never set. */
  result?: [Value];
}

type ValueOf<Call> = Call extends Operation<Kind, infer Value> ? Value : never;

interface Reply<Data> {
  data?: Data;
  errors?: { message: string; extensions?: { code?: string } }[];
}

interface CallOptions {
  headers?: Record<string, string>;
  timeoutMs?: number;
  /** Returns the rest of the reply when one of its fields failed. That field is then null. */
  allowsPartial?: boolean;
}

function operationsOf<Of extends Kind>(kind: Of) {
  return <
    Named extends Name<Of>,
    const Given extends Args<Of, Named>,
    const Chosen extends Selection<Result<Of, Named>>,
  >(
    name: Named,
    args: Exact<Given, Args<Of, Named>>,
    selection: Exact<Chosen, Selection<Result<Of, Named>>>,
  ): Operation<Of, Selected<Result<Of, Named>, Chosen>> => ({ kind, name, args, selection });
}

/** `await send(query('item', { sku }, { name: true }))` */
export const query = operationsOf('query');
export const mutation = operationsOf('mutation');
export const subscription = operationsOf('subscription');

/** Selects a JSON field and states its shape, which the schema leaves open. Nothing checks the shape at run time. */
export function json<Shape>(): JsonSelection<Shape> {
  return true as JsonSelection<Shape>;
}

export async function send<Value>(
  operation: Operation<'query' | 'mutation', Value>,
  options?: CallOptions,
): Promise<Value> {
  const request = printRequest(operation.kind, { result: operation });
  return (await fetchData<{ result: Value }>(request, options)).result;
}

/** Sends several queries in one request. Each result comes under its query's key. */
export function sendTogether<Queries extends Record<string, Operation<'query', unknown>>>(
  queries: Queries,
  options?: CallOptions,
): Promise<{ [Key in keyof Queries]: ValueOf<Queries[Key]> }> {
  return fetchData(printRequest('query', queries), options);
}

/** Calls `onValue` with each value, and with none once it is connected. Ends when the connection does. */
export async function watch<Value>(
  operation: Operation<'subscription', Value>,
  onValue: (value?: Value) => void,
  signal: AbortSignal,
): Promise<void> {
  const response = await fetch('/graphql', {
    method: 'POST',
    headers: { ...authorization(), accept: 'text/event-stream', 'content-type': 'application/json' },
    body: JSON.stringify(printRequest('subscription', { result: operation })),
    signal,
  });
  if (!response.ok || !response.body) return;
  onValue();
  const stream = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let partial = '';
  for (let chunk = await stream.read(); !chunk.done; chunk = await stream.read()) {
    const lines = (partial + chunk.value).split('\n');
    partial = lines.pop() ?? '';
    for (const line of lines.filter((text) => text.startsWith('data: {'))) {
      onValue((JSON.parse(line.slice('data:'.length)) as Reply<{ result: Value }>).data?.result);
    }
  }
}

/** The whole reply to a document, errors included. Only the explorer needs it, because its documents are typed in. */
export async function fetchReply<Data>(
  body: { query: string; variables?: object },
  options: CallOptions = {},
): Promise<Reply<Data>> {
  const headers = { ...authorization(), 'accept-language': document.documentElement.lang, ...options.headers };
  return (await requestJson<Reply<Data>>('/graphql', { ...options, headers, body })).reply;
}

/** A document's data. Nothing checks `Data` against the schema, so a screen uses `send`. */
export async function fetchData<Data>(
  body: { query: string; variables?: object },
  options?: CallOptions,
): Promise<Data> {
  const { data, errors } = await fetchReply<Data>(body, options);
  const [error] = errors ?? [];
  if (error && !(data && options?.allowsPartial))
    throw new RequestError(error.extensions?.code ?? 'FAILED', error.message);
  if (!data) throw new RequestError('UNAVAILABLE', 'The server sent no data.');
  return data;
}

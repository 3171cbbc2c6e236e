import { RequestError, requestJson } from './request.js';
import { authorization } from './token.js';

interface Reply<Data> {
  data?: Data;
  errors?: { message: string; extensions?: { code?: string } }[];
}

interface CallOptions {
  headers?: Record<string, string>;
  timeoutMs?: number;
  /** A field that failed is null, and the rest of the reply is still wanted. */
  allowsPartial?: boolean;
}

/** The whole reply, errors included. */
export async function sendGraphql<Data>(
  query: string,
  variables: object = {},
  options: CallOptions = {},
): Promise<Reply<Data>> {
  const headers = { ...authorization(), 'accept-language': document.documentElement.lang, ...options.headers };
  return (await requestJson<Reply<Data>>('/graphql', { ...options, headers, body: { query, variables } })).reply;
}

export async function graphql<Data>(query: string, variables?: object, options?: CallOptions): Promise<Data> {
  const { data, errors } = await sendGraphql<Data>(query, variables, options);
  const [error] = errors ?? [];
  if (error && !(data && options?.allowsPartial))
    throw new RequestError(error.extensions?.code ?? 'FAILED', error.message);
  if (!data) throw new RequestError('UNAVAILABLE', 'The server sent no data.');
  return data;
}

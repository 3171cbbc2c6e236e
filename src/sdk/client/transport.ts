import { createClient as createStreamClient, NetworkError } from 'graphql-sse';
import { activeTrace } from '../../telemetry/tracing.js';
import { ApiError, dataOf, type GraphqlReply } from './api-error.js';

const FIRST_RETRY_DELAY_MS = 200;
const MAX_RETRY_DELAY_MS = 5000;

export interface WaybillClientOptions {
  /** Default: `WAYBILL_URL`, or else `http://127.0.0.1:8233`. */
  url?: string | undefined;
  /** Default: `WAYBILL_TOKEN`. */
  token?: string | undefined;
  /** How often a call is sent again after `UNAVAILABLE`. Default: 3. */
  retries?: number;
  /** For each attempt. Default: 60,000. */
  timeoutMs?: number;
}

export interface CallOptions {
  /** Makes a mutation safe to repeat in a later call. Without one, only this call's own retries are. */
  idempotencyKey?: string | undefined;
  /** The id of the person whose work a mutation books, for the ledger. It needs a token from `createWorkerToken`. */
  onBehalfOf?: string | undefined;
  signal?: AbortSignal | undefined;
}

function pause(attempt: number, retryAfterSeconds = 0): Promise<void> {
  const backoffMs = Math.min(FIRST_RETRY_DELAY_MS * 2 ** attempt, MAX_RETRY_DELAY_MS) * (0.5 + Math.random() / 2);
  const delayMs = Math.min(retryAfterSeconds * 1000, MAX_RETRY_DELAY_MS) + backoffMs;
  return new Promise((resolve) => setTimeout(resolve, delayMs));
}

/** A header holds only printable ASCII, and a key is often made from a reference that people chose. */
function headerText(key: string): string {
  return key.replaceAll(/[^ -~]+/g, encodeURIComponent);
}

export class Transport {
  readonly #endpoint: string;
  readonly #authorization: string;
  readonly #retries: number;
  readonly #timeoutMs: number;

  constructor(options: WaybillClientOptions) {
    const environment = typeof process === 'undefined' ? {} : process.env;
    const url = options.url ?? (environment.WAYBILL_URL || 'http://127.0.0.1:8233');
    const token = options.token ?? environment.WAYBILL_TOKEN;
    if (!/^https?:\/\//.test(url) || !URL.canParse(url)) throw new Error(`"${url}" is not an http or https URL.`);
    if (!token) throw new Error('There is no token for the Waybill API. Set WAYBILL_TOKEN.');
    this.#endpoint = `${url.replace(/(\/graphql)?\/*$/, '')}/graphql`;
    this.#authorization = `Bearer ${token}`;
    this.#retries = options.retries ?? 3;
    this.#timeoutMs = options.timeoutMs ?? 60_000;
  }

  async send(query: string, variables: unknown, { idempotencyKey, onBehalfOf, signal }: CallOptions): Promise<unknown> {
    const body = JSON.stringify({ query, variables });
    const headers = {
      'idempotency-key': headerText(idempotencyKey ?? crypto.randomUUID()),
      ...(onBehalfOf !== undefined && { 'waybill-on-behalf-of': headerText(onBehalfOf) }),
    };
    for (let attempt = 0; ; attempt++) {
      try {
        return dataOf(await this.#post(body, headers, signal));
      } catch (error) {
        signal?.throwIfAborted();
        if ((error as ApiError).code !== 'UNAVAILABLE' || attempt >= this.#retries) throw error;
        await pause(attempt, (error as ApiError).details.retryAfterSeconds as number | undefined);
      }
    }
  }

  async #post(body: string, headers: Record<string, string>, signal: AbortSignal | undefined): Promise<GraphqlReply> {
    const timeout = AbortSignal.timeout(this.#timeoutMs);
    let response: Response;
    let text: string;
    try {
      response = await fetch(this.#endpoint, {
        method: 'POST',
        headers: {
          authorization: this.#authorization,
          'content-type': 'application/json',
          ...headers,
          ...activeTrace(),
        },
        body,
        signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
      });
      text = await response.text();
    } catch (cause) {
      throw this.#unreachable(cause);
    }
    return this.#read(response, text);
  }

  #read({ status }: Response, text: string): GraphqlReply {
    try {
      const reply = JSON.parse(text) as GraphqlReply;
      if (reply.data || reply.errors?.length) return reply;
    } catch {
      // A proxy's error page, or another program on the port.
    }
    const code = status >= 500 || status === 429 ? 'UNAVAILABLE' : 'INTERNAL';
    throw new ApiError(code, `${this.#endpoint} answered HTTP ${status}, and not in GraphQL.`);
  }

  #unreachable(cause: unknown): ApiError {
    const { message, code } = ((cause as Error).cause ?? cause) as NodeJS.ErrnoException;
    return new ApiError('UNAVAILABLE', `Cannot reach ${this.#endpoint}: ${message || code}`, {}, { cause });
  }

  async *stream(query: string, variables: object, signal: AbortSignal | undefined): AsyncGenerator {
    const client = createStreamClient({
      url: this.#endpoint,
      headers: { authorization: this.#authorization },
      retryAttempts: this.#retries,
      retry: pause,
    });
    const stop = (): void => client.dispose();
    signal?.addEventListener('abort', stop);
    try {
      if (signal?.aborted) return;
      for await (const reply of client.iterate({ query, variables: { ...variables } }))
        yield dataOf(reply as GraphqlReply);
    } catch (error) {
      if (signal?.aborted) return;
      if (!(error instanceof NetworkError)) throw error;
      const response = error.response as Response | undefined;
      if (response) dataOf(this.#read(response, await response.text().catch(() => '')));
      throw this.#unreachable(error);
    } finally {
      signal?.removeEventListener('abort', stop);
      stop();
    }
  }
}

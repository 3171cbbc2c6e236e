import {
  type Args,
  type Kind,
  type ListName,
  type Name,
  type NodeOf,
  printRequest,
  type Result,
} from './operations.js';
import type { Selected, Selection } from './selection.js';
import { type CallOptions, type WaybillClientOptions, Transport } from './transport.js';

interface NodePage {
  nodes: never[];
  pageInfo: { hasNextPage: boolean; endCursor: string };
}

/** Calls the GraphQL API. A refusal is thrown as an `ApiError`. */
export class WaybillClient {
  readonly #transport: Transport;

  constructor(options: WaybillClientOptions = {}) {
    this.#transport = new Transport(options);
  }

  /** `await client.query('stock', { sku: 'A1' }, { onHand: true })` */
  query<Named extends Name<'query'>, const Chosen extends Selection<Result<'query', Named>>>(
    name: Named,
    args: Args<'query', Named>,
    selection: Chosen,
    options?: Pick<CallOptions, 'signal'>,
  ): Promise<Selected<Result<'query', Named>, Chosen>> {
    return this.#call('query', name, args, selection, options);
  }

  /** `await client.mutate('cancelOrder', { id }, { order: { status: true } })` */
  mutate<Named extends Name<'mutation'>, const Chosen extends Selection<Result<'mutation', Named>>>(
    name: Named,
    args: Args<'mutation', Named>,
    selection: Chosen,
    options?: CallOptions,
  ): Promise<Selected<Result<'mutation', Named>, Chosen>> {
    return this.#call('mutation', name, args, selection, options);
  }

  /** Every node of a list, fetched a page at a time. `first` is the size of a page. */
  async *list<Named extends ListName, const Chosen extends Selection<NodeOf<Named>>>(
    name: Named,
    args: Omit<Args<'query', Named>, 'last' | 'before'>,
    selection: Chosen,
    options?: Pick<CallOptions, 'signal'>,
  ): AsyncGenerator<Selected<NodeOf<Named>, Chosen>> {
    const fields = { nodes: selection, pageInfo: { hasNextPage: true, endCursor: true } };
    for (let position = {}; ;) {
      const { nodes, pageInfo } = await this.#call<NodePage>('query', name, { ...args, ...position }, fields, options);
      yield* nodes;
      if (!pageInfo.hasNextPage || nodes.length === 0) return;
      position = { after: pageInfo.endCursor };
    }
  }

  /** Yields each event until the loop is left or the signal aborts. Those sent while it reconnects are missed. */
  async *subscribe<Named extends Name<'subscription'>, const Chosen extends Selection<Result<'subscription', Named>>>(
    name: Named,
    args: Args<'subscription', Named>,
    selection: Chosen,
    { signal }: Pick<CallOptions, 'signal'> = {},
  ): AsyncGenerator<Selected<Result<'subscription', Named>, Chosen>> {
    const { query, variables } = printRequest('subscription', { [name]: { name, args, selection } });
    for await (const data of this.#transport.stream(query, variables, signal)) {
      yield (data as Record<string, never>)[name]!;
    }
  }

  /** Sends any GraphQL document, and returns its `data`. */
  async request<Data = unknown>(document: string, variables?: object, options: CallOptions = {}): Promise<Data> {
    return (await this.#transport.send(document, variables, options)) as Data;
  }

  async #call<Value>(
    kind: Kind,
    name: string,
    args: unknown,
    selection: unknown,
    options?: CallOptions,
  ): Promise<Value> {
    const { query, variables } = printRequest(kind, { [name]: { name, args, selection } });
    return (await this.request<Record<string, Value>>(query, variables, options))[name]!;
  }
}

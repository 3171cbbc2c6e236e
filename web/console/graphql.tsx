import type { VNode } from 'preact';
import type { Args, FieldCall, ListName, Name, NodeOf, Result } from '../../src/sdk/client/operations.js';
import type { Exact } from '../../src/sdk/client/selection.js';
import { type Operation, type Schema, type Selected, type Selection, send } from '../shared/graphql.js';
import { type Column, PagedTable, type RowPage } from './ui/table.js';

const PAGE_SIZE = 50;
const PAGE = { totalCount: true, pageInfo: { hasNextPage: true, endCursor: true } } as const;

/** A list that is read a page at a time. Its selection is that of one row. */
export interface List<Row> extends FieldCall {
  args: { search?: string | null | undefined };
  /** Only carries the type of a row. It is never set. */
  row?: [Row];
}

type Page<Row> = Selected<Schema.ItemConnection, typeof PAGE> & { nodes: Row[] };

/** The queries whose pages say how long the whole list is. */
type CountedListName = {
  [Named in ListName]: Result<'query', Named> extends { totalCount: number } ? Named : never;
}[ListName];

/** The mutations whose only argument is the id of an entity. */
export type MutationById = {
  [Named in Name<'mutation'>]: keyof Args<'mutation', Named> extends 'id'
    ? Args<'mutation', Named> extends { id: string }
      ? Named
      : never
    : never;
}[Name<'mutation'>];

/** `list('items', { search, orderBy: ascending('sku') }, { sku: true, name: true })` */
export function list<
  Named extends CountedListName,
  const Given extends Args<'query', Named>,
  const Chosen extends Selection<NodeOf<Named>>,
>(
  name: Named,
  args: Exact<Given, Args<'query', Named>>,
  selection: Exact<Chosen, Selection<NodeOf<Named>>>,
): List<Selected<NodeOf<Named>, Chosen>> {
  return { name, args: args as List<unknown>['args'], selection };
}

export function ascending<const Field extends string>(field: Field): { field: Field; direction: 'ASC' }[] {
  return [{ field, direction: 'ASC' }];
}

export function descending<const Field extends string>(field: Field): { field: Field; direction: 'DESC' }[] {
  return [{ field, direction: 'DESC' }];
}

export const NEWEST_FIRST = [{ direction: 'DESC' }] as const;

export async function readPage<Row>({ name, args, selection }: List<Row>, after?: string): Promise<RowPage<Row>> {
  const page: Operation<'query', Page<Row>> = {
    kind: 'query',
    name,
    args: { first: PAGE_SIZE, ...args, search: args.search?.trim() || undefined, after },
    selection: { ...PAGE, nodes: selection },
  };
  const { nodes, totalCount, pageInfo } = await send(page);
  return { rows: nodes, total: totalCount, nextCursor: pageInfo.hasNextPage ? pageInfo.endCursor : null };
}

/**
 * Sends a mutation that answers with an object. `requestId` is its idempotency key: if it is sent again after a lost
 * reply, the change is made once. Without a selection, no field of the result is fetched.
 */
export function change<
  Named extends Name<'mutation'>,
  const Given extends Args<'mutation', Named>,
  const Chosen extends Selection<Result<'mutation', Named>> | undefined = undefined,
>(
  name: Named,
  args: Exact<Given, Args<'mutation', Named>>,
  requestId: string,
  selection?: Exact<Chosen, Selection<Result<'mutation', Named>>>,
): Promise<Selected<Result<'mutation', Named>, Chosen>> {
  const operation = { kind: 'mutation', name, args, selection: selection ?? { __typename: true } } as const;
  return send(operation, { headers: { 'idempotency-key': requestId } });
}

interface ListingProps<Row> {
  of: List<Row>;
  columns: Column<NoInfer<Row>>[];
  empty: VNode;
}

/** A table that pages through a list and keeps itself current. */
export function Listing<Row extends { id: string }>({ of, ...table }: ListingProps<Row>): VNode {
  const load = (after: string | undefined): Promise<RowPage<Row>> => readPage(of, after);
  return <PagedTable rowKey={(row) => row.id} {...table} inputs={[of.name, of.args]} load={load} />;
}

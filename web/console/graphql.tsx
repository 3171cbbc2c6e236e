import type { VNode } from 'preact';
import { graphql } from '../shared/graphql.js';
import { type Column, PagedTable, type RowPage } from './ui/table.js';

const PAGE_SIZE = 50;

/** A field's arguments, each as its GraphQL type and its value. Values always travel as variables, never as query text. */
export type Arguments = Record<string, [type: string, value: unknown]>;

interface Connection<Row> {
  nodes: Row[];
  totalCount?: number;
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

async function call<Result>(
  kind: string,
  field: string,
  args: Arguments,
  selection: string,
  headers?: Record<string, string>,
): Promise<Result> {
  const given = Object.entries(args).filter(([, [, value]]) => value !== undefined);
  const list = (parts: string[]): string => (parts.length > 0 ? `(${parts.join(', ')})` : '');
  const declared = list(given.map(([name, [type]]) => `$${name}: ${type}`));
  const passed = list(given.map(([name]) => `${name}: $${name}`));
  const variables = Object.fromEntries(given.map(([name, [, value]]) => [name, value]));
  const operation = `${kind} ${declared} { result: ${field}${passed} ${selection && `{ ${selection} }`} }`;
  return (await graphql<{ result: Result }>(operation, variables, { headers })).result;
}

export function read<Result>(field: string, args: Arguments, selection: string): Promise<Result> {
  return call('query', field, args, selection);
}

/** `requestId` is the idempotency key: sent again after a lost reply, the change is made once. */
export function change<Result>(
  field: string,
  args: Arguments,
  requestId: string,
  selection = '__typename',
): Promise<Result> {
  return call('mutation', field, args, selection, { 'idempotency-key': requestId });
}

export async function readPage<Row>(
  field: string,
  args: Arguments,
  selection: string,
  after?: string,
): Promise<RowPage<Row>> {
  const { nodes, totalCount, pageInfo } = await read<Connection<Row>>(
    field,
    { first: ['Int', PAGE_SIZE], ...args, after: ['String', after] },
    `totalCount pageInfo { hasNextPage endCursor } nodes { ${selection} }`,
  );
  return { rows: nodes, total: totalCount, nextCursor: pageInfo.hasNextPage ? pageInfo.endCursor : null };
}

/** The arguments that every list of entities takes. `order` is a field, after `-` if descending; `-` alone is newest first. */
export function listed(
  type: string,
  { where, search, order }: { where?: object; search?: string; order?: string },
): Arguments {
  const orderBy = order
    ? [{ field: order.replace('-', '') || undefined, direction: order.startsWith('-') ? 'DESC' : 'ASC' }]
    : undefined;
  return {
    where: [`${type}Where`, where],
    search: ['String', search?.trim() || undefined],
    orderBy: [`[${type}OrderBy!]`, orderBy],
  };
}

interface ListingProps<Row> {
  field: string;
  args: Arguments;
  selection: string;
  columns: Column<Row>[];
  rowKey?: (row: Row) => string;
  empty: VNode;
}

/** A table over a Relay connection. */
export function Listing<Row extends { id?: string }>({ field, args, selection, ...table }: ListingProps<Row>): VNode {
  const load = (after: string | undefined): Promise<RowPage<Row>> => readPage(field, args, selection, after);
  return <PagedTable rowKey={(row) => row.id} {...table} inputs={[field, args]} load={load} />;
}

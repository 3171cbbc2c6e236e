import { type Expression, sql, type SqlBool } from 'kysely';
import { z } from 'zod';
import { WaybillError } from '../errors.js';
import type { TenantScope } from '../scope.js';
import { type Listing, selectListed } from './listing.js';
import { type OrderBy, orderByInput, Ordering } from './order-by.js';
import { uniqueLookup } from './unique-lookup.js';
import { buildSearch, buildWhere, type Where, whereInput } from './where.js';

export const DEFAULT_PAGE_SIZE = 50;
export const MAX_PAGE_SIZE = 500;
const sizeRule = `A page has 0 to ${MAX_PAGE_SIZE} rows.`;
export const pageSizeInput = z.int().min(0, sizeRule).max(MAX_PAGE_SIZE, sizeRule);

export interface PageRequest {
  first?: number | null;
  after?: string | null;
  last?: number | null;
  before?: string | null;
  where?: Where | null;
  orderBy?: OrderBy[] | null;
  search?: string | null;
  includeDeleted?: boolean | null;
}

/** The members that are functions each cost a query, so they run only when a caller asks for them. */
export interface Page<View> {
  edges: { cursor: string; node: View }[];
  totalCount(): Promise<number>;
  hasNextPage(): Promise<boolean>;
  hasPreviousPage(): Promise<boolean>;
}

export function pageArguments(listing: Listing<unknown>): Record<string, z.ZodType> {
  const size = pageSizeInput.nullish();
  const cursor = z.string().nullish();
  return {
    first: size,
    after: cursor,
    last: size,
    before: cursor,
    where: whereInput(listing).nullish(),
    orderBy: orderByInput(listing).nullish(),
    ...(listing.searched && {
      search: z
        .string()
        .max(200)
        .normalize()
        .nullish()
        .describe(`Words to find in: ${listing.searched.join(', ')}.`),
    }),
    ...(listing.table && { includeDeleted: z.boolean().nullish() }),
  };
}

export async function readPage<View>(
  scope: TenantScope,
  listing: Listing<View>,
  request: PageRequest,
): Promise<Page<View>> {
  const { first, last, where, search } = request;
  if (first != null && last != null) throw new WaybillError('BAD_USER_INPUT', 'Give first or last, not both.');
  const backwards = last != null;
  const size = first ?? last ?? DEFAULT_PAGE_SIZE;
  const ordering = new Ordering(scope.dialect, listing, request.orderBy ?? []);
  const after = request.after == null ? undefined : ordering.beyond(request.after, 'after');
  const before = request.before == null ? undefined : ordering.beyond(request.before, 'before');

  let matching = selectListed(scope, listing);
  if (listing.table && !request.includeDeleted) {
    matching = matching.where('listed.deletedAt', 'is', null);
    const lookup = where && (await uniqueLookup(scope, where));
    if (lookup) matching = matching.where(lookup);
  }
  if (where) matching = matching.where(buildWhere(scope, listing, where));
  if (search) matching = matching.where(buildSearch(scope, listing, search));

  let query = matching.selectAll('listed').limit(size + 1);
  for (const bound of [after, before]) if (bound) query = query.where(bound);
  for (const [index, { value, descending }] of ordering.keys.entries()) {
    query = query.select(value.as(`sort${index}`)).orderBy(value, descending === backwards ? 'asc' : 'desc');
  }
  const found: Record<string, unknown>[] = await query.execute();
  const rows = backwards ? found.slice(0, size).reverse() : found.slice(0, size);
  const cursors = rows.map((row) => ordering.cursor(ordering.keys.map((_key, index) => row[`sort${index}`])));
  const nodes = rows.length === 0 ? [] : await listing.views(rows as never[], scope);

  async function anyOutside(bound: Expression<SqlBool> | undefined): Promise<boolean> {
    if (!bound) return false;
    const outside = matching.select(sql`1`.as('one')).where(sql<boolean>`not ${bound}`);
    return (await outside.limit(1).execute()).length > 0;
  }

  return {
    edges: nodes.map((node, index) => ({ node, cursor: cursors[index]! })),
    totalCount: async () => (await matching.select(sql<number>`count(*)`.as('count')).executeTakeFirstOrThrow()).count,
    hasNextPage: async () => (!backwards && found.length > size) || (await anyOutside(before)),
    hasPreviousPage: async () => (backwards && found.length > size) || (await anyOutside(after)),
  };
}

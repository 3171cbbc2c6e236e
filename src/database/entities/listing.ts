import type { Expression, Kysely, SelectQueryBuilder, SqlBool } from 'kysely';
import type { Tables } from '../tables.js';
import type { Queries, TenantScope } from '../scope.js';
import type { Field } from './fields.js';

/** Something that can be paged, filtered and ordered. */
export interface Listing<View, Row = never> {
  /** Such as `Order`. It names the GraphQL types, and an entity's events. */
  name: string;
  /** Every tenant's rows, with a `tenantId` column and one for each field. It is read under the alias `listed`. */
  source(db: Kysely<Tables>): Pick<SelectQueryBuilder<Tables, never, unknown>, 'as'> & { execute(): Promise<unknown> };
  /** The unique column that orders rows when nothing else does. Default: `id`. */
  key?: string;
  /** What can be filtered and ordered by. */
  fields: Record<string, Field>;
  /** Filters that are more than a comparison. Each takes one text. */
  conditions?: Record<string, Condition>;
  /** The columns that a search looks in. */
  searched?: string[];
  /** Set for an entity, whose rows can be deleted and carry custom data. */
  table?: keyof Tables;
  /** Turns rows into what callers and events see, in a number of queries that does not depend on how many there are. */
  views(rows: Row[], scope: TenantScope): View[] | Promise<View[]>;
}

export interface Condition {
  description: string;
  build(scope: TenantScope, value: string): Expression<SqlBool>;
}

/** For code that serves every table. Column names come from listings, never from callers. */
export type AnyTables = Record<string, Record<string, unknown>>;
export type ListedQuery = SelectQueryBuilder<AnyTables, 'listed', object>;

export function anyTables({ db }: Queries): Kysely<AnyTables> {
  return db as unknown as Kysely<AnyTables>;
}

/** The caller's rows. Everything that reads a listing starts here, which is what keeps tenants apart. */
export function selectListed(scope: TenantScope, listing: Listing<unknown>): ListedQuery {
  const query = anyTables(scope).selectFrom(listing.source(scope.db).as('listed')) as unknown as ListedQuery;
  return query.where('listed.tenantId', '=', scope.caller.tenantId);
}

export async function readViews<View>(scope: TenantScope, listing: Listing<View>, query: ListedQuery): Promise<View[]> {
  const rows = await query.selectAll('listed').execute();
  return rows.length === 0 ? [] : await listing.views(rows as never[], scope);
}

export function defineListing<View, Row>(listing: TypedSource<Row> & Listing<View, Row>): Listing<View> {
  return listing;
}

export interface TypedSource<Row> {
  source(db: Kysely<Tables>): { execute(): Promise<Row[]> };
}

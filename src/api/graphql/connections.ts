import type { ObjectRef } from '@pothos/core';
import type { Access } from '../../access/index.js';
import { type Listing, type Page, pageArguments, readPage } from '../../database/index.js';
import { builder, type SchemaTypes } from './builder.js';
import { query } from './operations.js';

export type Ref<Shape> = ObjectRef<SchemaTypes, Shape>;

const PageInfo = builder.objectRef<Page<unknown>>('PageInfo').implement({
  fields: (t) => ({
    hasNextPage: t.boolean({ resolve: (page) => page.hasNextPage() }),
    hasPreviousPage: t.boolean({ resolve: (page) => page.hasPreviousPage() }),
    startCursor: t.string({ nullable: true, resolve: (page) => page.edges[0]?.cursor }),
    endCursor: t.string({ nullable: true, resolve: (page) => page.edges.at(-1)?.cursor }),
  }),
});

/** The Relay connection type for a type's pages. */
export function connectionType<View>(node: Ref<View>): Ref<Page<View>> {
  const type = node as Ref<unknown>;
  const Edge = builder.objectRef<Page<unknown>['edges'][number]>(`${node.name}Edge`).implement({
    fields: (t) => ({ cursor: t.exposeString('cursor'), node: t.field({ type, resolve: (edge) => edge.node }) }),
  });
  return builder.objectRef<Page<unknown>>(`${node.name}Connection`).implement({
    fields: (t) => ({
      totalCount: t.int({ description: 'All that match, on any page.', resolve: (page) => page.totalCount() }),
      edges: t.field({ type: [Edge], resolve: (page) => page.edges }),
      nodes: t.field({ type: [type], resolve: (page) => page.edges.map((edge) => edge.node) }),
      pageInfo: t.field({ type: PageInfo, resolve: (page) => page }),
    }),
  }) as Ref<Page<View>>;
}

/** A query that pages, filters and orders a listing. */
export function listQuery<View>(
  name: string,
  listing: Listing<View>,
  node: Ref<View>,
  { access = 'reader', description }: { access?: Access; description?: string } = {},
): void {
  query(name, {
    access,
    description,
    args: pageArguments(listing),
    type: connectionType(node) as Ref<Page<unknown>>,
    resolve: (context, request) => readPage(context, listing, request),
  });
}

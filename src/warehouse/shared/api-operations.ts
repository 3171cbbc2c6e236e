// How a subject describes its queries and mutations. The API adds the role check, the input check and the
// Idempotency-Key to each: a query needs the role `reader`, and a mutation the role `writer`.
import type { z } from 'zod';
import { type Change, type Entity, type EntityView, idInput, type Listing } from '../../database/index.js';
import type { ApiType, EntityType, Field, Loader, ObjectType, TypeFor, ValueOf } from './api-types.js';

export interface Mutation<Value> {
  description: string | undefined;
  args: z.ZodRawShape;
  run: (change: Change, args: Record<string, unknown>) => Promise<Value>;
}

/** A mutation with the one argument `input`. */
export function withInput<Schema extends z.ZodType, Value>(
  input: Schema,
  run: (change: Change, input: z.output<Schema>) => Promise<Value>,
  description?: string,
): Mutation<Value> {
  return { description, args: { input }, run: (change, args) => run(change, args.input as z.output<Schema>) };
}

/** A mutation with the one argument `id`. */
export function byId<Value>(
  run: (change: Change, id: string) => Promise<Value>,
  description?: string,
): Mutation<Value> {
  return { description, args: { id: idInput }, run: (change, args) => run(change, args.id as string) };
}

interface EntityOperations<View> {
  /** The name of the query that pages, filters and orders them. */
  list: string;
  /** The unique column by which the query for one finds it. */
  findBy: keyof View & string;
  mutations: Record<string, Mutation<View>>;
}

interface Query {
  description?: string;
  args: z.ZodRawShape;
  type: ApiType | Field;
  resolve: (loader: Loader, args: Record<string, unknown>) => Promise<unknown>;
}

export type Operation =
  | {
      kind: 'entity';
      type: AnyEntityType;
      list: string;
      findBy: string;
      mutations: Record<string, Mutation<EntityView>>;
    }
  | { kind: 'list'; name: string; listing: Listing<unknown>; type: ObjectType<never>; description: string | undefined }
  | ({ kind: 'query'; name: string } & Query)
  | {
      kind: 'mutations';
      result: { name: string; field: string; type: ApiType };
      mutations: Record<string, Mutation<unknown>>;
    };

type AnyEntityType = ObjectType<never> & { entity: Entity<EntityView> };

/** An entity's list, its query for one, `delete<Name>`, `restore<Name>` and the given mutations. */
export function entityOperations<View extends EntityView>(
  type: EntityType<View>,
  operations: NoInfer<EntityOperations<View>>,
): Operation {
  return { kind: 'entity', type: type, ...operations };
}

/** A query that pages, filters and orders something that is no entity. */
export function listQuery<View>(
  name: string,
  listing: Listing<View>,
  type: ObjectType<View>,
  description?: string,
): Operation {
  return { kind: 'list', name, listing, type, description };
}

export function query<Args extends z.ZodRawShape, const Declared extends ApiType | Field>(
  name: string,
  definition: {
    description?: string;
    args: Args;
    type: Declared;
    resolve: (loader: Loader, args: z.output<z.ZodObject<Args>>) => Promise<NoInfer<ValueOf<Declared>>>;
  },
): Operation {
  return { kind: 'query', name, ...definition, resolve: definition.resolve as Query['resolve'] };
}

/** Mutations that share a result type. It has their value under `field`, and what their events did to workflows. */
export function mutationsReturning<Value>(
  result: { name: string; field: string; type: NoInfer<TypeFor<Value>> },
  mutations: Record<string, Mutation<Value>>,
): Operation {
  return { kind: 'mutations', result: { ...result, type: result.type as ApiType }, mutations };
}

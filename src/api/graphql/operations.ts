import type { FieldRef, RootFieldBuilder, ShapeFromTypeParam, TypeParam } from '@pothos/core';
import type { GraphQLResolveInfo } from 'graphql';
import { z } from 'zod';
import { type Access, checkOnBehalfOf, requireAccess } from '../../access/index.js';
import { type Change, IdempotencyRecord, IdempotentRequest, parseInput, runFollowUps } from '../../database/index.js';
import { bearerToken, idempotencyKey, onBehalfOf } from '../headers.js';
import { observeOperation } from '../observe-requests.js';
import { builder, type SchemaTypes } from './builder.js';
import type { Context } from './context.js';
import { fieldsOf } from './zod-types.js';

// Every operation is declared through this file. That guarantees a role check and checked input for each, and
// Idempotency-Key handling for each mutation.

type Output = TypeParam<SchemaTypes>;
type Args<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;
type Value<Type extends Output, Nullable extends boolean> = NoInfer<ShapeFromTypeParam<SchemaTypes, Type, Nullable>>;
type MaybePromise<Result> = Result | Promise<Result>;

interface Operation<Shape, Type, Nullable> {
  access: Access;
  description?: string;
  args?: Shape;
  type: Type;
  nullable?: Nullable;
}

type Fields = Pick<RootFieldBuilder<SchemaTypes, never>, 'arg'> & { field(options: never): FieldRef<SchemaTypes> };

function rootField<Shape extends z.ZodRawShape>(
  { access, description, args, type, nullable }: Operation<Shape, Output, boolean>,
  run: (args: Args<Shape>, context: Context, sent: object) => unknown,
  kind: 'resolve' | 'subscribe' = 'resolve',
): (fields: unknown) => never {
  const schema = z.object(args ?? ({} as Shape));
  function guarded(_root: unknown, sent: object, context: Context, info: GraphQLResolveInfo): unknown {
    const name = `${info.operation.operation} ${info.fieldName}`;
    return observeOperation(context.request, { name, args: sent, eventIdsOf }, () => {
      requireAccess(context.caller, access);
      return run(parseInput(schema, sent), context, sent);
    });
  }
  return (fields) => {
    const t = fields as Fields;
    const options = { type, nullable, description, extensions: { access }, args: fieldsOf(schema.shape, t.arg) };
    return t.field({ ...options, resolve: (event: unknown) => event, [kind]: guarded } as never) as never;
  };
}

export function query<Shape extends z.ZodRawShape, const Type extends Output, Nullable extends boolean = false>(
  name: string,
  operation: Operation<Shape, Type, Nullable> & {
    resolve: (context: Context, args: Args<Shape>) => MaybePromise<Value<Type, Nullable>>;
  },
): void {
  builder.queryField(
    name,
    rootField(operation, (args, context) => operation.resolve(context, args)),
  );
}

let hasSubscriptions = false;

/** `subscribe` must end when `context.signal` is aborted, as `on(emitter, name, { signal })` of node:events does. */
export function subscription<Shape extends z.ZodRawShape, const Type extends Output, Nullable extends boolean = false>(
  name: string,
  operation: Operation<Shape, Type, Nullable> & {
    subscribe: (context: Context, args: Args<Shape>) => MaybePromise<AsyncIterable<Value<Type, Nullable>>>;
  },
): void {
  if (!hasSubscriptions) builder.subscriptionType({});
  hasSubscriptions = true;
  builder.subscriptionField(
    name,
    rootField(operation, (args, context) => operation.subscribe(context, args), 'subscribe'),
  );
}

interface Reply {
  value: unknown;
  eventIds: string[];
}

const eventsByResult = new WeakMap<object, string[]>();

/** The events that the mutation which returned this result raised. */
export function eventIdsOf(result: object): string[] {
  return eventsByResult.get(result) ?? [];
}

function resultOf({ value, eventIds }: Reply): unknown {
  if (typeof value === 'object' && value !== null) eventsByResult.set(value, eventIds);
  return value;
}

/** The Idempotency-Key of the request's next mutation. They run in order, and each commits by itself. */
function nextKey(context: Context): [string, number] | undefined {
  const key = idempotencyKey(context.request);
  const position = context.mutationCount++;
  return key === undefined ? undefined : [key, position];
}

/**
 * A mutation that is one transaction, with its events and its Idempotency-Key. The result is stored as JSON for a
 * repeat, so it must be plain data.
 */
export function mutation<
  Shape extends z.ZodRawShape,
  const Type extends Output,
  Nullable extends boolean = false,
  Prepared = undefined,
>(
  name: string,
  operation: Operation<Shape, Type, Nullable> & {
    /** The stored result is then encrypted, and only the same token can repeat the call. */
    returnsSecret?: boolean;
    /** Slow work that changes nothing. It runs before the transaction, which gets its result. */
    prepare?: (context: Context, args: Args<Shape>) => Promise<Prepared>;
    change: (change: Change, args: Args<Shape>, context: Context, prepared: Prepared) => Promise<Value<Type, Nullable>>;
  },
): void {
  const field = rootField(operation, async (args, context, sent) => {
    const caller = { ...context.caller, onBehalfOf: onBehalfOf(context.request) };
    const key = nextKey(context);
    const sealWith = operation.returnsSecret ? bearerToken(context.request) : undefined;
    const record = key && new IdempotencyRecord(context, key, [name, sent, caller.onBehalfOf], sealWith);
    if (caller.onBehalfOf !== undefined) await checkOnBehalfOf(context, caller, caller.onBehalfOf);
    const prepared = (await operation.prepare?.(context, args)) as Prepared;
    const reply = await context.services.database.change(caller, async (change) => {
      const first = await record?.find<Reply>(change);
      if (first) return first;
      const made = { value: await operation.change(change, args, context, prepared), eventIds: change.eventIds };
      // Their events belong to the reply that is stored.
      await runFollowUps(change);
      await record?.save(change, made);
      return made;
    });
    return resultOf(reply);
  });
  builder.mutationField(name, field);
}

/**
 * A mutation that waits for something outside the database, such as a workflow, and so cannot be one transaction. Its
 * result is stored afterwards, as JSON. `run` may therefore be called again for one Idempotency-Key, and must then have
 * no second effect: see `IdempotentRequest`.
 */
export function action<Shape extends z.ZodRawShape, const Type extends Output, Nullable extends boolean = false>(
  name: string,
  operation: Operation<Shape, Type, Nullable> & {
    run: (context: Context, args: Args<Shape>, request: IdempotentRequest) => Promise<Value<Type, Nullable>>;
  },
): void {
  const field = rootField(operation, (args, context, sent) => {
    const request = new IdempotentRequest(context, nextKey(context), [name, sent]);
    return request.reply(() => operation.run(context, args, request));
  });
  builder.mutationField(name, field);
}

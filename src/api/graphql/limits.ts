import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  getNamedType,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  isInterfaceType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
  valueFromASTUntyped,
  visit,
} from 'graphql';
import { DEFAULT_PAGE_SIZE, WaybillError } from '../../database/index.js';

export const MAX_TOKENS = 20_000;
const MAX_FIELDS = 1000;
const MAX_DEPTH = 12;
const MAX_COST = 50_000;
/**
 * An operation costs more than a nested field: it runs at least one query of its own, while nested fields share one or
 * need none.
 */
const OPERATION_COST = 100;
/**
 * The assumed length of a list inside an object, such as an order's lines, when its field has no argument that limits
 * it.
 */
const NESTED_LIST_SIZE = 5;

/** Checked before validation, whose time grows with the square of this number. */
export function checkFieldCount(document: DocumentNode): void {
  let fields = 0;
  const count = (): void => {
    fields++;
  };
  visit(document, { Field: count, FragmentSpread: count });
  if (fields > MAX_FIELDS) {
    throw new WaybillError('BAD_USER_INPUT', `The query has ${fields} fields; the limit is ${MAX_FIELDS}.`);
  }
}

/**
 * Each field costs 1 for every time it can be returned. The walk stops at the limit, so fragments that multiply one
 * another cannot make it slow. The document must be valid.
 */
export function checkDepthAndCost(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  variables: Record<string, unknown>,
): void {
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const node of document.definitions)
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node);
  let cost = 0;

  function spend(amount: number): void {
    cost += amount;
    if (cost <= MAX_COST) return;
    throw new WaybillError('BAD_USER_INPUT', `The query costs more than ${MAX_COST}. Ask for fewer fields or rows.`);
  }

  function sizeOf(field: GraphQLField<unknown, unknown>, node: FieldNode): number {
    if (!field.args.some(({ name }) => name === 'first')) return 1;
    const sizes = (node.arguments ?? [])
      .filter(({ name }) => name.value === 'first' || name.value === 'last')
      .map(({ value }) => valueFromASTUntyped(value, variables))
      .filter((size) => typeof size === 'number');
    return sizes.length ? Math.min(Math.max(1, ...sizes), 1000) : DEFAULT_PAGE_SIZE;
  }

  /** `type` is undefined within introspection, which graphql-js limits in depth. */
  function walk(
    set: SelectionSetNode,
    type: GraphQLNamedType | undefined,
    depth: number,
    times: number,
    paged: boolean,
  ): void {
    if (type && depth > MAX_DEPTH) {
      throw new WaybillError('BAD_USER_INPUT', `The query is nested more than ${MAX_DEPTH} levels deep.`);
    }
    for (const node of set.selections) {
      if (node.kind !== Kind.FIELD) {
        const { typeCondition, selectionSet } =
          node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value)!;
        spend(1);
        walk(
          selectionSet,
          type && typeCondition ? schema.getType(typeCondition.name.value) : type,
          depth,
          times,
          paged,
        );
        continue;
      }
      spend(depth === 1 ? OPERATION_COST : times);
      if (!node.selectionSet) continue;
      const field = isObjectType(type) || isInterfaceType(type) ? type.getFields()[node.name.value] : undefined;
      if (!field) {
        walk(node.selectionSet, undefined, depth + 1, 10, false);
        continue;
      }
      const size = sizeOf(field, node);
      const isList = String(field.type).startsWith('[');
      const listSize = isList && !paged && size === 1 ? ((field.extensions.size as number) ?? NESTED_LIST_SIZE) : 1;
      walk(node.selectionSet, getNamedType(field.type), depth + 1, times * size * listSize, size > 1 && !isList);
    }
  }

  walk(operation.selectionSet, schema.getRootType(operation.operation) ?? undefined, 1, 1, false);
}

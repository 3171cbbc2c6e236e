import SchemaBuilder from '@pothos/core';
import { GraphQLError, Kind, print, valueFromASTUntyped } from 'graphql';
import type { Context } from './context.js';

export interface BuilderTypes {
  Context: Context;
  DefaultFieldNullability: false;
  Scalars: {
    ID: { Input: string; Output: string };
    JSON: { Input: unknown; Output: unknown };
    Date: { Input: string; Output: string };
    DateTime: { Input: string; Output: string };
    Quantity: { Input: string; Output: string };
  };
}

export type SchemaTypes = PothosSchemaTypes.ExtendDefaultTypes<BuilderTypes>;

/** Object types are declared on this. Operations are not: see operations.ts. */
export const builder = new SchemaBuilder<BuilderTypes>({ defaultFieldNullability: false });

builder.queryType({});
builder.mutationType({});

builder.scalarType('JSON', {
  serialize: (value) => value,
  parseValue: (value) => value,
  parseLiteral: (node, variables) => JSON.parse(JSON.stringify(valueFromASTUntyped(node, variables)) ?? 'null'),
});

// Only the type is checked here. The input's schema checks the text, and can say which field is wrong.
for (const [name, description] of [
  ['Date', 'A calendar day, such as `2028-03-01`.'],
  ['DateTime', 'A moment in ISO 8601, returned in UTC.'],
] as const) {
  builder.scalarType(name, {
    description,
    serialize: (value) => value,
    parseValue(value) {
      if (typeof value !== 'string') throw new GraphQLError(`A ${name} is sent as a string.`);
      return value;
    },
  });
}

const QUANTITY_FORMS = 'A Quantity is sent as a string, such as "2.5", or as an integer';

builder.scalarType('Quantity', {
  description: 'An exact decimal. Sent as a string or an integer; returned as a plain string with no trailing zeros.',
  serialize: (value) => value,
  parseValue(value) {
    if (typeof value === 'string' || Number.isSafeInteger(value)) return String(value);
    throw new GraphQLError(`${QUANTITY_FORMS}.`);
  },
  parseLiteral(node) {
    if (node.kind === Kind.STRING || node.kind === Kind.INT) return node.value;
    throw new GraphQLError(`${QUANTITY_FORMS}, not as ${print(node)}.`, { nodes: node });
  },
});

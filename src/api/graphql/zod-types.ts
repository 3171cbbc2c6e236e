import type { EnumRef, InputFieldMap, InputType } from '@pothos/core';
import { z } from 'zod';
import { builder, type SchemaTypes } from './builder.js';

// Arguments are declared once, as zod schemas, and their GraphQL types are derived from those. A schema's `title`
// names its type: one of the scalars, or a new input object or enum.

const SCALARS = ['ID', 'JSON', 'Date', 'DateTime', 'Quantity'];
const typesByTitle = new Map<string, { schema: z.ZodType; type: unknown }>();

interface Described {
  type: unknown;
  required: boolean;
  description: string | undefined;
}

function once<Type>(schema: z.ZodType, create: (title: string, description: string | undefined) => Type): Type {
  const { title, description } = schema.meta() ?? {};
  if (!title) throw new Error(`An ${schema.type} in an operation's arguments needs .meta({ title }).`);
  const known = typesByTitle.get(title) ?? { schema, type: create(title, description) };
  if (known.schema !== schema) throw new Error(`Two schemas have the title ${title}.`);
  typesByTitle.set(title, known);
  return known.type as Type;
}

/** The GraphQL enum of a schema, for an output field. */
export function enumType<Schema extends z.ZodEnum>(schema: Schema): EnumRef<SchemaTypes, z.output<Schema>> {
  return once(schema, (title, description) =>
    builder.enumType(title, { description, values: schema.options as string[] }),
  ) as EnumRef<SchemaTypes, z.output<Schema>>;
}

function inputObject(schema: z.ZodObject): unknown {
  const isNew = !typesByTitle.has(schema.meta()?.title ?? '');
  // Known before its fields are described, since they may refer to it.
  const ref = once(schema, (title) => builder.inputRef<object>(title));
  const { description } = schema;
  if (isNew) ref.implement({ description, fields: (t) => fieldsOf(schema.shape, (options) => t.field(options)) });
  return ref;
}

function namedType(schema: z.ZodType): unknown {
  if (schema instanceof z.ZodObject) return inputObject(schema);
  if (schema instanceof z.ZodEnum) return enumType(schema);
  if (schema instanceof z.ZodArray) return [describe(schema.element as z.ZodType).type];
  if (schema instanceof z.ZodNumber) return schema.format?.includes('int') ? 'Int' : 'Float';
  if (schema.type === 'string') return 'String';
  if (schema.type === 'boolean') return 'Boolean';
  throw new Error(`There is no GraphQL type for a schema of the type ${schema.type}.`);
}

function describe(schema: z.ZodType): Described {
  const { title = '', description } = schema.meta() ?? {};
  if (SCALARS.includes(title)) return { type: title, required: true, description };
  const isOptional =
    schema instanceof z.ZodOptional || schema instanceof z.ZodNullable || schema instanceof z.ZodDefault;
  const wrapped =
    schema instanceof z.ZodPipe ? schema.in : (isOptional || schema instanceof z.ZodLazy) && schema.unwrap();
  if (!wrapped) return { type: namedType(schema), required: true, description: title ? undefined : description };
  const inner = describe(wrapped as z.ZodType);
  return { ...inner, required: inner.required && !isOptional, description: description ?? inner.description };
}

export function fieldsOf(
  shape: z.ZodRawShape,
  field: (options: Described & { type: InputType<SchemaTypes> }) => InputFieldMap[string],
): InputFieldMap {
  return Object.fromEntries(
    Object.entries(shape).map(([name, schema]) => [name, field(describe(schema as z.ZodType) as never)]),
  );
}

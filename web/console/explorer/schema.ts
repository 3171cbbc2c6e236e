import { fetchData } from '../../shared/graphql.js';

export interface TypeReference {
  kind: string;
  name: string | null;
  ofType?: TypeReference | null;
}

export interface SchemaField {
  name: string;
  description: string | null;
  type: TypeReference;
  args?: SchemaField[];
}

export interface SchemaType {
  name: string;
  kind: string;
  description: string | null;
  fields: SchemaField[] | null;
  inputFields: SchemaField[] | null;
  enumValues: { name: string }[] | null;
}

export type Schema = Map<string, SchemaType>;

const INTROSPECTION = `
  { __schema { types {
    name kind description
    fields { name description type { ...Type } args { name description type { ...Type } } }
    inputFields { name description type { ...Type } }
    enumValues { name }
  } } }
  fragment Type on __Type { kind name ofType { kind name ofType { kind name ofType { kind name } } } }`;

export async function readSchema(): Promise<Schema> {
  const { __schema: schema } = await fetchData<{ __schema: { types: SchemaType[] } }>({ query: INTROSPECTION });
  return new Map(schema.types.map((type) => [type.name, type]));
}

export function nameOf(type: TypeReference): string {
  return type.ofType ? nameOf(type.ofType) : (type.name ?? '');
}

export function printType(type: TypeReference): string {
  if (!type.ofType) return type.name ?? '';
  return type.kind === 'LIST' ? `[${printType(type.ofType)}]` : `${printType(type.ofType)}!`;
}

/** An operation to start from: the required arguments as variables, and the plain fields of the result. */
export function exampleOf(schema: Schema, kind: string, field: SchemaField): { query: string; variables: string } {
  const required = requiredOf(field.args);
  const list = (print: (argument: SchemaField) => string): string =>
    required.length > 0 ? `(${required.map(print).join(', ')})` : '';
  const declared = list(({ name, type }) => `$${name}: ${printType(type)}`);
  const call = `${field.name}${list(({ name }) => `${name}: $${name}`)}${selectionOf(schema, field.type, 1)}`;
  const variables = required.length > 0 ? JSON.stringify(blanksOf(schema, required), null, 2) : '';
  return { query: `${kind} ${declared && `${declared} `}{\n  ${call}\n}`, variables };
}

function requiredOf(fields: SchemaField[] | null | undefined): SchemaField[] {
  return (fields ?? []).filter(({ type }) => type.kind === 'NON_NULL');
}

function selectionOf(schema: Schema, type: TypeReference, depth: number): string {
  const fields = schema
    .get(nameOf(type))
    ?.fields?.filter(({ name, args }) => name !== 'edges' && requiredOf(args).length === 0);
  if (!fields) return '';
  const isPlain = (field: SchemaField): boolean => !schema.get(nameOf(field.type))?.fields;
  const isWrapper = depth === 1 && /(Connection|Result)$/.test(nameOf(type));
  const lines = fields
    .filter((field) => isWrapper || isPlain(field))
    .map((field) => field.name + selectionOf(schema, field.type, depth + 1));
  const indent = '  '.repeat(depth);
  return ` {\n${(lines.length > 0 ? lines : ['__typename']).map((line) => `${indent}  ${line}\n`).join('')}${indent}}`;
}

function blanksOf(schema: Schema, fields: SchemaField[]): object {
  const blank = (type: TypeReference): unknown => {
    if (type.ofType) return type.kind === 'LIST' ? [blank(type.ofType)] : blank(type.ofType);
    const named = schema.get(type.name ?? '');
    if (named?.inputFields) return blanksOf(schema, requiredOf(named.inputFields));
    return named?.enumValues?.[0]?.name ?? { Int: 0, Float: 0, Boolean: false, JSON: {} }[type.name ?? ''] ?? '';
  };
  return Object.fromEntries(fields.map(({ name, type }) => [name, blank(type)]));
}

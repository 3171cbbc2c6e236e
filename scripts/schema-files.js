import {
  buildSchema,
  findBreakingChanges,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isObjectType,
  isScalarType,
  printSchema,
} from 'graphql';

export const SCHEMA_FILE = new URL('../schema.graphql', import.meta.url);
export const CLIENT_FILE = new URL('../src/sdk/client/schema.generated.ts', import.meta.url);

const NOTICE = 'Written by `npm run schema`. Do not edit.';
const KINDS = ['query', 'mutation', 'subscription'];
const SCALARS = { Int: 'number', Float: 'number', Boolean: 'boolean', JSON: 'unknown' };

export function breakingChanges(oldSchemaText, schema) {
  return findBreakingChanges(buildSchema(oldSchemaText), schema).map((change) => change.description);
}

export function printSchemaFile(schema) {
  return `# ${NOTICE}\n\n${printSchema(schema)}\n`;
}

function valuesText(type) {
  return type
    .getValues()
    .map((value) => `'${value.name}'`)
    .join(' | ');
}

function typeText(type, isInput) {
  const value = isNonNullType(type) ? type.ofType : type;
  let text = value.name;
  if (isListType(value)) text = `${isInput ? 'ReadonlyArray' : 'Array'}<${typeText(value.ofType, isInput)}>`;
  // Spelled out, because TypeScript cannot find a name under `Schema` for the declarations of a user who returns one.
  if (isEnumType(value) && !isInput) text = valuesText(value);
  if (isScalarType(value)) text = SCALARS[text] ?? (text === 'Quantity' && isInput ? 'string | number' : 'string');
  return isNonNullType(type) || text === 'unknown' ? text : `${text} | null`;
}

function comment({ description }, indent) {
  return description ? `${indent}/** ${description.replaceAll(/\s+/g, ' ').replaceAll('*/', '*\\/')} */\n` : '';
}

function member({ name, type }, isInput) {
  const text = typeText(type, isInput);
  if (!isInput || isNonNullType(type)) return `${name}: ${text}`;
  return `${name}?: ${text === 'unknown' ? text : `${text} | undefined`}`;
}

function declaration(type) {
  const head = `${comment(type, '')}export`;
  if (isEnumType(type)) return `${head} type ${type.name} = ${valuesText(type)};\n`;
  const isInput = isInputObjectType(type);
  const members = Object.values(type.getFields()).map(
    (field) => `${comment(field, '  ')}  ${member(field, isInput)};\n`,
  );
  if (isObjectType(type)) members.unshift(`  __typename: '${type.name}';\n`);
  return `${head} interface ${type.name} {\n${members.join('')}}\n`;
}

/** The client writes these arguments into the document as JSON, which is valid GraphQL only for a plain scalar. */
function fieldArguments(type) {
  const isPlain = (arg) => isScalarType(getNullableType(arg.type)) && getNullableType(arg.type).name !== 'JSON';
  return Object.values(type.getFields())
    .filter((field) => field.args.some(isPlain))
    .map((field) => `  '${type.name}.${field.name}': ${argumentsText(field.args.filter(isPlain))};\n`);
}

function argumentsText(args) {
  return args.length ? `{ ${args.map((arg) => member(arg, true)).join('; ')} }` : 'Record<string, never>';
}

export function printClientTypes(schema) {
  const roots = KINDS.map((kind) => schema.getRootType(kind));
  const types = Object.values(schema.getTypeMap()).filter(
    (type) => !type.name.startsWith('__') && !isScalarType(type) && !roots.includes(type),
  );
  const byKind = (print, end) =>
    KINDS.map((kind, index) => {
      const fields = Object.values(roots[index]?.getFields() ?? {});
      return `  ${kind}: {\n${fields.map(print).join('')}  }${end}\n`;
    }).join('');
  const operations = byKind((field) => {
    const args = argumentsText(field.args);
    return `${comment(field, '    ')}    ${field.name}: { args: ${args}; result: ${typeText(field.type, false)} };\n`;
  }, ';');
  const argumentTypes = byKind(
    (field) => `    ${field.name}: {${field.args.map((arg) => ` ${arg.name}: '${arg.type}'`).join(',')} },\n`,
    ',',
  );
  return [
    `// ${NOTICE}\n`,
    ...types.map(declaration),
    `export interface Operations {\n${operations}}\n`,
    `/** What a selection may give as \`$args\`, by type and field. */\nexport interface FieldArguments {\n${types.filter(isObjectType).flatMap(fieldArguments).join('')}}\n`,
    `/** @internal */\nexport const argumentTypes: Record<keyof Operations, Record<string, Record<string, string>>> = {\n${argumentTypes}};\n`,
  ].join('\n');
}

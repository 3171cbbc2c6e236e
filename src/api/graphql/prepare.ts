import {
  type DocumentNode,
  getOperationAST,
  getVariableValues,
  GraphQLError,
  type GraphQLSchema,
  type OperationDefinitionNode,
  parse,
  validate,
} from 'graphql';
import { z } from 'zod';
import { parseInput, WaybillError } from '../../database/index.js';
import { checkDepthAndCost, checkFieldCount, MAX_TOKENS } from './limits.js';

const MAX_CACHED_DOCUMENTS = 500;
const MAX_CACHED_LENGTH = 10_000;
const MAX_ERRORS = 10;

const requestBody = z.object(
  {
    query: z.string('must be a GraphQL document, as a string'),
    operationName: z.string().nullish(),
    variables: z.record(z.string(), z.unknown(), 'must be an object').nullish(),
  },
  'The body must be a JSON object with a "query".',
);

export interface Prepared {
  schema: GraphQLSchema;
  document: DocumentNode;
  operation: OperationDefinitionNode;
  operationName: string | null | undefined;
  variableValues: Record<string, unknown>;
}

const validDocuments = new Map<string, DocumentNode>();

function readDocument(schema: GraphQLSchema, text: string): DocumentNode | readonly GraphQLError[] {
  const cached = validDocuments.get(text);
  if (cached) return cached;
  try {
    const document = parse(text, { maxTokens: MAX_TOKENS });
    checkFieldCount(document);
    const errors = validate(schema, document, undefined, { maxErrors: MAX_ERRORS });
    if (errors.length) return errors;
    if (validDocuments.size === MAX_CACHED_DOCUMENTS) validDocuments.delete(validDocuments.keys().next().value!);
    if (text.length <= MAX_CACHED_LENGTH) validDocuments.set(text, document);
    return document;
  } catch (error) {
    if (error instanceof RangeError) return [new GraphQLError('The query is nested too deeply.')];
    if (error instanceof GraphQLError) return [error];
    throw error;
  }
}

/** Everything that can be checked before any resolver runs. */
export function prepare(schema: GraphQLSchema, body: unknown): Prepared | { errors: readonly GraphQLError[] } {
  const { query, operationName, variables } = parseInput(requestBody, body);
  const document = readDocument(schema, query);
  if (!('kind' in document)) return { errors: document };
  const operation = getOperationAST(document, operationName);
  if (!operation) throw new WaybillError('BAD_USER_INPUT', "operationName must name one of the document's operations.");
  const variableValues = variables ?? {};
  const definitions = operation.variableDefinitions ?? [];
  const { coerced, errors } = getVariableValues(schema, definitions, variableValues, { maxErrors: MAX_ERRORS });
  if (errors) return { errors };
  checkDepthAndCost(schema, document, operation, coerced);
  return { schema, document, operation, operationName, variableValues };
}

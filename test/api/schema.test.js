import { buildSchema } from 'graphql';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  breakingChanges,
  CLIENT_FILE,
  printClientTypes,
  printSchemaFile,
  SCHEMA_FILE,
} from '../../scripts/schema-files.js';
import { schema } from '../../src/api/graphql/schema.js';

const read = (file) => readFileSync(file, 'utf8').replaceAll('\r\n', '\n');

test('the API breaks nothing of its fixed contract, or of the committed schema', () => {
  expect(breakingChanges(read(new URL('fixtures/contract.graphql', import.meta.url)), schema)).toEqual([]);
  expect(breakingChanges(read(SCHEMA_FILE), schema)).toEqual([]);
});

test("the committed schema and the client's types are current", () => {
  const isCurrent = read(SCHEMA_FILE) === printSchemaFile(schema) && read(CLIENT_FILE) === printClientTypes(schema);
  expect(isCurrent, 'Run `npm run schema`.').toBe(true);
});

test('a removed field and a new required argument count as breaks', () => {
  const changed = buildSchema('type Query { a(extra: Int!): Int }');
  expect(breakingChanges('type Query { a: Int, b: Int }', changed)).toHaveLength(2);
});

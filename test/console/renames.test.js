// Renames things in a copy of the API, and checks that the type check then fails in the screens that use them.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSchema } from 'graphql';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { printClientTypes } from '../../scripts/schema-files.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SCHEMA = 'schema.graphql';
const SCHEDULES = 'src/api/console/schedules.ts';

/**
 * Each renames the first `name` that follows `after` in `file`. One run of the compiler serves them all, so each must
 * break a screen that no other does.
 */
const RENAMES = [
  ['a field that the floor app reads', SCHEMA, 'type Step {', 'stepId', 'floor/api.ts'],
  ['a field of a subscription', SCHEMA, 'type WorkChange {', 'kind', 'floor/work.ts'],
  ['a field of a table', SCHEMA, 'type Token {', 'revokedAt', 'console/access/tokens.tsx'],
  ['a field that is fetched but not read', SCHEMA, 'type EventDelivery {', 'signal', 'console/events/event-log.tsx'],
  ['an optional input field', SCHEMA, 'input ReceiveStockInput {', 'expiresOn', 'console/warehouse/stock.tsx'],
  ['an optional argument', SCHEMA, '  workflowExecutions(', 'dataId', 'console/warehouse/documents.tsx'],
  ['an argument of an inner field', SCHEMA, '  contents(', 'first', 'console/warehouse/locations-page.tsx'],
  ['a field to sort by', SCHEMA, 'enum DeviceField {', 'name', 'console/access/users-page.tsx'],
  ['a mutation', SCHEMA, 'type Mutation {', 'shipOrder', 'console/warehouse/orders-page.tsx'],
  ['a route', 'src/api/console/deployments.ts', "route('GET'", 'deployments', 'console/operations/versions-page.tsx'],
  ["a route's optional input", SCHEDULES, "route('GET'", 'pageToken', 'console/operations/schedules-page.tsx'],
  [
    "a field of a route's result",
    'src/api/console/views.ts',
    'interface StepTime',
    'medianMs',
    'console/overview/overview-page.tsx',
  ],
].map(([what, file, after, name, screen]) => ({ what, file, after, name, screen }));

let copy, filesWithErrors;

function rename({ file, after, name }) {
  const text = readFileSync(join(copy, file), 'utf8');
  const start = text.indexOf(after);
  // In the schema, a name is followed by punctuation or ends its line, which tells it from a word in a description.
  const renamed = text.slice(start).replace(new RegExp(`\\b${name}(?=[:(']|$)`, 'm'), `${name}Renamed`);
  if (start < 0 || renamed === text.slice(start)) throw new Error(`${file} has no ${name} after "${after}".`);
  writeFileSync(join(copy, file), text.slice(0, start) + renamed);
}

beforeAll(() => {
  copy = mkdtempSync(join(tmpdir(), 'waybill-renames-'));
  for (const path of ['package.json', SCHEMA, 'src', 'web'])
    cpSync(join(ROOT, path), join(copy, path), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  RENAMES.forEach(rename);
  const schema = buildSchema(readFileSync(join(copy, SCHEMA), 'utf8'), { assumeValid: true });
  writeFileSync(join(copy, 'src/sdk/client/schema.generated.ts'), printClientTypes(schema));

  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const { stdout } = spawnSync(process.execPath, [tsc, '--project', 'web', '--pretty', 'false'], {
    cwd: copy,
    encoding: 'utf8',
  });
  filesWithErrors = [...new Set(stdout.match(/^\S+(?=\(\d+,\d+\): error)/gm))];
});

afterAll(() => rmSync(copy, { recursive: true, force: true }));

test.each(RENAMES)('renaming $what fails the type check of $screen', ({ screen }) => {
  expect(filesWithErrors).toContain(`web/${screen}`);
});

test('screens that use nothing renamed still pass, so the copy itself is sound', () => {
  expect(filesWithErrors).not.toContain('web/console/app.tsx');
  expect(filesWithErrors).not.toContain('web/console/work/work-page.tsx');
});

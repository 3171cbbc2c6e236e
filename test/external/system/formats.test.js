import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../../src/database/index.js';
import { expectContents, expectToFinish } from '../../formats/checks.js';
import { setNumbers, unpackSet } from '../../formats/sets.js';
import { dumpOf, runStatement, startPostgres } from '../../support/postgres.js';
import { scratchFolder } from '../../support/processes.js';

let postgres;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres?.close());

async function schemaOf(url) {
  await (await openDatabase({ url })).close();
  return dumpOf(url, '--schema-only');
}

test.for(setNumbers())('the set %s opens on PostgreSQL, and its runs finish', { timeout: 300_000 }, async (number) => {
  const { path, remove } = scratchFolder();
  onTestFinished(remove);
  const recorded = unpackSet(number, path);
  for (const name of ['warehouse.db', 'warehouse.db-wal']) rmSync(join(path, 'data', name));
  const url = await postgres.createDatabase();
  await runStatement(url, readFileSync(join(path, 'warehouse.sql'), 'utf8'));
  expect(await schemaOf(url)).toBe(await schemaOf(await postgres.createDatabase()));

  const args = ['--data', join(path, 'data'), '--database-url', url];
  await expectContents(path, recorded, args);
  await expectToFinish(path, recorded, args);
});

import { bundleWorkflowCode, DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import Sqlite from 'better-sqlite3';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { runRestore } from '../../src/cli/backup/restore.js';
import { openDatabase } from '../../src/database/index.js';
import { openDatabase as openEngineFile } from '../../src/engine/storage/open.js';
import { scratchFolder } from '../support/processes.js';
import { expectContents, expectToFinish } from './checks.js';
import { ROOT, setNumbers, unpackSet } from './sets.js';
import { History, TASK_QUEUE } from './site.js';

const logger = new DefaultLogger('ERROR');
Runtime.install({ logger });

/** The tables, indexes and triggers that a folder's files have once this version has opened them. */
async function schemasOf(folder) {
  await (await openDatabase({ file: join(folder, 'warehouse.db') })).close();
  openEngineFile(join(folder, 'engine.db')).close();
  return ['warehouse.db', 'engine.db'].flatMap((name) => {
    const sqlite = new Sqlite(join(folder, name));
    const statements = sqlite
      .prepare('select sql from sqlite_schema where sql is not null order by name')
      .pluck()
      .all();
    sqlite.close();
    return statements.map((text) => text.replaceAll(/\s+/g, ' '));
  });
}

test('there is a set', () => expect(setNumbers()).toContain('1'));

describe.for(setNumbers())('the set %s', (number) => {
  let scratch, recorded;
  const path = (name) => join(scratch.path, name);
  beforeAll(() => {
    scratch = scratchFolder();
    recorded = unpackSet(number, scratch.path);
  });
  afterAll(() => scratch.remove());

  test('migrates to the schema of new data, so no migration that it has had was edited', async () => {
    const copy = scratchFolder();
    onTestFinished(copy.remove);
    unpackSet(number, copy.path);
    expect(await schemasOf(join(copy.path, 'data'))).toEqual(await schemasOf(join(copy.path, 'new')));
  });

  test('has a backup that restores with its contents', async () => {
    await runRestore(path('backup'), { data: path('restored') });
    await expectContents(scratch.path, recorded, ['--data', path('restored')]);
  });

  test('has a data folder that opens with its contents, and whose runs finish', { timeout: 300_000 }, async () => {
    await expectContents(scratch.path, recorded, ['--data', path('data')]);
    await expectToFinish(scratch.path, recorded, ['--data', path('data')]);
  });

  test.for([
    ['waybill-flows', () => ({ codePath: join(ROOT, 'dist/flows/workflow-bundle.js') })],
    [TASK_QUEUE, () => bundleWorkflowCode({ workflowsPath: path('project/workflows.js'), logger })],
  ])('has histories of the queue %s that replay', async ([queue, bundle]) => {
    const histories = recorded.histories
      .filter(({ taskQueue }) => taskQueue === queue)
      .map(({ workflowId, bytes }) => ({ workflowId, history: History.decode(Buffer.from(bytes, 'base64')) }));
    expect(histories.length).toBeGreaterThan(9);
    for await (const { workflowId, error } of Worker.runReplayHistories(
      { workflowBundle: await bundle() },
      histories,
    )) {
      expect(error, workflowId).toBeUndefined();
    }
  });
});

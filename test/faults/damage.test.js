import Sqlite from 'better-sqlite3';
import { cpSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { checkDataFolder } from '../../src/cli/data/data-folder.js';
import { sha256 } from '../../src/database/index.js';
import { ADMIN_TOKEN } from '../support/api-caller.js';
import { scratchFolder } from '../support/processes.js';
import { runWaybill, startWaybill } from '../support/waybill-process.js';
import { mutate, outcomes, register } from '../system/support/calls.js';
import { stockUp } from '../system/support/picking.js';
import { statusOf } from './site.js';

const PAGE_BYTES = 4096;
const scratch = scratchFolder();
let copyCount = 0;

/** Makes the data of a system that was `stopped`, and of one that was `killed` and so has left its logs. */
beforeAll(async () => {
  const system = await startWaybill({ args: ['--no-worker'] });
  try {
    await stockUp(system.admin, 2, 5);
    await register(system.admin, 'Any_Ping');
    await outcomes(system.admin, 'Ping', 'one');
    await system.kill('SIGTERM');
    cpSync(system.data, join(scratch.path, 'stopped'), { recursive: true });
    await system.start();
    await outcomes(system.admin, 'Ping', 'two');
    await system.kill();
    cpSync(system.data, join(scratch.path, 'killed'), { recursive: true });
  } finally {
    await system.close();
  }
});
afterAll(scratch.remove);

function copyOf(state) {
  const folder = join(scratch.path, `copy-${copyCount++}`);
  cpSync(join(scratch.path, state), folder, { recursive: true });
  return folder;
}

/** SQLite rebuilds a `-shm` file from the log whenever it opens one. */
const contents = (folder) =>
  readdirSync(folder).map((name) => [name, name.endsWith('-shm') || sha256(readFileSync(join(folder, name)))]);

function overwrite(file, offset, length) {
  writeFileSync(file, readFileSync(file).fill(0x5a, offset, offset + length));
}

/** As a process would that is killed afterwards: a file that has a log gets the change there. */
function execute(file, statement) {
  const hasLog = statSync(`${file}-wal`, { throwIfNoEntry: false });
  const sqlite = new Sqlite(file).exec(statement);
  const kept = hasLog ? [file, `${file}-wal`].map((path) => [path, readFileSync(path)]) : [];
  sqlite.close();
  for (const [path, bytes] of kept) writeFileSync(path, bytes);
}

const FUTURE = {
  'warehouse.db': "insert into migrations values ('future', '')",
  'engine.db': 'pragma user_version = 99',
};
const FAULTS = {
  'has a damaged header': [(file) => (rmSync(`${file}-wal`, { force: true }), overwrite(file, 0, 100)), 'damaged'],
  'is cut short': [(file) => truncateSync(file, 8 * PAGE_BYTES), 'damaged'],
  'is empty': [(file) => truncateSync(file, 0), 'is empty'],
  'is missing': [(file) => rmSync(file), 'is missing'],
  'is from a newer version': [(file, name) => execute(file, FUTURE[name]), 'a newer'],
};
const cases = ['stopped', 'killed'].flatMap((state) =>
  Object.keys(FUTURE).flatMap((name) => Object.keys(FAULTS).map((fault) => [state, name, fault])),
);

test.for(cases)('a %s system whose %s %s is refused untouched', ([state, name, fault]) => {
  const folder = copyOf(state);
  const [spoil, cause] = FAULTS[fault];
  spoil(join(folder, name), name);
  const before = contents(folder).filter(([each]) => !each.endsWith('-shm'));
  expect(() => checkDataFolder(folder, { warehouse: true, engine: true })).toThrow(new RegExp(`${name}.*${cause}`));
  expect(contents(folder).filter(([each]) => !each.endsWith('-shm'))).toEqual(before);
});

test('the two files are not taken for each other', () => {
  const folder = copyOf('stopped');
  cpSync(join(folder, 'engine.db'), join(folder, 'warehouse.db'));
  expect(() => checkDataFolder(folder, { warehouse: true, engine: true })).toThrow(/not a Waybill warehouse/);
});

test.for([
  ['start', ['--port', '0', '--grpc-port', '0', '--data'], ''],
  ['server', ['start-dev', '--port', '0', '--db-filename'], 'engine.db'],
])('`waybill %s` says so in one line, and plays no log into a file', async ([command, flags, name]) => {
  const folder = copyOf('killed');
  execute(join(folder, 'engine.db'), FUTURE['engine.db']);
  const before = contents(folder);
  const { code, output } = await runWaybill([command, flags, join(folder, name)].flat());
  expect({ code, output }).toEqual({ code: 1, output: expect.stringMatching(/^waybill: .*engine.db: a newer.*\n$/) });
  expect(contents(folder)).toEqual(before);
});

test('damaged inner pages are named when they are met, end all writing, and fail a backup', async () => {
  const folder = copyOf('stopped');
  for (const [name, table] of [
    ['warehouse.db', 'ledger'],
    ['engine.db', 'schedules'],
  ]) {
    const sqlite = new Sqlite(join(folder, name));
    const pages = sqlite
      .prepare('select rootpage from sqlite_schema where rootpage and tbl_name = ?')
      .pluck()
      .all(table);
    sqlite.close();
    for (const page of pages) overwrite(join(folder, name), (page - 1) * PAGE_BYTES, PAGE_BYTES);
  }
  const system = await startWaybill({ args: ['--no-worker', '--data', folder] });
  onTestFinished(() => system.close());
  const { admin, url } = system;

  const backup = await runWaybill(['backup', join(folder, 'backup')], { WAYBILL_URL: url, WAYBILL_TOKEN: ADMIN_TOKEN });
  expect(backup).toEqual({ code: 1, output: expect.stringMatching(/engine.db is damaged/) });

  const headers = { authorization: `Bearer ${ADMIN_TOKEN}`, 'content-type': 'application/json' };
  const request = { method: 'POST', headers, body: JSON.stringify({ scheduleId: 'any' }) };
  expect(await (await fetch(`${url}/console/api/schedule/delete`, request)).text()).toMatch(/file is damaged/);
  const start = await fetch(`${url}/rest/workflow/Any_Ping`, { method: 'POST', headers });
  expect([start.status, await start.text()]).toEqual([503, expect.stringMatching(/file is damaged/)]);

  const damaged = { code: 'UNAVAILABLE', message: expect.stringMatching(/warehouse database is damaged/) };
  await expect(admin.call('{ ledger { nodes { sku } } }')).rejects.toMatchObject(damaged);
  const before = sha256(readFileSync(join(folder, 'warehouse.db')));
  await expect(mutate(admin, 'createItem', { sku: 'NEW', name: 'New' }, '__typename')).rejects.toMatchObject(damaged);
  expect((await admin.call('{ items { totalCount } }')).items.totalCount).toBe(2);
  expect(await statusOf(system, '/readyz')).toBe(503);
  expect(await system.kill('SIGTERM')).toBe(0);
  expect(sha256(readFileSync(join(folder, 'warehouse.db')))).toBe(before);
});

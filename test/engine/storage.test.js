import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { eventually, scratchFolder, startProcess, WAYBILL } from '../support/processes.js';
import { openSteppedEngine } from '../support/stepped-engine.js';
import { command, eventName, finish, payloads, Script, seconds, timer } from './support/script.js';

const DAY_MS = 86_400_000;
let db;

beforeEach(() => {
  const folder = scratchFolder();
  db = join(folder.path, 'engine.db');
  return folder.remove;
});

async function open(options) {
  const engine = await startEngine({ db, port: false, ...options });
  onTestFinished(() => engine.close());
  return { engine, s: new Script((method, request) => engine.call(method, request), 'flow') };
}

async function stepped() {
  const engine = await openSteppedEngine({ db });
  onTestFinished(() => engine.close());
  const start = (workflowId, input) =>
    engine.call('startWorkflowExecution', {
      workflowId,
      workflowType: { name: 'Flow' },
      taskQueue: { name: 'main' },
      input,
    });
  return { engine, start };
}

test('a task, its buffered events and its token outlast a restart', async () => {
  const { engine, s } = await open();
  await s.start();
  await s.step([s.activity('a'), timer('t')]);
  await s.signal('first');
  const task = await s.task();
  await s.signal('buffered', { requestId: 'same' });
  await engine.close();

  const { s: again } = await open();
  await again.signal('buffered', { requestId: 'same' });
  await again.call('respondActivityTaskCompleted', { taskToken: (await again.activityTask('a')).taskToken });
  await again.complete(task);
  expect((await again.events()).slice(9).map(eventName)).toEqual([
    'WorkflowTaskCompleted',
    'WorkflowExecutionSignaled',
    'ActivityTaskStarted',
    'ActivityTaskCompleted',
    'WorkflowTaskScheduled',
  ]);
});

test('a second process on the same file is refused', async () => {
  await open();
  const second = startProcess(process.execPath, [
    WAYBILL,
    'server',
    'start-dev',
    '--headless',
    '--port',
    '0',
    '--db-filename',
    db,
  ]);
  expect(await second.exited).toBe(1);
  expect(second.output()).toMatch(/^waybill: Cannot open .*another process is using it[^\n]*\n$/);
});

test.for([
  ['damaged', () => writeFileSync(db, readFileSync(db).fill(0x55, 0, 200)), 'damaged'],
  ['cut short', () => writeFileSync(db, readFileSync(db).subarray(0, 9000)), 'damaged'],
  ['from a newer version', () => new Sqlite(db).exec('PRAGMA user_version = 999').close(), 'newer Waybill'],
  ["another program's", () => new Sqlite(db).exec('PRAGMA application_id = 7').close(), "another program's"],
])('a file that is %s is refused untouched', async ([, spoil, message]) => {
  await (await open()).engine.close();
  spoil();
  const before = readFileSync(db);
  await expect(startEngine({ db, port: false })).rejects.toThrow(message);
  expect(readFileSync(db).equals(before)).toBe(true);
});

test('a full disk refuses writes and changes nothing, and they work again once there is room', async () => {
  const { engine, start } = await stepped();
  await start('before');
  const { database } = engine.store();
  database.pragma(`max_page_count = ${database.pragma('page_count', { simple: true })}`);
  const input = payloads('x'.repeat(100_000));
  await expect(start('refused', input)).rejects.toMatchObject({
    code: 8,
    message: expect.stringContaining('disk is full'),
  });
  expect((await engine.call('countWorkflowExecutions')).count).toBe(1);
  database.pragma('max_page_count = 1000000');
  await start('refused', input);
  const tasks = [await engine.answerTask('main', finish()), await engine.answerTask('main', finish())];
  expect(tasks.map((task) => task.workflowExecution.workflowId)).toEqual(['before', 'refused']);
});

test('retention removes every trace of a closed run, and gives the space back', async () => {
  const { engine, start } = await stepped();
  await start('open');
  await engine.answerTask('main', timer('far', 100 * 86_400));
  await engine.restart();
  const emptyBytes = statSync(db).size;
  for (let at = 0; at < 20; at++) {
    await start(`large ${at}`, payloads('x'.repeat(500_000)));
    await engine.answerTask('main', finish());
  }
  await engine.restart(29 * DAY_MS);
  expect(statSync(db).size).toBeGreaterThan(10_000_000);
  await engine.pass(2 * DAY_MS);
  await engine.restart();
  expect(statSync(db).size).toBeLessThan(emptyBytes + 50_000);
  await expect(
    engine.call('describeWorkflowExecution', { execution: { workflowId: 'large 0' } }),
  ).rejects.toMatchObject({ code: 5 });
  expect((await engine.call('countWorkflowExecutions')).count).toBe(1);
});

test('a deleted namespace frees its name at once, and its data soon', async () => {
  const { engine, start } = await stepped();
  for (let at = 0; at < 250; at++) await start(`flow ${at}`);
  await engine.call('deleteNamespace');
  await engine.call('registerNamespace', { workflowExecutionRetentionPeriod: seconds(86_400) });
  await start('flow 0');
  await engine.pass(1000);
  const counts = ['runs', 'history', 'visibility', 'queued_tasks', 'namespaces'].map(
    (table) => engine.store().get(`SELECT count(*) AS n FROM ${table}`).n,
  );
  expect(counts).toEqual([1, 1, 1, 1, 1]);
  expect(engine.logged).toEqual([]);
});

test('a long history is sent in pages that join up', async () => {
  const { s } = await open();
  await s.start();
  await s.step(
    Array.from({ length: 700 }, (_, at) =>
      command('RecordMarker', { markerName: `m${at}`, details: { data: payloads('x'.repeat(4000)) } }),
    ),
  );
  await s.signal();
  const task = await s.task();
  expect(task.history.events).toHaveLength(256);
  const rest = await s.quietly('getWorkflowExecutionHistory', {
    ...s.target(),
    nextPageToken: task.nextPageToken,
    maximumPageSize: 1000,
  });
  expect([...task.history.events, ...rest.history.events].map(({ eventId }) => Number(eventId))).toEqual(
    Array.from({ length: 707 }, (_, at) => at + 1),
  );
});

test.for([
  ['limit.historyCount.error', 20, 'history count'],
  ['limit.historySize.error', 2000, 'history size'],
  ['limit.mutableStateSize.error', 10, 'mutable state size'],
])('a run that passes %s is terminated', async ([key, limit, reason]) => {
  const { s } = await open({ dynamicConfig: { [key]: limit } });
  await s.start();
  await eventually(async () => (await s.signal()).code === 5, { everyMs: 0 });
  expect((await s.events()).at(-1).workflowExecutionTerminatedEventAttributes.reason).toContain(reason);
});

test('closing answers the polls that are waiting', async () => {
  const { engine, s } = await open();
  const poll = s.quietly('pollWorkflowTaskQueue', { taskQueue: { name: 'idle' } });
  await engine.close();
  expect((await poll).taskToken).toHaveLength(0);
  await expect(engine.call('getSystemInfo', {})).rejects.toMatchObject({ code: 14 });
});

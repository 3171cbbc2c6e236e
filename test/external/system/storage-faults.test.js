import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { order, pickEverything, statusOf, takeStep } from '../../faults/site.js';
import { startPostgres } from '../../support/postgres.js';
import { eventually, pollUntil, scratchFolder, startProcess, WAYBILL } from '../../support/processes.js';
import { cleanEnvironment, runWaybill, startWaybill } from '../../support/waybill-process.js';
import { stockUp } from '../../system/support/picking.js';

const CAUSE = /disk is full|limit on file size|disk I\/O error/;

function limitFileSize(system, bytes) {
  execFileSync('prlimit', ['--pid', String(system.pid()), `--fsize=${bytes}:`]);
}

/** A small file system that a file can fill. Whoever may not mount one gets a limit on file size in its place. */
function smallDisk(path) {
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=24m', 'tmpfs', path]).status !== 0) return sizeLimit();
  const ballast = join(path, 'ballast');
  return {
    fill: () => expect(() => writeFileSync(ballast, Buffer.alloc(24 << 20))).toThrow(/ENOSPC/),
    free: () => rmSync(ballast),
    close: () => execFileSync('umount', ['--lazy', path]),
  };
}

function sizeLimit() {
  return {
    fill: (system) => limitFileSize(system, 1),
    free: (system) => system && limitFileSize(system, 'unlimited'),
    close() {},
  };
}

test.for([
  ['a full disk', smallDisk],
  ['a limit on file size', sizeLimit],
])('%s refuses writes, serves reads, and loses nothing once there is room', { timeout: 240_000 }, async ([, make]) => {
  const scratch = scratchFolder();
  const disk = make(scratch.path);
  onTestFinished(() => {
    disk.close();
    scratch.remove();
  });
  const system = await startWaybill({ args: ['--data', scratch.path, '--delivery-attempts', '1'] });
  onTestFinished(() => system.close());
  const { admin } = system;
  await stockUp(admin, 1, 10_000);
  const pickers = [await admin.addUser(['picker']), await admin.addUser(['picker'])];
  const acknowledged = [];

  for (const round of [1, 2]) {
    const place = async () => {
      const reference = `SO-${round}-${acknowledged.length}`;
      await order(admin, reference);
      acknowledged.push(reference);
    };
    for (let count = 0; count < 3; count++) await place();
    await pollUntil(() => takeStep(pickers[0]));
    // The disk fills with events undelivered, workflows starting and a picker in the middle of an order.
    for (let count = 0; count < 5; count++) await place();
    disk.fill(system);
    let refusal;
    while (!refusal) refusal = await place().catch((error) => error);
    expect(refusal).toMatchObject({ code: 'UNAVAILABLE', message: expect.stringMatching(CAUSE) });
    const headers = { authorization: `Bearer ${admin.token}` };
    const start = () => fetch(`${system.url}/rest/workflow/Picking_OrderCreate`, { method: 'POST', headers });
    await eventually(async () => CAUSE.test(await (await start()).text()));
    expect((await fetch(`${system.url}/backup`, { method: 'POST', headers })).status).toBe(503);
    expect((await admin.call('{ orders { totalCount } }')).orders.totalCount).toBe(acknowledged.length);
    await eventually(() => admin.call('{ workflowExecutions { nodes { status } } }'));
    expect(await statusOf(system, '/readyz')).toBe(200);

    // The first time it goes on by itself. The second time it dies while the disk is full.
    if (round === 2) await system.kill();
    disk.free(round === 1 && system);
    if (round === 2) await system.start();
    expect(await pickEverything(admin, pickers)).toEqual(acknowledged);
  }
  const { eventDeliveries } = await admin.call(
    '{ eventDeliveries(where: { outcome: { eq: FAILED } }) { totalCount } }',
  );
  expect(eventDeliveries.totalCount).toBe(0);
});

test('a log that cannot be written does not end the process', async () => {
  const scratch = scratchFolder();
  const flags = ['start', '--data', scratch.path, '--port', '0', '--grpc-port', '0', '--log-level', 'debug'];
  const child = startProcess('sh', ['-c', 'exec "$@" 2>/dev/full', 'sh', process.execPath, WAYBILL, ...flags], {
    env: cleanEnvironment(),
  });
  onTestFinished(() => child.kill().then(scratch.remove));
  await eventually(() => child.output().includes('Waybill is ready.'));
  expect(await child.kill('SIGTERM')).toBe(0);
});

test('on PostgreSQL, a newer database and a missing engine file are refused untouched', async () => {
  const postgres = await startPostgres();
  const client = new pg.Client(postgres.url);
  const system = await startWaybill({ args: ['--database-url', postgres.url, '--no-worker'] });
  onTestFinished(async () => {
    await Promise.all([system.close(), client.end()]);
    await postgres.close();
  });
  await system.kill();
  await client.connect();
  const start = (data) =>
    runWaybill(['start', '--database-url', postgres.url, '--data', data, '--port', '0', '--grpc-port', '0']);
  const elsewhere = join(system.data, 'elsewhere');
  mkdirSync(elsewhere);
  expect(await start(elsewhere)).toEqual({ code: 1, output: expect.stringMatching(/engine.db is missing/) });

  await client.query("insert into migrations values ('future', '')");
  const state = async () => ({
    rows: (await client.query("select database_to_xml(true, false, '') as text")).rows,
    files: ['engine.db', 'engine.db-wal'].map((name) => readFileSync(join(system.data, name), 'hex')),
  });
  const before = await state();
  expect(await start(system.data)).toEqual({
    code: 1,
    output: expect.stringMatching(/^waybill: .*a newer version.*\n$/),
  });
  expect(await state()).toEqual(before);
});

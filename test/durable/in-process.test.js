import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, it, onTestFinished } from 'vitest';
import { durable, startRunner } from '../../src/sdk/durable/index.js';
import { eventually, freePort, scratchFolder } from '../support/processes.js';
import { KILLS_TIMEOUT_MS, surviveKills } from './kills.js';

async function open(functions, options) {
  const runner = await startRunner({ functions, db: ':memory:', ...options });
  onTestFinished(() => runner.close());
  return runner;
}

it('finishes through SIGKILL at random points, and repeats no recorded step', () => surviveKills(), KILLS_TIMEOUT_MS);

it('leaves an open run to the next runner on the same file', async () => {
  const folder = scratchFolder();
  onTestFinished(folder.remove);
  const db = join(folder.path, 'shop.db');
  const callbackIds = [];
  const ship = durable('ship', (_, context) => context.waitForCallback((id) => callbackIds.push(id)));

  const first = await open([ship], { db });
  const waiting = first.execute(ship, undefined, { id: 'A-1' }).catch((error) => error.message);
  await eventually(() => callbackIds[0]);
  await expect(startRunner({ functions: [ship], db })).rejects.toThrow('another process is using it');
  await first.close();
  expect(await waiting).toMatch('The runner closed before the run A-1 ended');
  await expect(first.execute(ship)).rejects.toThrow('The runner is closed');

  const second = await open([ship], { db });
  await second.completeCallback(callbackIds[0], 'signed');
  expect(await second.execute(ship, undefined, { id: 'A-1' })).toBe('signed');
  expect(callbackIds).toHaveLength(1);
});

it('keeps nothing of a waiting function in memory', async () => {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc');
  let local;
  const hoard = durable('hoard', async (_, context) => {
    const held = await context.step(() => ({ size: 1 }));
    local = new WeakRef(held);
    await context.wait({ days: 1 });
    return held.size;
  });
  const handle = await (await open([hoard])).start(hoard);
  expect(await eventually(() => local && (collectGarbage(), local.deref() === undefined))).toBe(true);
  await handle.cancel();
  await expect(handle.result()).rejects.toMatchObject({ status: 'cancelled' });
});

it('serves a runner without functions as a client', async () => {
  const double = durable('double', async (n) => n * 2);
  const { address } = await open([double], { port: 0 });
  const client = await open([], { db: undefined, address });
  expect(await client.execute(double, 4)).toBe(8);
  await expect(client.getHandle('nothing').result()).rejects.toThrow('There is no run nothing.');
  await expect(client.getHandle('nothing').cancel()).rejects.toThrow('There is no run nothing.');
  await expect(startRunner({ functions: [], address, namespace: 'other' })).rejects.toThrow('namespace "other"');
});

it('names what is wrong with its options and arguments', async () => {
  const echo = durable('echo', async (input) => input);
  const refusal = (options) => startRunner({ functions: [echo], db: ':memory:', ...options });
  await expect(refusal({ db: undefined })).rejects.toThrow('Give either `db`');
  await expect(refusal({ functions: [async () => {}] })).rejects.toThrow('made with durable()');
  await expect(refusal({ functions: [echo, durable('echo', async () => {})] })).rejects.toThrow('Two functions');
  await expect(refusal({ db: undefined, address: `127.0.0.1:${await freePort()}` })).rejects.toThrow('Cannot reach');

  const runner = await open([echo]);
  await expect(runner.execute(durable('other', async () => {}))).rejects.toThrow('"other" is not among');
  await expect(runner.execute(echo, 1, { id: 7 })).rejects.toThrow("A run's id must be text");
  await expect(runner.execute(echo, 1n)).rejects.toThrow('The input of echo cannot be stored as JSON');
});

import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { forgetOldIdempotencyKeys, IdempotencyRecord } from '../../src/database/index.js';
import { apiCaller } from '../support/api-caller.js';
import { openTestDatabase } from '../support/database.js';
import { eventually, pollUntil, scratchFolder } from '../support/processes.js';
import { startWaybill } from '../support/waybill-process.js';
import { claim, mutate, ownWork, publish, register, settled } from '../system/support/calls.js';
import { allNodes, stockUp } from '../system/support/picking.js';
import { order, pickEverything, takeStep } from './site.js';

const HOUR_MS = 3_600_000;
const isInOrder = (ids) => ids.every((id, index) => index === 0 || ids[index - 1] <= id);

test('work goes on, in order and once, while the clock steps back, forward, and back across a restart', async () => {
  let hookStatus = 500;
  const hook = createServer((_request, response) => response.writeHead(hookStatus).end()).listen(0, '127.0.0.1');
  await once(hook, 'listening');
  const hookUrl = `http://127.0.0.1:${hook.address().port}/`;
  const scratch = scratchFolder();
  const CLOCK_SHIFT_FILE = join(scratch.path, 'shift');
  writeFileSync(CLOCK_SHIFT_FILE, '0');
  const system = await startWaybill({
    args: ['--webhook-allow', hookUrl, '--delivery-backoff-ms', '600000'],
    env: { CLOCK_SHIFT_FILE, NODE_OPTIONS: `--import ${new URL('../support/shifted-clock.js', import.meta.url).href}` },
  });
  onTestFinished(async () => {
    await system.close();
    hook.close();
    scratch.remove();
  });
  async function shiftClock(shiftMs) {
    writeFileSync(CLOCK_SHIFT_FILE, String(shiftMs));
    process.kill(system.pid(), 'SIGUSR2');
    await eventually(() => system.output().includes(`shifted by ${shiftMs} ms`));
  }
  const { admin } = system;
  const ends = async () => (await allNodes(admin, 'events', 'type')).filter(({ type }) => type === 'WorkflowEnd');

  await stockUp(admin, 1, 10);
  await register(admin, 'Audit', [{ event: 'WorkflowEnd', kind: 'INTERMEDIATE' }]);
  await mutate(admin, 'createWebhook', { url: hookUrl, events: ['Ping'] }, '__typename');
  const picker = await admin.addUser(['picker']);
  const expiresAt = new Date(Date.now() + HOUR_MS).toISOString();
  const visitor = apiCaller(
    system.url,
    (await mutate(admin, 'createToken', { userId: picker.id, expiresAt }, 'token')).token,
  );
  const key = { 'idempotency-key': 'first' };
  const firstId = await order(admin, 'SO-1', key);
  await pollUntil(() => takeStep(picker));
  const ping = await publish(admin, 'Ping', 'one');
  await eventually(async () => (await allNodes(admin, 'eventDeliveries', 'error')).some(({ error }) => error));

  hookStatus = 200;
  await shiftClock(-5 * HOUR_MS);
  expect(await settled(admin, ping)).toMatchObject([{ outcome: 'DELIVERED' }]);
  expect(await ownWork(visitor)).toHaveLength(1);
  await order(admin, 'SO-2');
  await pickEverything(admin, [picker]);
  await eventually(async () => (await ends()).length === 2);

  await order(admin, 'SO-3');
  await pollUntil(() => claim(picker));
  await shiftClock(20 * HOUR_MS);
  await eventually(async () => (await ownWork(picker)).length === 0);
  await expect(ownWork(visitor)).rejects.toMatchObject({ code: 'UNAUTHENTICATED' });
  expect(await order(admin, 'SO-1', key)).toBe(firstId);
  await pickEverything(admin, [picker]);
  await eventually(async () => (await ends()).length === 3);

  expect(await system.kill('SIGTERM')).toBe(0);
  writeFileSync(CLOCK_SHIFT_FILE, '0');
  await system.start();
  await order(admin, 'SO-4');
  expect(await pickEverything(admin, [picker])).toEqual(['SO-1', 'SO-2', 'SO-3', 'SO-4']);
  await eventually(async () => (await ends()).length === 4);
  const eventIds = (await allNodes(admin, 'events', 'id')).map(({ id }) => id);
  expect(eventIds).toSatisfy(isInOrder);
  const picked = (await allNodes(admin, 'ledger', 'kind documentId')).filter(({ kind }) => kind === 'PICK');
  expect(picked.map(({ documentId }) => documentId)).toSatisfy(isInOrder);
});

test('a step forward does not end idempotency keys, but their age does', async () => {
  const opened = await openTestDatabase();
  const { database } = opened;
  onTestFinished(() => opened.close());
  onTestFinished(() => vi.useRealTimers());
  const scope = database.scope({ tenantId: 'tenant', userId: 'user' });
  const [old, recent] = ['old', 'recent'].map((key) => new IdempotencyRecord(scope, key, 'request'));
  const nowMs = Date.now();
  await recent.save(scope, { kept: true });
  vi.useFakeTimers({ toFake: ['Date'], now: nowMs - 1000 * HOUR_MS });
  await old.save(scope, { kept: false });
  vi.setSystemTime(nowMs + 10_000 * HOUR_MS);
  await forgetOldIdempotencyKeys(database);
  expect([await old.find(scope), await recent.find(scope)]).toEqual([undefined, { kept: true }]);
});

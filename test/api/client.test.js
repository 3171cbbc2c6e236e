import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ApiError, WaybillClient } from '../../src/sdk/client/index.js';
import { ADMIN_TOKEN, startTestApi } from '../support/api.js';
import { DIALECT } from '../support/database.js';
import { eventually, freePort } from '../support/processes.js';

let api;
let client;
beforeAll(async () => {
  api = await startTestApi();
  client = new WaybillClient({ url: `${api.url}/`, token: ADMIN_TOKEN, retries: 0 });
  for (const sku of ['A', 'B', 'C'])
    await client.mutate('createItem', { input: { sku, name: `"${sku}" }` } }, { item: { id: true } });
  await client.mutate('createLocation', { input: { code: 'L' } }, { location: { id: true } });
});
afterAll(() => api.close());

const receive = (through, sku, options) =>
  through.mutate('receiveStock', { input: { sku, location: 'L', quantity: 1 } }, { stock: { onHand: true } }, options);

test('it queries, pages and throws refusals with their code', async () => {
  expect(await client.query('item', { sku: 'A' }, { name: true, stock: { onHand: true } })).toEqual({
    name: '"A" }',
    stock: { onHand: '0' },
  });
  const skus = [];
  for await (const { sku } of client.list('items', { first: 2 }, { sku: true })) skus.push(sku);
  expect(skus).toEqual(['A', 'B', 'C']);
  await expect(receive(client, 'Z')).rejects.toEqual(new ApiError('NOT_FOUND', 'There is no item "Z".'));
  const unreachable = new WaybillClient({ url: `http://127.0.0.1:${await freePort()}`, token: 'any', retries: 0 });
  await expect(receive(unreachable, 'A')).rejects.toMatchObject({
    code: 'UNAVAILABLE',
    message: expect.stringContaining('ECONNREFUSED'),
  });
});

test('an inner field takes its arguments under $args', async () => {
  await client.mutate('createLocation', { input: { code: 'M' } }, { location: { id: true } });
  for (const sku of ['D', 'E']) {
    await client.mutate('createItem', { input: { sku, name: sku } }, { item: { id: true } });
    await client.mutate('receiveStock', { input: { sku, location: 'M', quantity: 1 } }, { stock: { onHand: true } });
  }
  const contents = async ($args) =>
    (await client.query('location', { code: 'M' }, { contents: { $args, onHand: true } })).contents;
  expect(await contents({ first: 1 })).toEqual([{ onHand: '1' }]);
  expect(await contents({ first: undefined })).toHaveLength(2);
});

test('a mutation whose reply is lost is sent again, and happens once', async () => {
  let calls = 0;
  async function relay(request, response) {
    const reply = await api.admin.send(...Object.values(JSON.parse(await text(request))), {
      'idempotency-key': request.headers['idempotency-key'],
    });
    if (++calls === 1) response.destroy();
    else response.end(JSON.stringify(reply));
  }
  const proxy = createServer((request, response) => void relay(request, response)).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  const flaky = new WaybillClient({ url: `http://127.0.0.1:${proxy.address().port}`, token: ADMIN_TOKEN });
  expect([await receive(flaky, 'B'), calls]).toEqual([{ stock: { onHand: '1' } }, 2]);
  proxy.close().closeAllConnections();
  for (let repeat = 0; repeat < 2; repeat++) {
    expect(await receive(client, 'B', { idempotencyKey: 'Größe 大' })).toEqual({ stock: { onHand: '2' } });
  }
});

test("a subscription gets its own tenant's events, until its token ends", async () => {
  const [picker, neighbour] = [await api.admin.addUser(['picker']), await api.admin.addTenant('neighbour')];
  const seen = [];
  const listening = (async () => {
    const events = new WaybillClient({ url: api.url, token: picker.token }).subscribe(
      'workChanged',
      {},
      { workflowId: true },
    );
    for await (const { workflowId } of events) seen.push(workflowId);
  })().catch((error) => error);
  let count = 0;
  function offer({ token }, prefix) {
    const input = { workflowId: `${prefix}${++count}`, runId: 'run', workflowName: 'W', title: 'T', role: 'picker' };
    return new WaybillClient({ url: api.url, token }).mutate('reportWork', { input }, true);
  }
  await eventually(async () => (await offer(api.admin, 'own')) && seen.length > 0);
  await offer(neighbour, 'foreign');
  await offer(api.admin, 'last');
  await eventually(() => seen.at(-1).startsWith('last'));
  await client.mutate('deleteUser', { id: picker.id }, { user: { id: true } });
  await offer(api.admin, 'late');
  expect(await listening).toMatchObject({ code: 'UNAUTHENTICATED' });
  expect(seen.join()).not.toMatch(/foreign|late/);

  const refused = new WaybillClient({ url: api.url, token: picker.token, retries: 0 }).subscribe(
    'workChanged',
    {},
    { key: true },
  );
  await expect(refused.next()).rejects.toMatchObject({ code: 'UNAUTHENTICATED' });
});

if (DIALECT === 'sqlite') {
  test('its types accept right calls and refuse wrong ones', async () => {
    const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
    const flags =
      '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node'.split(' ');
    const checking = promisify(execFile)(process.execPath, [
      path('../../node_modules/typescript/bin/tsc'),
      ...flags,
      path('fixtures/typed-calls.ts'),
    ]);
    expect((await checking.catch((error) => error)).stdout).toBe('');
  });
}

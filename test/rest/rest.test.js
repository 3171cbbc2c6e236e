import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Client, Connection } from '@temporalio/client';
import { DefaultLogger, Runtime } from '@temporalio/worker';
import { WorkflowStreamClient } from '@temporalio/workflow-streams/client';
import { afterAll, beforeAll, describe, it } from 'vitest';
import { durable, startRunner } from '../../src/sdk/durable/index.js';
import { startWorker } from '../../src/sdk/worker/index.js';
import { crashBeforeReply } from '../support/lost-reply.js';
import { eventually } from '../support/processes.js';
import { startSystem } from '../support/system.js';

const callbackIds = new Map();
const approval = durable('approval', (key, context) => context.waitForCallback((id) => callbackIds.set(key, id)));
const greeting = durable('Greeting_ItemCreate', (event, context) => context.step(() => event.after.sku));

let system;
let client;
const parts = [];
beforeAll(async () => {
  Runtime.install({ logger: new DefaultLogger('ERROR') });
  system = await startSystem({ args: ['--no-worker'] });
  const { address, namespace } = system;
  const where = { address, namespace, api: { url: system.url, token: system.admin.token } };
  const workflowsPath = fileURLToPath(new URL('fixtures/workflows.js', import.meta.url));
  client = new Client({ namespace, connection: await Connection.connect({ address }) });
  parts.push(await startWorker({ ...where, taskQueue: 'rest', workflowsPath }));
  parts.push(await startRunner({ ...where, functions: [approval, greeting] }));
});
afterAll(async () => {
  await Promise.all([...parts, client?.connection].map((part) => part?.close()));
  await system?.close();
});

function send(method, path, body, { token = system.admin.token, signal, ...headers } = {}) {
  if (token) headers.authorization = `Bearer ${token}`;
  return fetch(`${system.url}/rest${path}`, { method, body, headers, signal });
}

async function rest(...args) {
  const response = await send(...args);
  return [response.status, await response.json()];
}

const start = async (type, body) => (await rest('POST', `/workflow/${type}`, body))[1].workflowId;
const refusal = (status, message) => [status, { errors: [{ message }] }];

describe.concurrent('workflows', () => {
  it('starts, signals, queries, updates and gives the result', async ({ expect }) => {
    const json = { 'content-type': 'application/json' };
    const [, started] = await rest('POST', '/workflow/counter', '', json);
    expect(started).toEqual({ workflowId: expect.stringMatching(/^counter_[\da-f-]{36}$/) });
    const id = started.workflowId;
    expect(await rest('PUT', `/signal/increment/${id}`)).toEqual([200, { received: true }]);
    expect(await rest('PUT', `/signal/increment/${id}`, '{"name":"tea"}', json)).toEqual([200, { received: true }]);
    // These go through continue-as-new, several at a time.
    const updates = await Promise.all(
      [1, 2, 3, 4, 5].map(() => rest('POST', `/update/increment/${id}`, '{"name":"tea"}')),
    );
    expect(new Set(updates.map(([, { result }]) => result))).toEqual(new Set([2, 3, 4, 5, 6]));
    expect(await rest('GET', `/query/getCount/${id}`)).toEqual([200, { result: 1 }]);
    expect(await rest('GET', `/query/getCount/${id}?name=tea`)).toEqual([200, { result: 6 }]);
    expect(await rest('GET', `/result/${id}?waitSeconds=0`)).toEqual([202, { status: 'RUNNING' }]);
    expect(await rest('GET', `/result/${id}?waitSeconds=1`)).toEqual([202, { status: 'RUNNING' }]);
    const result = rest('GET', `/result/${id}?waitSeconds=60`);
    await rest('PUT', `/signal/stop/${id}`);
    expect(await result).toEqual([200, { status: 'COMPLETED', result: { unnamed: 1, tea: 6 } }]);
    expect(await rest('PUT', `/signal/stop/${id}`)).toMatchObject(refusal(404, `The workflow ${id} is not running.`));
  });

  it('tells of a failure and of a cancellation', async ({ expect }) => {
    const failure = { message: 'As asked.', type: 'Asked' };
    expect(await rest('GET', `/result/${await start('echo', '"fail"')}`)).toEqual([200, { status: 'FAILED', failure }]);
    const id = await start('counter');
    expect(await rest('POST', `/cancel/${id}`)).toEqual([200, { received: true }]);
    expect(await rest('GET', `/result/${id}`)).toEqual([200, { status: 'CANCELLED' }]);
  });

  it('takes any data id, and a body with a byte order mark', async ({ expect }) => {
    const dataId = `a/b ?#%é${'x'.repeat(150)}`;
    const id = await start(`echo?dataId=${encodeURIComponent(dataId)}`, '\uFEFF{"a":null}\r\n');
    expect(id).toBe(`echo_${dataId}`);
    expect((await rest('GET', `/result/${encodeURIComponent(id)}`))[1].result).toEqual([{ a: null }]);
  });

  it('acts once for each Idempotency-Key', async ({ expect }) => {
    const twice = async (method, path) => {
      const key = { 'idempotency-key': randomUUID() };
      const first = await rest(method, path, undefined, key);
      expect(await rest(method, path, undefined, key)).toEqual(first);
      expect((await rest(method, path, '{}', key))[0]).toBe(409);
      return first[1];
    };
    const { workflowId } = await twice('POST', '/workflow/counter');
    await twice('PUT', `/signal/increment/${workflowId}`);
    expect(await twice('POST', `/update/increment/${workflowId}`)).toEqual({ result: 2 });
  });

  it('names what is wrong with a request', async ({ expect }) => {
    const id = await start('counter?dataId=taken');
    for (const [request, status, pattern] of [
      [['POST', '/workflow/nothing'], 404, /No workflow is registered as "nothing"/],
      [['POST', '/workflow/counter?dataId=taken'], 409, /already running/],
      [['POST', '/workflow/counter?dataId=a&dataId=b'], 400, /dataId must be one text/],
      [['POST', '/workflow/echo', '{"a":'], 400, /must be JSON/],
      [['POST', '/workflow/echo', Buffer.from([0x22, 0xe9, 0x22])], 400, /must be UTF-8/],
      [['POST', '/workflow/echo', '['.repeat(50_000) + ']'.repeat(50_000)], 400, /nested at most/],
      [['POST', '/workflow/%00'], 400, /NUL/],
      [['GET', `/query/nothing/${id}`], 400, /nothing/],
      [['GET', '/query/getCount/nobody'], 404, /nobody|not found/],
      [['POST', `/update/increment/${id}`, '{}'], 400, /A counter needs a name/],
      [['POST', `/update/userDataInput/${id}`], 403, /GraphQL/],
      [['PUT', `/signal/userDataInput/${id}`], 403, /GraphQL/],
      [['GET', `/result/${id}?waitSeconds=61`], 400, /waitSeconds/],
      [['GET', '/result/nobody'], 404, /no workflow nobody/],
      [['GET', `/stream/${id}`], 404, /has no stream/],
    ]) {
      expect(await rest(...request), String(pattern)).toMatchObject(refusal(status, expect.stringMatching(pattern)));
    }
  });

  it('keeps to roles and to the tenant', async ({ expect }) => {
    const id = await start('counter');
    const [reader, picker] = [await system.admin.addUser(['reader']), await system.admin.addUser(['picker'])];
    const stranger = await system.admin.addTenant(`other-${randomUUID().slice(0, 8)}`);
    const statuses = (method, path) =>
      Promise.all(
        [{ token: '' }, picker, reader, stranger].map(
          async ({ token }) => (await rest(method, path, undefined, { token }))[0],
        ),
      );
    expect(await statuses('GET', `/query/getCount/${id}`)).toEqual([401, 403, 200, 404]);
    expect(await statuses('GET', `/result/${id}?waitSeconds=0`)).toEqual([401, 403, 202, 404]);
    expect(await statuses('GET', `/stream/${id}`)).toEqual([401, 403, 404, 404]);
    expect(await statuses('GET', '/openapi.json')).toEqual([401, 403, 200, 200]);
    expect(await statuses('PUT', `/signal/stop/${id}`)).toEqual([401, 403, 403, 404]);
    for (const path of ['/workflow/echo', `/update/stop/${id}`, `/cancel/${id}`, '/callback/x/succeed']) {
      expect(await statuses('POST', path), path).toEqual([401, 403, 403, 404]);
    }
  });

  it('describes itself in valid OpenAPI, with each registered workflow', async ({ expect }) => {
    const [, document] = await rest('GET', '/openapi.json');
    expect(await new Validator().validate(document)).toEqual({ valid: true });
    const expected = ['/rest/workflow/counter', '/rest/workflow/approval', '/rest/signal/{name}/{id}'];
    expect(Object.keys(document.paths)).toEqual(expect.arrayContaining(expected));
  });
});

describe.concurrent('durable functions', () => {
  it('starts one, and answers its callback once', async ({ expect }) => {
    const id = await start('approval', '"A-1"');
    const path = `/callback/${await eventually(() => callbackIds.get('A-1'))}`;
    expect(await rest('POST', `${path}/heartbeat`)).toEqual([200, { received: true }]);
    expect(await rest('POST', `${path}/succeed`, 'yes, please')).toEqual([200, { received: true }]);
    expect((await rest('POST', `${path}/fail`))[0]).toBe(409);
    expect(await rest('GET', `/result/${id}`)).toEqual([200, { status: 'COMPLETED', result: 'yes, please' }]);
  });

  it('is started by an event', async ({ expect }) => {
    const create = 'mutation { createItem(input: { sku: "TEA", name: "Tea" }) { item { id } } }';
    const { id } = (await system.admin.call(create)).createItem.item;
    expect(await eventually(async () => (await rest('GET', `/result/Greeting_ItemCreate_${id}`))[1].result)).toBe(
      'TEA',
    );
  });
});

describe.concurrent('streams', () => {
  /** Follows a stream. `take(n)` gives the next events as `id event data`. */
  async function follow(path, headers) {
    const stop = new AbortController();
    const response = await send('GET', `/stream/${path}`, undefined, { ...headers, signal: stop.signal });
    if (!response.ok) throw new Error(await response.text());
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let text = '';
    let taken = 0;
    const events = () =>
      text
        .split('\n\n')
        .slice(0, -1)
        .filter((block) => block !== ':');
    return {
      close: () => stop.abort(),
      async take(count) {
        while (events().length < taken + count) {
          const { value, done } = await reader.read();
          if (done) break;
          text += value;
        }
        return events()
          .slice(taken, (taken += count))
          .map((block) => block.replace(/^\w+: /gm, '').replaceAll('\n', ' '));
      },
    };
  }

  async function publish(id, ...items) {
    const stream = WorkflowStreamClient.create(client, id);
    for (const [topic, value] of items) stream.topic(topic).publish(value);
    await stream[Symbol.asyncDispose]();
  }

  it('resumes from Last-Event-ID, through continue-as-new, to the end', async ({ expect }) => {
    const id = await start('ticker');
    await publish(id, ['price', 1], ['news', 'a\nb'], ['price', { n: 2 }]);
    const first = await follow(id);
    expect(await first.take(2)).toEqual(['0 price 1', '1 news "a\\nb"']);
    first.close();

    const second = await follow(id, { 'last-event-id': '1' });
    expect(await second.take(1)).toEqual(['2 price {"n":2}']);
    const { runId } = await client.workflow.getHandle(id).describe();
    await rest('PUT', `/signal/then/${id}`, '"continue"');
    await eventually(async () => (await client.workflow.getHandle(id).describe()).runId !== runId);
    await publish(id, ['x\n\nid: 9', Uint8Array.of(1, 2)]);
    expect(await second.take(1)).toEqual(['3 x%0A%0Aid: 9 {"encoding":"binary/plain","base64":"AQI="}']);
    await rest('PUT', `/signal/then/${id}`, '"end"');
    expect(await second.take(2)).toEqual(['waybill.end {"status":"COMPLETED","missed":0}']);

    const late = await follow(id, { 'last-event-id': '0' });
    expect(await late.take(2)).toEqual(['waybill.end {"status":"COMPLETED","missed":3}']);
    expect((await rest('GET', `/stream/${id}`, undefined, { 'last-event-id': '4' }))[0]).toBe(400);
  });

  it('filters by topic, says what truncation took, and serves more readers than a run takes updates', async ({
    expect,
  }) => {
    const id = await start('ticker');
    const readers = [];
    while (readers.length < 12) readers.push(await follow(`${id}?topic=price`));
    await publish(id, ['price', 1], ['news', 2], ['news', 3], ['price', 4]);
    for (const reader of readers) expect(await reader.take(2)).toEqual(['0 price 1', '3 price 4']);
    await rest('PUT', `/signal/truncate/${id}`, '3');
    const behind = await follow(id, { 'last-event-id': '0' });
    expect(await behind.take(2)).toEqual(['waybill.gap {"missed":2}', '3 price 4']);
    for (const reader of [...readers, behind]) reader.close();
  });

  it("works with Temporal's own subscriber", async ({ expect }) => {
    const id = await start('ticker');
    await publish(id, ['price', 1], ['price', 2]);
    const values = [];
    for await (const { data } of WorkflowStreamClient.create(client, id).topic('price').subscribe()) {
      if (values.push(data) === 2) await rest('PUT', `/signal/then/${id}`, '"end"');
    }
    expect(values).toEqual([1, 2]);
  });

  it('ends when its token does', async ({ expect }) => {
    const id = await start('ticker');
    const user = await system.admin.addUser(['reader'], 'leaving');
    const reader = await follow(id, { token: user.token });
    await system.admin.call('mutation ($id: ID!) { deleteUser(id: $id) { __typename } }', { id: user.id });
    await publish(id, ['price', 1]);
    expect(await reader.take(2)).toEqual([expect.stringMatching(/^waybill.error .*UNAUTHENTICATED/)]);
  });
});

describe.concurrent('a repeat whose first reply was never stored', () => {
  const crash = (call) => crashBeforeReply(system, system.admin, call);
  const runIdOf = async (id) => (await client.workflow.getHandle(id).describe()).runId;
  const mutate = (text) => (key) => system.admin.call(`mutation { ${text} }`, {}, key);

  async function renew(id) {
    const runId = await runIdOf(id);
    await eventually(async () => {
      await rest('POST', `/update/increment/${id}`, '{"name":"filler"}');
      return (await runIdOf(id)) !== runId;
    });
  }

  async function stop(id) {
    await rest('PUT', `/signal/stop/${id}`);
    return await client.workflow.getHandle(id).result();
  }

  const increments = {
    'REST signal': (id) => (key) => rest('PUT', `/signal/increment/${id}`, undefined, key),
    'REST update': (id) => (key) => rest('POST', `/update/increment/${id}`, undefined, key),
    signalWorkflow: (id) =>
      mutate(`signalWorkflow(input: { workflowId: "${id}", signal: "increment" }) { workflowId }`),
  };

  it.for(Object.keys(increments))('%s reaches no run that continues the first', async (name, { expect }) => {
    const id = await start('counter');
    const { first, repeat } = await crash(increments[name](id));
    await renew(id);
    expect(await Promise.all([repeat(), repeat()])).toEqual([first, first]);
    expect((await stop(id)).unnamed).toBe(1);
  });

  it.for(Object.keys(increments))('%s reaches no later workflow of the same id', async (name, { expect }) => {
    const path = `counter?dataId=${randomUUID()}`;
    const id = await start(path);
    const { first, repeat } = await crash(increments[name](id));
    await stop(id);
    await start(path);
    expect(await repeat()).toEqual(first);
    expect(await stop(id)).toEqual({});
  });

  it.for(Object.keys(increments))('%s acts once for calls at the same time', async (name, { expect }) => {
    const id = await start('counter');
    for (let round = 0; round < 4; round++) {
      const key = { 'idempotency-key': randomUUID() };
      const replies = await Promise.all([1, 2, 3].map(() => increments[name](id)(key)));
      expect(replies.slice(1)).toEqual([replies[0], replies[0]]);
    }
    expect((await stop(id)).unnamed).toBe(4);
  });

  it('starts nothing, even when another run has had the id since', async ({ expect }) => {
    const startAs = (dataId) =>
      mutate(`startWorkflow(input: { name: "echo", dataId: "${dataId}" }) { workflowId runId }`);
    const dataId = randomUUID();
    const { first, repeat } = await crash(startAs(dataId));
    const { workflowId, runId } = first.startWorkflow;
    await client.workflow.getHandle(workflowId).result();
    const later = (await startAs(dataId)()).startWorkflow;
    await client.workflow.getHandle(workflowId).result();
    await eventually(async () => (await client.workflow.count(`RunId = '${runId}'`)).count === 1);
    await expect(repeat(startAs('other'))).rejects.toMatchObject({ code: 'CONFLICT' });
    expect(await repeat()).toEqual(first);
    expect(await runIdOf(workflowId)).toBe(later.runId);
  });

  it('starts one workflow for calls at the same time', async ({ expect }) => {
    const key = { 'idempotency-key': randomUUID() };
    const call = mutate('startWorkflow(input: { name: "echo" }) { workflowId runId }');
    const [first, ...others] = await Promise.all([1, 2, 3].map(() => call(key)));
    expect(others).toEqual([first, first]);
    expect(await runIdOf(first.startWorkflow.workflowId)).toBe(first.startWorkflow.runId);
  });

  it('cancels no later workflow of the same id', async ({ expect }) => {
    const path = `counter?dataId=${randomUUID()}`;
    const id = await start(path);
    const { first, repeat } = await crash((key) => rest('POST', `/cancel/${id}`, undefined, key));
    await expect(client.workflow.getHandle(id).result()).rejects.toThrow(/cancel/i);
    await start(path);
    expect(await repeat()).toEqual(first);
    expect(await stop(id)).toEqual({});
  });
});

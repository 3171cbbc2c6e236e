import { once } from 'node:events';
import { createHmac } from 'node:crypto';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { signalOnce, startOnce } from '../../src/temporal/index.js';
import { Namespace, overGrpc } from '../../src/temporal/namespace.js';
import { eventually } from '../support/processes.js';
import { DELIVERY, mutate, outcomes, publish, register, settled, TASK_QUEUE, unique } from './support/calls.js';
import { startSite } from './support/site.js';

let site, admin, allowed, forbidden;

/** A webhook's receiver. `respond` maps a path to a function that answers its requests. */
async function startReceiver() {
  const requests = [];
  const respond = {};
  const server = createServer((request, response) => {
    let body = '';
    request.on('data', (chunk) => (body += chunk));
    request.on('end', () => {
      requests.push({ path: request.url, headers: request.headers, body, event: JSON.parse(body || '{}') });
      (respond[request.url] ?? (() => response.end()))(response);
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    respond,
    requests,
    at: (path) => requests.filter((request) => request.path === path),
    close: () => server.close().closeAllConnections(),
  };
}

beforeAll(async () => {
  [allowed, forbidden] = await Promise.all([startReceiver(), startReceiver()]);
  const args = ['--webhook-allow', `${allowed.url}/hooks`, '--delivery-attempts', '3', '--delivery-backoff-ms', '20'];
  site = await startSite({ args });
  admin = site.admin;
});

afterAll(async () => {
  allowed?.close();
  forbidden?.close();
  await site?.close();
});

const replay = async (id) =>
  (await admin.call(`mutation ($id: ID!) { replayDelivery(id: $id) { ${DELIVERY} } }`, { id })).replayDelivery;

describe('triggers', () => {
  test('a name that ends in an event starts on it, and gets the event', async () => {
    const entityId = unique();
    const selection = 'eventId workflows { workflowId outcome }';
    const { eventId, workflows } = await mutate(
      admin,
      'publishEvent',
      { type: 'Ping', entityId, data: { n: 1 } },
      selection,
    );
    expect(workflows).toEqual([
      { workflowId: `Echo_Ping_${entityId}`, outcome: expect.stringMatching(/STARTED|PENDING/) },
    ]);
    expect(await settled(admin, eventId)).toMatchObject([{ outcome: 'STARTED', runId: expect.any(String) }]);
    expect(await site.resultOf(`Echo_Ping_${entityId}`)).toEqual({
      id: eventId,
      type: 'Ping',
      entityId,
      before: null,
      after: { n: 1 },
      actor: expect.any(String),
      time: expect.any(String),
    });
    const { typedSearchAttributes } = await site.client.workflow.getHandle(`Echo_Ping_${entityId}`).describe();
    expect(typedSearchAttributes.get({ name: 'waybill_data_id', type: 'KEYWORD' })).toBe(entityId);
  });

  test('an event with no entity gets a UUID, and one that nobody wants does nothing', async () => {
    const [{ workflowId }] = await settled(admin, await publish(admin, 'Ping'));
    expect(workflowId).toMatch(/^Echo_Ping_[\da-f-]{36}$/);
    expect(await outcomes(admin, 'odd. type > * ü', "it's")).toEqual([]);
    expect(await outcomes(admin, 'Ping', "it's \\ odd")).toEqual(['STARTED']);
  });

  test('a running workflow is never replaced, and a closed one starts again', async () => {
    const id = unique();
    expect(await outcomes(admin, 'CollectMore', id, {})).toEqual(['NOT_RUNNING']);
    expect(await outcomes(admin, 'CollectStart', id, 'first')).toEqual(['STARTED']);
    expect(await settled(admin, await publish(admin, 'CollectStart', id, 'second'))).toMatchObject([
      { outcome: 'ALREADY_RUNNING', error: `The workflow Collector_${id} is already running.` },
    ]);
    expect(await outcomes(admin, 'CollectMore', id, { last: true })).toEqual(['SIGNALLED']);
    expect(await site.resultOf(`Collector_${id}`)).toEqual(['first', { last: true }]);
    expect(await outcomes(admin, 'CollectStart', id, { last: true })).toEqual(['STARTED']);
  });

  test('signals that follow a start at once find the run, in order, for many entities at a time', async () => {
    const steps = Array.from({ length: 12 }, (_, n) => ({ n, last: n === 11 }));
    await Promise.all(
      Array.from({ length: 8 }, async () => {
        const id = unique();
        const fields = steps.map(
          ({ n, last }) =>
            `e${n}: publishEvent(input: { type: "${n ? 'CollectMore' : 'CollectStart'}", entityId: "${id}", data: { n: ${n}, last: ${last} } }) { eventId }`,
        );
        const published = await admin.call(`mutation { ${fields.join(' ')} }`);
        await settled(admin, published.e11.eventId);
        expect(await site.resultOf(`Collector_${id}`)).toEqual(steps);
      }),
    );
  });

  test('a filter chooses events and a correlation addresses the run', async () => {
    const target = unique();
    await publish(admin, 'CollectStart', target, 'start');
    expect(await outcomes(admin, 'CollectOther', 'elsewhere', { target, size: 1, last: true })).toEqual([]);
    expect(await outcomes(admin, 'CollectOther', 'elsewhere', { target, last: true })).toEqual([]);
    expect(await outcomes(admin, 'CollectOther', 'elsewhere', { target, size: 2, last: true })).toEqual(['SIGNALLED']);
    expect(await site.resultOf(`Collector_${target}`)).toEqual(['start', { target, size: 2, last: true }]);
  });

  test("a filter sees a warehouse change's before and after", async () => {
    await register(
      admin,
      'Renamed',
      [{ event: 'UserUpdate', kind: 'START', filter: 'before.name != after.name' }],
      'idle',
    );
    const { id } = await admin.addUser([], 'Ada');
    const update = async (input) =>
      (await mutate(admin, 'updateUser', { id, ...input }, 'workflows { workflowId }')).workflows;
    expect(await update({ roles: ['picker'] })).toEqual([]);
    expect(await update({ name: 'Ada L.' })).toEqual([{ workflowId: `Renamed_${id}` }]);
  });

  test("slow filters hold up neither a write nor another tenant's events", async () => {
    const [slow, quick] = [await admin.addTenant(unique('tenant')), await admin.addTenant(unique('tenant'))];
    await register(slow, 'Slow', [{ event: 'Ping', kind: 'START', filter: 'matches(after.text, "^(a+)+$")' }]);
    await register(quick, 'Quick', [{ event: 'Ping', kind: 'START', filter: 'after.text = "a"' }]);
    expect(await outcomes(quick, 'Ping', unique(), { text: 'a' })).toEqual(['STARTED']);
    const fields = Array.from(
      { length: 20 },
      (_, n) => `e${n}: publishEvent(input: { type: "Ping", data: $data }) { eventId }`,
    );
    await slow.call(`mutation ($data: JSON) { ${fields.join(' ')} }`, { data: { text: `${'a'.repeat(64)}!` } });
    const judged = async () => (await slow.call('{ eventDeliveries { nodes { error } } }')).eventDeliveries.nodes;
    await eventually(async () => (await judged()).length > 0);

    await slow.addUser([]);
    expect(await outcomes(quick, 'Ping', unique(), { text: 'a' })).toEqual(['STARTED']);
    const soFar = await judged();
    expect(soFar.length).toBeLessThan(20);
    expect(soFar[0].error).toMatch(/timed out/);
    await register(slow, 'Slow', []);
  });

  test('a bad expression is refused, and the registration stays as it was', async () => {
    await register(admin, 'Kept', [{ event: 'Keep', kind: 'START' }], 'idle');
    await expect(
      register(admin, 'Kept', [{ event: 'Other', kind: 'START', filter: 'aftr.size > 1' }]),
    ).rejects.toMatchObject({
      code: 'BAD_USER_INPUT',
      message: 'The filter on Other cannot be used: "aftr" is neither before nor after.',
    });
    expect(await outcomes(admin, 'Keep', unique())).toEqual(['STARTED']);
  });

  test("one registration leaves the others alone, and sees no earlier event or other tenant's", async () => {
    const earlier = await publish(admin, 'Shared', unique());
    await register(admin, 'First_Shared', undefined, 'one');
    await register(admin, 'Second_Shared', undefined, 'two');
    await register(admin, 'Silent_Shared', [], 'two');
    expect(await outcomes(admin, 'Shared', unique())).toEqual(['STARTED', 'STARTED']);
    expect(await settled(admin, earlier)).toEqual([]);
    await admin.call('mutation { unregisterWorkflow(name: "First_Shared") { registration { name } } }');
    expect(await outcomes(admin, 'Shared', 'same')).toEqual(['STARTED']);

    const other = await admin.addTenant(unique('tenant'));
    expect(await outcomes(other, 'Shared', 'same')).toEqual([]);
    await register(other, 'Second_Shared');
    expect(await outcomes(other, 'Shared', 'same')).toEqual(['STARTED']);
    expect((await other.call('{ registrations { name } }')).registrations).toEqual([{ name: 'Second_Shared' }]);
  });

  test('the end of a workflow starts another, once, with its result', async () => {
    await register(admin, 'FollowUp', [{ event: 'WorkflowEnd', kind: 'START', filter: 'after.name = "Collector"' }]);
    const [completed, terminated] = [unique(), unique()];
    await outcomes(admin, 'CollectStart', terminated, 'start');
    await site.client.workflow.getHandle(`Collector_${terminated}`).terminate();
    await publish(admin, 'CollectStart', completed, 'start');
    await publish(admin, 'CollectMore', completed, { renew: true });
    await eventually(async () => {
      const { raw } = await site.client.workflow.getHandle(`Collector_${completed}`).describe();
      return raw.workflowExecutionInfo.firstRunId !== raw.workflowExecutionInfo.execution.runId;
    });
    await publish(admin, 'CollectMore', completed, { last: true });

    expect((await eventually(() => site.resultOf(`FollowUp_${completed}`))).after).toMatchObject({
      workflowId: `Collector_${completed}`,
      status: 'COMPLETED',
      result: ['start', { renew: true }, { last: true }],
    });
    expect((await eventually(() => site.resultOf(`FollowUp_${terminated}`))).after.status).toBe('TERMINATED');
    const ends = `query ($id: ID!) { events(where: { type: { eq: "WorkflowEnd" }, entityId: { eq: $id } }) { nodes { after } } }`;
    const names = async () => (await admin.call(ends, { id: completed })).events.nodes.map(({ after }) => after.name);
    await eventually(async () => (await names()).includes('FollowUp'));
    expect(await names()).toEqual(['Collector', 'FollowUp']);
    await register(admin, 'FollowUp', []);
  });
});

describe('a request that is sent again', () => {
  const namespace = () => new Namespace(overGrpc(site.client.connection), site.namespace);

  test('has its effect once, also after the run has continued as new or closed', async () => {
    const workflowId = unique('Collector');
    const repeatsSince = new Date().toISOString();
    const start = {
      workflowId,
      name: 'Collector',
      taskQueue: TASK_QUEUE,
      args: [{ after: 0 }],
      searchAttributes: {},
      requestId: crypto.randomUUID(),
    };
    const signal = (after) => ({ workflowId, signal: 'more', args: [{ after }], requestId: crypto.randomUUID() });
    const [renew, last] = [signal({ renew: true }), signal({ last: true })];
    const handle = site.client.workflow.getHandle(workflowId);

    const runId = await startOnce(namespace(), start);
    await signalOnce(namespace(), renew);
    await eventually(async () => (await handle.describe()).runId !== runId);
    expect(await signalOnce(namespace(), { ...renew, repeatsSince })).toBe(true);
    expect(await signalOnce(namespace(), { ...last, repeatsSince })).toBe(true);
    expect(await handle.result()).toEqual([0, { renew: true }, { last: true }]);

    expect(await signalOnce(namespace(), { ...last, repeatsSince })).toBe(true);
    expect(await signalOnce(namespace(), { ...signal({}), repeatsSince })).toBe(false);
    expect(await startOnce(namespace(), { ...start, repeatsSince })).toBe(runId);
    expect((await handle.describe()).status.name).toBe('COMPLETED');
  });
});

describe('dead letters', () => {
  test('a failing trigger holds up no other, and is replayed once it is mended', async () => {
    await register(admin, 'Mendable', [{ event: 'Ping', kind: 'START', correlation: 'after.wrongName' }]);
    const [id, name] = [unique(), unique()];
    const eventId = await publish(admin, 'Ping', id, { name });
    const [started, failed] = await settled(admin, eventId);
    expect(started.outcome).toBe('STARTED');
    expect(failed).toMatchObject({ outcome: 'FAILED', error: expect.stringContaining('but gave null') });
    const letters = await admin.call(
      '{ eventDeliveries(where: { outcome: { eq: FAILED } }) { nodes { id event { id } } } }',
    );
    expect(letters.eventDeliveries.nodes).toContainEqual({ id: failed.id, event: { id: eventId } });
    expect((await replay(failed.id)).outcome).toBe('FAILED');

    await register(admin, 'Mendable', [{ event: 'Ping', kind: 'START', correlation: 'after.name' }]);
    await replay(failed.id);
    expect((await settled(admin, eventId))[1]).toMatchObject({ outcome: 'STARTED', workflowId: `Mendable_${name}` });
    await expect(replay(failed.id)).rejects.toMatchObject({ code: 'CONFLICT' });
    await register(admin, 'Mendable', []);
  });

  test('a start that the engine refuses is retried, and its replay brings the signals that missed it', async () => {
    const { registrations } = await admin.call(
      '{ registrations { name triggers { event kind signal filter correlation } } }',
    );
    const { triggers } = registrations.find(({ name }) => name === 'Collector');
    // The prefix is reserved, so the engine refuses the start.
    await register(admin, 'Collector', triggers, '/_sys/reserved');
    const id = unique();
    const startId = await publish(admin, 'CollectStart', id, 'start');
    const signalId = await publish(admin, 'CollectMore', id, { last: true });
    const [failed] = await settled(admin, startId);
    await register(admin, 'Collector', triggers);
    expect(failed).toMatchObject({ outcome: 'FAILED', attempts: 3 });
    expect(await settled(admin, signalId)).toMatchObject([{ outcome: 'NOT_RUNNING' }]);

    await replay(failed.id);
    expect(await settled(admin, signalId)).toMatchObject([{ outcome: 'SIGNALLED' }]);
    expect(await site.resultOf(`Collector_${id}`)).toEqual(['start', { last: true }]);
  });
});

describe('webhooks', () => {
  const create = (url, events, filter) =>
    mutate(admin, 'createWebhook', { url, events, filter }, 'secret webhook { id }');

  test('are signed, filtered, retried, and in order for each entity', async () => {
    let refusals = 2;
    allowed.respond['/hooks/erp'] = (response) => response.writeHead(refusals-- > 0 ? 503 : 204).end();
    const { secret } = await create(`${allowed.url}/hooks/erp`, ['Shipped'], 'after.n < 3');
    const ids = [];
    for (const n of [1, 3, 2]) ids.push(await publish(admin, 'Shipped', 'parcel', { n }));
    expect(await settled(admin, ids[2])).toMatchObject([{ kind: 'WEBHOOK', outcome: 'DELIVERED', workflowId: null }]);

    const requests = allowed.at('/hooks/erp');
    expect(requests.map(({ event }) => event.after.n)).toEqual([1, 1, 1, 2]);
    expect(new Set(requests.map(({ headers }) => headers['webhook-id'])).size).toBe(2);
    for (const { headers, body } of requests) {
      const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`;
      const signature = createHmac('sha256', Buffer.from(secret.slice(6), 'base64'))
        .update(signed)
        .digest('base64');
      expect(headers['webhook-signature']).toBe(`v1,${signature}`);
    }
  });

  test('go only where the operator allows, and follow no redirect', async () => {
    for (const url of [`${forbidden.url}/hooks`, `${allowed.url}/other`, `${allowed.url}/hooks/../other`]) {
      await expect(create(url, ['Moved'])).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
    }
    allowed.respond['/hooks/moved'] = (response) => response.writeHead(307, { location: forbidden.url }).end();
    await create(`${allowed.url}/hooks/moved`, ['Moved']);
    const eventId = await publish(admin, 'Moved');
    const [failed] = await settled(admin, eventId);
    expect(failed).toMatchObject({ outcome: 'FAILED', attempts: 3, error: 'The webhook answered with HTTP 307.' });
    expect(forbidden.requests).toEqual([]);

    await admin.call('mutation ($id: ID!) { discardDelivery(id: $id) { id } }', { id: failed.id });
    expect(await settled(admin, eventId)).toMatchObject([{ outcome: 'DISCARDED' }]);
  });

  test('one that hangs holds up no other', async () => {
    const held = [];
    allowed.respond['/hooks/slow'] = (response) => held.push(response);
    const slow = await create(`${allowed.url}/hooks/slow`, ['Burst']);
    await create(`${allowed.url}/hooks/quick`, ['Burst']);
    const burst = Array.from({ length: 150 }, (_, n) => `e${n}: publishEvent(input: { type: "Burst" }) { eventId }`);
    await admin.call(`mutation { ${burst.join(' ')} }`);
    await eventually(() => allowed.at('/hooks/quick').length >= 150);
    expect(held.length).toBeLessThan(150);

    await admin.call('mutation ($id: ID!) { deleteWebhook(id: $id) { webhook { id } } }', slow.webhook);
    for (const response of held) response.end();
  });
});

describe('executions', () => {
  const start = (input, headers) => mutate(admin, 'startWorkflow', input, 'workflowId runId', headers);

  test('are started, signalled, cancelled and listed', async () => {
    const dataId = unique("it's");
    const input = { name: 'Collector', args: [{ after: 'start' }], searchAttributes: { pyck_data_id: dataId } };
    const { workflowId, runId } = await start(input);
    expect(workflowId).toBe(`Collector_${dataId}`);
    await expect(start(input)).rejects.toMatchObject({ code: 'CONFLICT' });
    const signal = () =>
      mutate(admin, 'signalWorkflow', { workflowId, signal: 'more', args: [{ after: { last: true } }] }, 'workflowId');
    await signal();
    expect(await site.resultOf(workflowId)).toEqual(['start', { last: true }]);
    await expect(signal()).rejects.toMatchObject({ code: 'NOT_FOUND' });

    const second = await start(input);
    await admin.call('mutation ($workflowId: ID!) { cancelWorkflow(workflowId: $workflowId) { workflowId } }', {
      workflowId,
    });
    const list = async (status) => {
      const text = `query ($dataId: ID, $status: WorkflowStatus) {
        workflowExecutions(name: "Collector", dataId: $dataId, status: $status) { totalCount nodes { runId status dataId } }
      }`;
      return (await admin.call(text, { dataId, status })).workflowExecutions;
    };
    await eventually(
      async () => (await list('CANCELLED')).totalCount === 1 && (await list('COMPLETED')).totalCount === 1,
    );
    expect((await list()).nodes).toEqual([
      { runId: second.runId, status: 'CANCELLED', dataId },
      { runId, status: 'COMPLETED', dataId },
    ]);
  });

  test('with no data id get a UUID, the same for the same Idempotency-Key', async () => {
    const headers = { 'idempotency-key': unique() };
    const first = await start({ name: 'Echo' }, headers);
    expect(first.workflowId).toMatch(/^Echo_[\da-f-]{36}$/);
    expect(await start({ name: 'Echo' }, headers)).toEqual(first);
    expect(await start({ name: 'Echo' })).not.toEqual(first);
  });

  test('refuse what cannot be done, and say why', async () => {
    await expect(start({ name: 'Unknown' })).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await expect(start({ name: 'Echo', searchAttributes: { Undefined: 1 } })).rejects.toMatchObject({
      code: 'BAD_USER_INPUT',
    });
    await expect(admin.call('{ workflowExecutions(query: "= nonsense") { totalCount } }')).rejects.toMatchObject({
      code: 'BAD_USER_INPUT',
    });
    await expect(
      mutate(admin, 'signalWorkflow', { workflowId: 'any', signal: 'userDataInput' }, 'workflowId'),
    ).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
  });
});

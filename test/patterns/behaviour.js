// What the patterns do, on whichever server the caller supplies.
import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { activityInfo } from '@temporalio/activity';
import { Client, Connection } from '@temporalio/client';
import { ApplicationFailure } from '@temporalio/common';
import { DefaultLogger, Runtime } from '@temporalio/worker';
import { afterAll, beforeAll, describe, it } from 'vitest';
import { createActivityRequester, requestByQuery, requestByUpdate } from '../../src/sdk/client/index.js';
import { startWorker } from '../../src/sdk/worker/index.js';
import { eventually } from '../support/processes.js';

const taskQueue = 'patterns';
const range = (length) => Array.from({ length }, (_, index) => index);

export function describePatterns(startServer) {
  const undone = [];
  const shouted = [];
  const batches = [];
  const requester = createActivityRequester(taskQueue);
  const activities = {
    ...requester.activities,
    async echo() {},
    async undo(key, { step }) {
      undone.push({ key, step });
      if (step.startsWith('stubborn')) throw ApplicationFailure.nonRetryable('Too late.');
    },
    async shout(text) {
      shouted.push(text);
      if (!text) throw ApplicationFailure.nonRetryable('Nothing to shout.', 'Empty');
      return text.toUpperCase();
    },
    async write(batch) {
      const items = batch.map(({ item }) => item);
      batches.push({ by: activityInfo().workflowExecution.workflowId, items });
      if (items.includes('poison')) throw ApplicationFailure.nonRetryable('The table is full.', 'Full');
      return items.map((item) => `wrote ${item}`);
    },
  };

  let server;
  let client;
  let worker;
  beforeAll(async () => {
    Runtime.install({ logger: new DefaultLogger('ERROR') });
    server = await startServer();
    client = new Client({ connection: await Connection.connect({ address: server.address }) });
    const workflowsPath = fileURLToPath(new URL('fixtures/workflows.js', import.meta.url));
    worker = await startWorker({ address: server.address, api: false, taskQueue, workflowsPath, activities });
  });
  afterAll(async () => {
    await worker?.close();
    await client?.connection.close();
    await server?.close();
  });

  const start = (type, ...args) => client.workflow.start(type, { taskQueue, workflowId: randomUUID(), args });
  const hasRenewed = async (handle) => (await handle.describe()).runId !== handle.firstExecutionRunId;

  describe.concurrent('saga', () => {
    const trip = async (options) => {
      const key = randomUUID();
      const handle = await start('trip', { key, ...options });
      if (options.ending === 'hang') await handle.cancel();
      const error = await handle.result().catch((thrown) => thrown.cause);
      return { error, steps: undone.filter((each) => each.key === key).map((each) => each.step) };
    };

    it('undoes nothing after success', async ({ expect }) => {
      expect(await trip({ steps: ['hotel'] })).toEqual({ error: undefined, steps: [] });
    });

    it('undoes in reverse order, back to the last commit', async ({ expect }) => {
      const outcome = await trip({ steps: ['visa', 'commit', 'hotel', 'car'], ending: 'fail' });
      expect(outcome).toMatchObject({ error: { message: 'No seats.' }, steps: ['car', 'hotel'] });
    });

    it('undoes on cancellation', async ({ expect }) => {
      const outcome = await trip({ steps: ['hotel', 'car'], ending: 'hang' });
      expect(outcome).toMatchObject({ error: { name: 'CancelledFailure' }, steps: ['car', 'hotel'] });
    });

    it('goes on past a compensation that fails, and lists it', async ({ expect }) => {
      const { error, steps } = await trip({ steps: ['hotel', 'stubborn', 'car'], ending: 'fail' });
      expect(steps).toEqual(['car', 'stubborn', 'hotel']);
      expect(error).toMatchObject({
        type: 'CompensationFailed',
        cause: { message: 'No seats.' },
        details: [{ name: 'undo', args: [expect.any(String), { step: 'stubborn' }], message: 'Too late.' }],
      });
    });

    it('carries compensations across continue-as-new', async ({ expect }) => {
      expect((await trip({ steps: ['hotel', 'car'], ending: 'fail', isRenewing: true })).steps).toEqual([
        'car',
        'hotel',
      ]);
    });
  });

  describe.concurrent('entity', () => {
    it('loses no message and keeps their order, though they never pause', async ({ expect }) => {
      const handle = await start('ledger');
      const sent = { a: 0, b: 0, update: 0 };
      const runs = new Set();
      const send = async (sender) => {
        while (runs.size < 4) {
          const entry = [sender, sent[sender]++];
          await (sender === 'update' ? requestByUpdate(handle, 'add', entry) : handle.signal('add', entry));
          runs.add((await handle.describe()).runId);
        }
      };
      await Promise.all(Object.keys(sent).map(send));
      await handle.signal('close');
      const { entries } = await handle.result();
      for (const [sender, count] of Object.entries(sent)) {
        expect(entries.filter(([from]) => from === sender).map(([, number]) => number)).toEqual(range(count));
      }
    });

    it('keeps the order of different signals that came before its first task', async ({ expect }) => {
      const handle = await client.workflow.start('ledger', { taskQueue, workflowId: randomUUID(), startDelay: '1 s' });
      for (const [name, input] of [['add', 1], ['mark'], ['unknown'], ['add', 'bad'], ['add', 2], ['close']]) {
        await handle.signal(name, input);
      }
      expect((await handle.result()).entries).toEqual([1, 'mark', 2]);
    });

    it('rings its alarm, and survives a refusal and a malformed request', async ({ expect }) => {
      const handle = await start('ledger');
      await handle.signal('waybill.request', { name: 'add' });
      await handle.signal('waybill.request');
      await expect(requestByUpdate(handle, 'add', 'bad')).rejects.toMatchObject({ type: 'BadEntry' });
      await handle.signal('remind');
      expect(await eventually(() => handle.query('reminders'))).toBe(1);
      await handle.cancel();
      await expect(handle.result()).rejects.toMatchObject({ cause: { name: 'CancelledFailure' } });
    });
  });

  describe.concurrent.for([
    ['update', requestByUpdate],
    ['query', requestByQuery],
    ['activity', requester.request],
  ])('request by %s', ([way, request]) => {
    it('answers each caller, once for each id, across continue-as-new', async ({ expect }) => {
      const handle = await start('shouter');
      const texts = range(20).map((index) => `${String(way)} ${index}`);
      const ask = (text) => request(handle, 'shout', text, { id: text });
      for (let index = 0; index < texts.length; index += 5) {
        const some = texts.slice(index, index + 5);
        expect(await Promise.all(some.map(ask))).toEqual(some.map((text) => text.toUpperCase()));
      }
      await eventually(() => hasRenewed(handle));
      expect(await ask(texts[0])).toBe(texts[0].toUpperCase());
      expect(shouted.filter((text) => texts.includes(text))).toHaveLength(texts.length);
      await expect(request(handle, 'shout', '')).rejects.toMatchObject({ type: 'Empty', message: 'Nothing to shout.' });
      await expect(request(handle, 'whisper', 'x')).rejects.toThrow(/whisper/);
    });

    it('gives up when no worker answers', async ({ expect }) => {
      const handle = await client.workflow.start('shouter', { taskQueue: 'nobody', workflowId: randomUUID() });
      await expect(request(handle, 'shout', 'x', { timeoutMs: 200 })).rejects.toMatchObject({ type: 'Timeout' });
    });
  });

  describe('batcher', () => {
    const submit = async (batcher, submissions) => await (await start('submit', batcher, submissions)).result();
    const written = (prefix) => batches.filter(({ items }) => items.some((item) => item.startsWith(prefix)));

    it('writes full batches, tells each caller, and writes an id once, across continue-as-new', async ({ expect }) => {
      const items = range(15).map((index) => `size ${index}`);
      const callers = [...items, ...items.slice(0, 3)];
      const results = await Promise.all(callers.map((item) => submit('bySize', [[item, { id: item }]])));
      expect(results.flat()).toEqual(callers.map((item) => `wrote ${item}`));
      expect(await submit('bySize', [['again', { id: items[0] }]])).toEqual([`wrote ${items[0]}`]);
      expect(written('size').map((batch) => batch.items.length)).toEqual([5, 5, 5]);
      const { events } = await client.workflow.getHandle('bySize_0').fetchHistory();
      expect(events[0].workflowExecutionStartedEventAttributes.continuedExecutionRunId).toBeTruthy();
    });

    it('writes after the wait, with each key on one shard', async ({ expect }) => {
      const submissions = range(24).map((index) => [`shard ${index % 8}`, { shards: 3, shardKey: `key ${index % 8}` }]);
      expect(await submit('byTime', submissions)).toEqual(range(24).map((index) => `wrote shard ${index % 8}`));
      const places = written('shard').flatMap(({ by, items }) => items.map((item) => `${by} ${item}`));
      expect(places).toHaveLength(24);
      expect(new Set(places).size).toBe(8);
      expect(new Set(written('shard').map(({ by }) => by)).size).toBeGreaterThan(1);
    });

    it('tells callers of a failed write, and goes on', async ({ expect }) => {
      expect(await submit('byTime', [['poison', {}]])).toEqual(['Full: The table is full.']);
      expect(await submit('byTime', [['fine', {}]])).toEqual(['wrote fine']);
    });

    it('gives up after the timeout', async ({ expect }) => {
      const results = await submit('stuck', [['x', { id: 'x', timeout: 300 }]]);
      expect(results).toEqual(['BatchTimeout: stuck_0 did not confirm the item x in time.']);
    });

    it('acknowledges again to a caller that could not be reached', async ({ expect }) => {
      const batcher = await start('byTime');
      const replyTo = randomUUID();
      const has = async (handle, kind) => (await handle.fetchHistory()).events.find((event) => event[kind]);
      await batcher.signal('waybill.batch.submit', { id: 'late', item: 'late', replyTo });
      await eventually(() => has(batcher, 'signalExternalWorkflowExecutionFailedEventAttributes'));
      const caller = await client.workflow.start('ledger', { taskQueue: 'nobody', workflowId: replyTo });
      const event = await eventually(() => has(caller, 'workflowExecutionSignaledEventAttributes'));
      expect(event.workflowExecutionSignaledEventAttributes.signalName).toBe('waybill.batch.acknowledge');
    });
  });
}

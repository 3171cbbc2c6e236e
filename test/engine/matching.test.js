import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openQueues, QUEUE } from '../support/matching.js';
import { eventually, scratchFolder } from '../support/processes.js';

function open(options) {
  const queues = openQueues(options);
  onTestFinished(() => queues.close());
  return queues;
}

async function takeMany(queues, count, fields) {
  const items = [];
  while (items.length < count) {
    const item = await queues.take(fields);
    if (item === undefined) break;
    items.push(item);
  }
  return items;
}

const storedCount = ({ store }) => store.get('SELECT count(*) AS count FROM queued_tasks').count;
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
const rate = (perSecond) => ({ perSecond, reason: '', identity: '', updatedMs: 0 });

describe('dispatch', () => {
  test('a waiting poller gets a task that is never stored', async () => {
    const queues = open();
    const polled = queues.poll();
    queues.add(7);
    expect(queues.store.durable()).toBeUndefined();
    expect(await polled).toBe(7);
  });

  test('levels go in order, 3 is the default, and anything above 5 is 5', async () => {
    const queues = open();
    [99, 5, undefined, 4, 3, 1, 2].forEach((priorityKey, item) => queues.add(item, { priorityKey }));
    expect(await takeMany(queues, 9)).toEqual([5, 6, 2, 4, 3, 0, 1]);
  });

  test('a task that is no longer wanted leaves the poller waiting', async () => {
    const queues = open({ start: ({ item }) => (item < 2000 ? undefined : { item }) });
    for (const item of range(0, 2001)) queues.add(item);
    expect(await queues.poll()).toBe(2000);
  });

  test('a task added while another starts is dispatched after it', async () => {
    const queues = open({ start: ({ item }) => (item === 1 && queues.add(2), { item }) });
    const polls = [queues.poll(), queues.poll()];
    queues.add(1);
    expect(await Promise.all(polls)).toEqual([1, 2]);
  });

  test('a task that cannot be started does not hold up the others', async () => {
    const queues = open({ start: ({ item }) => ({ item: item === 1 ? JSON.parse('broken') : item }) });
    for (const item of [1, 2]) queues.add(item);
    queues.store.commit();
    expect([await queues.poll(), await queues.poll()]).toEqual([undefined, 2]);
    expect(storedCount(queues)).toBe(1);
  });

  test('a rollback ends the waiting polls, brings back what was taken and undoes what was added', async () => {
    const queues = open();
    queues.add(1);
    queues.store.commit();
    void queues.take();
    const polled = queues.poll();
    queues.matching.add({ id: queues.id(2), queue: { ...QUEUE, name: 'other' } });
    queues.store.abort(new Error('disk'));
    expect([await polled, await queues.poll()]).toEqual([undefined, 1]);
    expect(storedCount(queues)).toBe(0);
  });

  test('a sticky queue lives while it is polled, and gives its tasks back when closed', async () => {
    const queues = open();
    const { matching } = queues;
    expect(matching.isStickyAlive(1, 'picks')).toBe(false);
    await queues.take({ isSticky: true });
    expect(matching.isStickyAlive(1, 'picks')).toBe(true);
    for (const item of [1, 2, 3]) matching.offer({ id: queues.id(item), queue: QUEUE }, { sticky: true });
    matching.remove(queues.id(1));
    expect(await queues.take()).toBeUndefined();
    expect(await queues.take({ isSticky: true })).toBe(2);
    expect(matching.closeSticky(1, 'picks')).toEqual([queues.id(3)]);
    expect(matching.isStickyAlive(1, 'picks')).toBe(false);
  });

  test("a stopped worker's polls end, also those that arrive late", async () => {
    const queues = open();
    const polls = [queues.poll({ workerInstanceKey: 'a' }), queues.poll({ workerInstanceKey: 'b' })];
    queues.matching.endPolls(QUEUE.namespace, 'a');
    queues.add(1);
    queues.add(2);
    expect(await Promise.all([...polls, queues.poll({ workerInstanceKey: 'a' })])).toEqual([undefined, 1, undefined]);
  });

  test('any mix of changes dispatches each task once, by level, and in order within a key', async () => {
    const item = fc.nat(15);
    const step = fc.oneof(
      { weight: 4, arbitrary: fc.tuple(fc.constant('add'), item, fc.integer({ min: 1, max: 3 }), fc.nat(2)) },
      fc.tuple(fc.constantFrom('remove', 'take', 'take', 'commit', 'abort'), item),
    );
    const check = async (steps) => {
      const queues = openQueues();
      let [waiting, committed] = [[], []];
      for (const [action, item, level, key] of [...steps, ...range(0, 17).map(() => ['take'])]) {
        if (action === 'add' || action === 'remove') waiting = waiting.filter((task) => task.item !== item);
        if (action === 'add') {
          queues.add(item, { priorityKey: level, fairnessKey: `k${key}`, fairnessWeight: key + 1 });
          waiting.push({ item, level, key });
        } else if (action === 'remove') queues.matching.remove(queues.id(item));
        else if (action === 'commit') [committed] = [[...waiting], queues.store.commit()];
        else if (action === 'abort') [waiting] = [[...committed], queues.store.abort(new Error('disk'))];
        else {
          const taken = await queues.take();
          const task = waiting.find((candidate) => candidate.item === taken);
          const top = Math.min(...waiting.map((candidate) => candidate.level));
          expect(task).toBe(waiting.find((first) => first.level === top && first.key === (task ?? first).key));
          waiting = waiting.filter((other) => other !== task);
        }
      }
      expect(storedCount(queues)).toBe(0);
      queues.close();
    };
    await fc.assert(fc.asyncProperty(fc.array(step, { maxLength: 80, size: 'max' }), check), { seed: 5, numRuns: 60 });
  });
});

describe('fairness', () => {
  function fill(queues, weights, count) {
    weights.forEach((fairnessWeight, at) => {
      for (const item of range(at * count, (at + 1) * count))
        queues.add(item, { fairnessKey: `k${at}`, fairnessWeight });
    });
  }
  const firstShare = async (queues, count, size) =>
    (await takeMany(queues, count)).filter((item) => item < size).length;

  test('weights 9 and 1 split 900 to 100, also after a restart', async () => {
    const folder = scratchFolder();
    onTestFinished(folder.remove);
    const db = join(folder.path, 'engine.db');
    const before = openQueues({ db });
    fill(before, [9, 1], 2500);
    expect(Math.abs((await firstShare(before, 1000, 2500)) - 900)).toBeLessThanOrEqual(2);
    before.close();
    const after = openQueues({ db });
    expect(Math.abs((await firstShare(after, 1000, 2500)) - 900)).toBeLessThanOrEqual(2);
    after.close();
  });

  test("one tenant's backlog does not delay another's first task", async () => {
    const queues = open();
    fill(queues, [1], 5000);
    await takeMany(queues, 100);
    queues.add(-1, { fairnessKey: 'newcomer' });
    expect(await takeMany(queues, 2)).toContain(-1);
  });

  test('keys that come and go do not starve one that stays', async () => {
    const queues = open();
    fill(queues, [1], 200);
    const taken = [];
    for (const item of [-1, -2]) queues.add(item, { fairnessKey: `k${item}` });
    while (taken.length < 300) {
      const item = await queues.take();
      if (item < 0) queues.add(item, { fairnessKey: `k${item}` });
      taken.push(item);
    }
    expect(taken.filter((item) => item >= 0).length).toBe(100);
  });

  test('weights are clamped', async () => {
    const queues = open();
    fill(queues, [1e9, 1000], 100);
    expect(await firstShare(queues, 100, 100)).toBe(50);
  });

  test('an override applies to tasks that are already waiting', async () => {
    const queues = open();
    fill(queues, [1, 1], 500);
    queues.matching.configure(QUEUE, { weights: [['k0', 3]] });
    expect(Math.abs((await firstShare(queues, 400, 500)) - 300)).toBeLessThanOrEqual(2);
  });
});

describe('rate limits', () => {
  afterEach(() => vi.useRealTimers());

  /** The tasks that a tireless poller gets in ten seconds. */
  async function tenSeconds(queues, fields) {
    const items = [];
    const loop = async () => {
      for (let item; (item = await queues.poll(fields)) !== undefined;) items.push(item);
    };
    void loop();
    await vi.advanceTimersByTimeAsync(10_050);
    return items;
  }

  function openWithFakeTime(count) {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    const queues = open();
    for (const item of range(0, count)) queues.add(item);
    return queues;
  }

  test("a worker's limit allows a second's worth at once, then its rate", async () => {
    expect(await tenSeconds(openWithFakeTime(100), { maxTasksPerSecond: 5 })).toEqual(range(0, 55));
  });

  test("a worker's limit holds for other workers too, until it shuts down", async () => {
    const queues = openWithFakeTime(100);
    await queues.take({ identity: 'careful', workerInstanceKey: 'careful', maxTasksPerSecond: 0 });
    expect(await queues.take()).toBeUndefined();
    queues.matching.endPolls(QUEUE.namespace, 'careful');
    expect(await queues.take()).toBe(0);
  });

  test('a task that waited asks for more pollers, and a poll that waited for fewer', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance', 'Date'] });
    const replies = [];
    const queues = open({ start: () => replies[replies.push({}) - 1] });
    queues.add(1);
    await queues.take();
    queues.add(2);
    await vi.advanceTimersByTimeAsync(2000);
    await queues.take();
    void queues.poll();
    await vi.advanceTimersByTimeAsync(2000);
    queues.add(3);
    expect(replies.map((reply) => reply.pollerScalingDecision?.pollRequestDeltaSuggestion)).toEqual([undefined, 1, -1]);
  });

  test("the queue's limit replaces the worker's", async () => {
    const queues = openWithFakeTime(100);
    queues.matching.configure(QUEUE, { queueRate: rate(0.5) });
    expect(await tenSeconds(queues, { maxTasksPerSecond: 5 })).toHaveLength(6);
    expect(queues.matching.mayBypass({ queue: QUEUE })).toBe(false);
  });

  test.each(['queueRate', 'keyRate'])('a %s of zero stops dispatch until it is lifted', async (setting) => {
    const queues = openWithFakeTime(3);
    queues.matching.configure(QUEUE, { [setting]: rate(0) });
    const items = await tenSeconds(queues);
    queues.add(3);
    await vi.advanceTimersByTimeAsync(10);
    expect(items).toEqual([]);
    queues.matching.configure(QUEUE, { [setting]: rate(undefined) });
    await vi.advanceTimersByTimeAsync(10);
    expect(items).toEqual([0, 1, 2, 3]);
  });

  test("each key's limit is the default times its weight, and holds up no other key", async () => {
    const queues = openWithFakeTime(100);
    for (const item of range(100, 200)) queues.add(item, { fairnessKey: 'heavy', fairnessWeight: 4, priorityKey: 5 });
    queues.matching.configure(QUEUE, { keyRate: rate(1) });
    const items = await tenSeconds(queues);
    expect(items.filter((item) => item < 100)).toEqual(range(0, 11));
    expect(items.filter((item) => item >= 100)).toEqual(range(100, 144));
  });
});

describe('routing', () => {
  test('a backlog follows a change of routing, in order, except for tasks bound to a version', async () => {
    const queues = open();
    let current = 'old';
    queues.matching.router = { versionFor: (_, route) => route?.version ?? current, admit: ({ identity }) => identity };
    for (const item of range(0, 2500)) queues.add(item);
    queues.add(-1, undefined, { version: 'old' });
    expect(await queues.take({ identity: 'new' })).toBeUndefined();
    current = 'new';
    queues.matching.reroute(QUEUE.namespace);
    await eventually(() => queues.matching.queue(QUEUE).lane('new').backlog.count(3) === 2500);
    expect(await takeMany(queues, 9999, { identity: 'old' })).toEqual([-1]);
    expect(await takeMany(queues, 9999, { identity: 'new' })).toEqual(range(0, 2500));
  });
});

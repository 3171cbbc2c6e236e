// What it costs to dispatch a task from a small backlog with few fairness keys, and from a large one with many.
// Usage: npm run build && node bench/dispatch.js
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Call } from '../dist/engine/call.js';
import { openFoundation } from '../dist/engine/open-foundation.js';
import { Matching } from '../dist/engine/matching/matching.js';
import { median } from './figures.js';

const CASES = [
  { tasks: 1000, keys: 10 },
  { tasks: 100_000, keys: 10_000 },
];
const ROUNDS = 41;
const TASKS_PER_ROUND = 500;
/** A lone worker, and a busy engine whose polls share commits. */
const TASKS_PER_COMMIT = [1, 20];
const queue = { namespace: 1, name: 'picks', type: 2 };
const poller = { queue, isSticky: false, identity: 'bench', workerInstanceKey: '' };

function open({ tasks, keys }, db) {
  const foundation = openFoundation({ db });
  const matching = new Matching(foundation);
  matching.onStart('task', ({ owner }) => ({ owner }));
  let added = 0;
  const add = (key) => {
    const owner = added++ * keys + key;
    matching.add({ id: { kind: 'task', owner, item: 0 }, queue, priority: { fairnessKey: `tenant-${key}` } });
  };
  while (added < tasks) add(added % keys);
  foundation.store.commit();

  /** Microseconds of CPU for each task. The backlog is refilled afterwards, off the clock. */
  async function round(perCommit) {
    const taken = [];
    const before = process.cpuUsage();
    while (taken.length < TASKS_PER_ROUND) {
      taken.push(await matching.poll(poller, new Call(Infinity)));
      if (taken.length % perCommit === 0) foundation.store.commit();
    }
    const { user, system } = process.cpuUsage(before);
    for (const { owner } of taken) add(owner % keys);
    foundation.store.commit();
    return (user + system) / TASKS_PER_ROUND;
  }
  return { round, close: () => (matching.close(), foundation.store.close()) };
}

const folder = mkdtempSync(join(tmpdir(), 'waybill-bench-'));
const backlogs = CASES.map((size, at) => open(size, join(folder, `${at}.db`)));
try {
  for (const perCommit of TASKS_PER_COMMIT) {
    // The cases take turns, so that a noisy machine weighs on both alike.
    const costs = CASES.map(() => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [at, backlog] of backlogs.entries()) costs[at].push(await backlog.round(perCommit));
    }
    const [small, large] = costs.map(median);
    console.log(`${perCommit} a commit: ratio ${(large / small).toFixed(2)}`);
    for (const [at, { tasks, keys }] of CASES.entries()) {
      console.log(`  ${tasks} tasks, ${keys} keys: ${median(costs[at]).toFixed(1)} µs of CPU a task`);
    }
  }
} finally {
  for (const backlog of backlogs) backlog.close();
  rmSync(folder, { recursive: true });
}

import { Client, Connection } from '@temporalio/client';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { workflowIdPrefix } from '../../src/load/model.js';
import { parsePlan } from '../../src/load/plan.js';
import { Lease, startLoadRun, stopLoadRun } from '../../src/load/runs.js';
import { addSample } from '../../src/load/samples.js';
import { callService } from '../../src/load/services.js';
import { makeTally } from '../../src/load/tally.js';
import { openTestDatabase } from '../support/database.js';
import { eventually } from '../support/processes.js';
import { startWaybill } from '../support/waybill-process.js';
import { callLoad, newestRun, startLoad } from './command.js';

let system;

beforeAll(async () => {
  system = await startWaybill({ args: ['--no-worker'] });
});

afterAll(() => system?.close());

async function withRun(input, work) {
  const opened = await openTestDatabase();
  const { database } = opened;
  try {
    const { id } = await startLoadRun(database, parsePlan(input), 'Tester');
    await work(database, id, await Lease.take(database, false));
  } finally {
    await opened.close();
  }
}

test('only an operator runs a scenario, and other tenants see none', async () => {
  const [writer, other] = await Promise.all([system.admin.addUser(['writer']), system.admin.addTenant('other')]);
  for (const caller of [writer, other]) {
    expect((await callLoad(caller, 'runs', { scenario: 'steady' })).status).toBe(403);
    expect((await callLoad(caller, 'runs/1/stop', {})).status).toBe(403);
    expect(await callLoad(caller, 'runs')).toEqual({ status: 200, canRun: false, runs: [] });
  }
  expect((await callLoad({ url: system.url, token: 'wrong' }, 'runs')).status).toBe(401);
  expect((await callLoad(system.admin, 'calls', {})).status).toBe(401);
  const command = startLoad(writer, 'steady');
  expect(await command.exited).toBe(1);
  expect(command.output()).toBe('waybill: This needs the role admin in the first tenant.\n');
});

test.each([
  [{ scenario: 'flood' }, 'scenario'],
  [{ rate: 501 }, 'rate: must be a whole number from 1 to 500'],
  [{ count: 1.5 }, 'count: must be a whole number'],
  [{ failurePercent: '30' }, 'failurePercent: must be a whole number'],
  [{ workers: 3 }, 'workers'],
  [{ minWorkers: 5 }, 'The fewest workers must not be more than the most.'],
  [{ count: 5, durationSeconds: 5 }, 'not both'],
  [{ rate: 500, durationSeconds: 101 }, 'make 50500 orders'],
])('the plan %j is refused, and starts nothing', async (plan, message) => {
  const { status, errors } = await callLoad(system.admin, 'runs', { scenario: 'steady', ...plan });
  expect([status, errors[0].message]).toEqual([400, expect.stringContaining(message)]);
  expect(await newestRun(system.admin)).toBeUndefined();
});

test('an order that never ran and one that ran twice are named, and the command fails', async () => {
  const command = startLoad(system.admin, 'steady --rate 2 --duration-seconds 600 --scale 1:1');
  const connection = await Connection.connect({ address: system.address });
  try {
    const { workflow } = new Client({ connection });
    const { id: runId, plan } = await eventually(() => newestRun(system.admin));
    expect(plan.count).toBe(1200);
    expect((await callLoad(system.admin, 'runs', { scenario: 'burst' })).status).toBe(409);

    // A workflow that has taken an order's id makes that order's start do nothing.
    let lost = 1;
    const taken = await eventually(() => {
      const workflowId = workflowIdPrefix(runId) + ++lost;
      return workflow.start('other', { workflowId, taskQueue: 'none', workflowIdReusePolicy: 'REJECT_DUPLICATE' });
    });
    await taken.terminate();
    const args = [{ runId, orderNumber: 1 }];
    await workflow.execute('LoadOrder', { workflowId: 'again', taskQueue: 'waybill-load', args });
    await eventually(async () => (await newestRun(system.admin)).samples.at(-1).started >= lost);
    const headers = { authorization: `Bearer ${system.admin.token}` };
    const metrics = await (await fetch(`${system.url}/metrics`, { headers })).text();
    expect(metrics).toMatch(/^waybill_backlog_tasks\{.*waybill-load/m);
    expect(metrics).toMatch(/^waybill_worker_processes\{.*waybill-load.*\} 1$/m);
    process.kill(command.pid, 'SIGINT');

    expect(await command.exited, command.output()).toBe(1);
    expect(command.output()).toMatch(/of 1200 \(stopped\): \d+ completed, 0 compensated, 1 lost, 1 doubled/);
    expect(command.output()).toContain(`${taken.workflowId} is lost: nothing was done`);
    expect(command.output()).toMatch(/-1 is doubled: .*charge, charge/);
    expect(await startLoad(system.admin, 'watch').exited).toBe(1);
    const stop = startLoad(system.admin, 'stop');
    await stop.exited;
    expect(stop.output()).toBe('waybill: No scenario is running.\n');
  } finally {
    await command.kill();
    await connection.close();
  }
});

test.each([
  [0, 'validate reserve charge charge ship notify', { completed: 1, charges: 1, repeatedCalls: 1 }],
  [0, 'validate reserve charge charge#2 ship notify', { doubled: 1, charges: 2 }],
  [0, 'validate reserve charge ship', { lost: 1 }],
  [0, 'validate reserve charge release', { lost: 1 }],
  [0, 'validate reserve charge ship refund release', { lost: 1 }],
  [0, 'validate reserve charge refund release', { compensated: 1, refunds: 1 }],
  [100, 'validate reserve charge refund release', { compensated: 1, charges: 0, refunds: 0 }],
  [100, 'validate reserve charge refund', { lost: 1 }],
  [100, 'validate reserve charge ship notify', { lost: 1 }],
])('with %i in 100 failing, the calls "%s" are judged %j', (failurePercent, keys, expected) =>
  withRun({ scenario: 'steady', failurePercent }, async (database, runId, { secret }) => {
    for (const key of keys.split(' ')) {
      await callService(database, secret, { runId, orderNumber: 1, service: key.split('#')[0], key });
    }
    expect(await makeTally(database, runId, 1, new Set())).toMatchObject(expected);
    const { completed, compensated } = await makeTally(database, runId, 1, new Set([`${workflowIdPrefix(runId)}1`]));
    expect(completed + compensated).toBe(0);
  }),
);

test('one process drives a run, and accepts no order after a stop', () =>
  withRun({ scenario: 'burst' }, async (database, runId, first) => {
    expect(await Lease.take(database, false)).toBeUndefined();
    await first.write({ leaseEndsAt: new Date(Date.now() - 1000).toISOString() });
    const second = await Lease.take(database, false);
    expect(await first.accept(5)).toBeUndefined();
    await expect(callService(database, first.secret, {})).rejects.toThrow('Only the workers');
    expect((await second.accept(5)).accepted).toBe(5);
    expect((await stopLoadRun(database, runId)).state).toBe('PLACING');
    expect(await second.accept(6)).toBeUndefined();
  }));

test('the samples of a run of any length are few, in order, and end with the present', () => {
  const gapsMs = fc.array(fc.integer({ min: 1, max: 5000 }), { minLength: 1, maxLength: 400, size: 'max' });
  const property = fc.property(gapsMs, (gaps) => {
    let [samples, elapsedMs] = [[], 0];
    for (const gap of gaps) samples = addSample(samples, { elapsedMs: (elapsedMs += gap) });
    const times = samples.map((sample) => sample.elapsedMs);
    expect(times.length).toBeLessThanOrEqual(60);
    expect(times).toEqual(times.toSorted((left, right) => left - right));
    expect(times.at(-1)).toBe(elapsedMs);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

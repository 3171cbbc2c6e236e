// It also runs on Temporal and PostgreSQL, in the `distributed` project.
import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually } from '../support/processes.js';
import { IS_DISTRIBUTED, startSystem } from '../support/system.js';
import { newestRun, startLoad } from './command.js';

const PATIENCE = { timeoutMs: 240_000, everyMs: 200 };

let system, command;

beforeAll(async () => {
  system = await startSystem({ args: ['--no-worker'] });
});

afterAll(async () => {
  await command?.kill();
  await system?.close();
});

test('through a restart, workers grow, are killed and shrink, and every order is accounted for', async () => {
  command = startLoad(system.admin, 'failing-payment --count 50 --rate 20 --scale 1:2 --kill-every-seconds 5');
  await eventually(async () => (await newestRun(system.admin)).samples.at(-1).started > 0, PATIENCE);
  // On PostgreSQL, the lease of a killed process would only add a wait.
  await system.kill(IS_DISTRIBUTED ? 'SIGTERM' : 'SIGKILL');
  await system.start();

  expect(await command.exited, command.output()).toBe(0);
  expect(command.output()).toContain('50: 35 completed, 15 compensated, 0 lost, 0 doubled');
  const { tally, samples } = await newestRun(system.admin);
  // Of the 15 failed payments, 7 had been taken. 14 others, each after a failed one, lost their first reply.
  expect(tally).toMatchObject({ charges: 42, refunds: 7, releases: 15, faults: [] });
  expect(tally.repeatedCalls).toBeGreaterThanOrEqual(14);
  expect(samples.at(-1)).toMatchObject({ peakWorkers: 2, failedPayments: 15 });
  expect(samples.at(-1).workers).toBeLessThan(2);
  expect(samples.at(-1).kills).toBeGreaterThan(0);

  const connection = await Connection.connect({ address: system.address });
  const { workflow } = new Client({ connection, namespace: system.namespace });
  const count = async (status) => (await workflow.count(`ExecutionStatus = '${status}'`)).count;
  await eventually(async () => (await count('Completed')) === 35 && (await count('Failed')) === 15);
  await connection.close();
  expect(await system.admin.call('{ ledger { totalCount } orders { totalCount } }')).toEqual({
    ledger: { totalCount: 0 },
    orders: { totalCount: 0 },
  });
}, 400_000);

import { fileURLToPath } from 'node:url';
import { TestWorkflowEnvironment } from '@temporalio/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createTestEnvironment } from '../../src/sdk/testing/index.js';
import { WAYBILL } from '../support/processes.js';
import { runWorker } from './fixtures/worker.js';

const TEST_SERVER = fileURLToPath(new URL('../../dist/cli/waybill-test-server.js', import.meta.url));
const DAY_MS = 86_400_000;
const server = (path) => ({ server: { executable: { type: 'existing-path', path }, startupTimeout: '1m' } });

async function withWorker(created) {
  const env = await created;
  const stop = await runWorker(env.nativeConnection);
  onTestFinished(async () => {
    await stop();
    await env.teardown();
  });
  return env;
}

test("the SDK's createLocal starts `waybill`", async () => {
  const { client } = await withWorker(TestWorkflowEnvironment.createLocal(server(WAYBILL)));
  expect(await client.workflow.execute('doubled', { taskQueue: 'main', workflowId: 'local', args: [2] })).toBe(4);
});

describe.for([
  [
    "the SDK's createTimeSkipping on `waybill-test-server`",
    () => TestWorkflowEnvironment.createTimeSkipping(server(TEST_SERVER)),
  ],
  ['createTestEnvironment', () => createTestEnvironment({ timeSkipping: true })],
])('%s', ([, create]) => {
  test('skips while a result is awaited, during a sleep and while an update waits, and lists', async () => {
    const env = await withWorker(create());
    const { workflow } = env.client;
    const sleptMs = await workflow.execute('sleeper', { taskQueue: 'main', workflowId: 'month', args: ['30 days'] });
    expect(Math.floor(sleptMs / DAY_MS)).toBe(30);

    const beforeMs = await env.currentTimeMs();
    const handle = await workflow.start('sleeper', { taskQueue: 'main', workflowId: 'year', args: ['365 days'] });
    await env.sleep('2 days');
    expect(await handle.executeUpdate('nap', { args: ['5 days'] })).toBe('rested');
    expect(Math.floor(((await env.currentTimeMs()) - beforeMs) / DAY_MS)).toBe(7);
    expect((await workflow.count('ExecutionStatus = "Running"')).count).toBe(1);
  });
});

test('results awaited together do not make the clock jump over running tasks', async () => {
  const env = await withWorker(createTestEnvironment({ timeSkipping: true }));
  const { testService } = env.connection;
  const handle = await env.client.workflow.start('doubled', {
    taskQueue: 'nobody',
    workflowId: 'waits',
    workflowExecutionTimeout: '1 day',
  });
  await Promise.all([testService.unlockTimeSkipping({}), testService.unlockTimeSkipping({})]);
  await expect(testService.unlockTimeSkipping({})).rejects.toThrow('not locked');
  expect((await handle.describe()).status.name).toBe('RUNNING');
});

test('a schedule follows the skipping clock', async () => {
  const env = await withWorker(createTestEnvironment({ timeSkipping: true }));
  const action = { type: 'startWorkflow', workflowType: 'doubled', taskQueue: 'main', args: [1] };
  await env.client.schedule.create({ scheduleId: 'daily', spec: { intervals: [{ every: '1 day' }] }, action });
  await env.sleep('5 days');
  expect((await env.client.workflow.count('ExecutionStatus = "Completed"')).count).toBe(5);
});

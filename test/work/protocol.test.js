import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { DefaultLogger, Runtime } from '@temporalio/worker';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startWorker } from '../../src/sdk/worker/index.js';
import { answerUpdate, stepQuery } from '../../src/sdk/workflow/index.js';
import { eventually } from '../support/processes.js';
import { startTestServer } from '../support/temporal.js';

let server, worker, client;

beforeAll(async () => {
  Runtime.install({ logger: new DefaultLogger('ERROR') });
  server = await startTestServer();
  client = new Client({ connection: await Connection.connect({ address: server.address }) });
  worker = await startWorker({
    address: server.address,
    api: false,
    taskQueue: 'steps',
    workflowsPath: fileURLToPath(new URL('fixtures/workflows.js', import.meta.url)),
    activities: { isKnownCode: async (code) => code === 'A' },
  });
});

afterAll(async () => {
  await worker?.close();
  await client?.connection.close();
  await server?.close();
});

const start = (name, argument) =>
  client.workflow.start(name, { taskQueue: 'steps', workflowId: crypto.randomUUID(), args: [argument] });
const answer = (run, { stepId }, data, updateId) =>
  run.executeUpdate(answerUpdate, { args: [{ stepId, data }], updateId });

test('a worker finds its workflows and their triggers', () => {
  expect(worker.workflows).toContainEqual({ name: 'Echo', triggers: undefined });
  expect(worker.workflows.find(({ name }) => name === 'Collector').triggers).toHaveLength(2);
});

test('a plain Temporal client can answer steps', async () => {
  const run = await start('ScanAndCount', { role: 'counter' });
  const scan = await eventually(() => run.query(stepQuery));
  expect(await answer(run, scan, { code: 'B' })).toMatchObject({ accepted: false, next: scan });
  const { next } = await answer(run, scan, { code: 'A' });
  await expect(answer(run, scan, { code: 'A' })).rejects.toMatchObject({ cause: { type: 'STALE_STEP' } });
  expect((await answer(run, next, { quantity: '6' })).errors).toEqual([
    { en: 'quantity: At most 5.', de: 'quantity: Höchstens 5.' },
  ]);
  await expect(answer(run, next, { quantity: '04.50' })).rejects.toMatchObject({
    cause: { type: 'AcceptedUpdateCompletedWorkflow' },
  });
  expect(await run.result()).toEqual({ code: 'A', quantity: '4.5' });
});

test('a step times out', async () => {
  const run = await start('Approval', {
    offer: { role: 'a' },
    options: { timeout: 50, escalate: { after: 10, to: { role: 'b' } } },
  });
  expect(await run.result()).toBe('timed out');
});

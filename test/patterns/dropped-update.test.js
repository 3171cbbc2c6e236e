// The server drops an update together with the workflow task that it refuses. The test plays the worker, to cause that.
import { randomUUID } from 'node:crypto';
import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { requestByUpdate } from '../../src/sdk/client/index.js';
import { Namespace, overGrpc, sendUpdate } from '../../src/temporal/index.js';
import { eventually } from '../support/processes.js';
import { startTestServer } from '../support/temporal.js';

const TIMER_WITHOUT_ID = { commandType: 3, startTimerCommandAttributes: {} };

let server;
let connection;
let namespace;

beforeAll(async () => {
  server = await startTestServer();
  connection = await Connection.connect({ address: server.address });
  namespace = new Namespace(overGrpc(connection), 'default');
});

afterAll(async () => {
  await connection?.close();
  await server?.close();
});

const senders = {
  requestByUpdate: (handle) => requestByUpdate(handle, 'add', 1, { id: 'only' }),
  sendUpdate: ({ workflowId }) =>
    sendUpdate(namespace, { workflowId, updateId: 'only', name: 'add', args: [] }, 60_000),
};

test.each(Object.keys(senders))('%s sends a dropped update again, with the same id', async (sender) => {
  const name = randomUUID();
  const handle = await new Client({ connection }).workflow.start('any', { taskQueue: name, workflowId: name });
  const answer = ({ taskToken }, commands) => namespace.call('respondWorkflowTaskCompleted', { taskToken, commands });
  const taskWithUpdate = () =>
    eventually(async () => {
      const task = await namespace.call('pollWorkflowTaskQueue', { taskQueue: { name } });
      if (task.messages.length > 0) return task;
      await answer(task, []);
      return undefined;
    });

  const ended = senders[sender](handle).catch((error) => error);
  await expect(answer(await taskWithUpdate(), [TIMER_WITHOUT_ID])).rejects.toThrow('TimerId');
  const next = await Promise.race([taskWithUpdate(), ended]);
  expect(next).toMatchObject({ messages: [{ protocolInstanceId: 'only' }] });
  await handle.terminate();
  await ended;
});

// In `waybill start`, the console reaches the embedded engine within the process, and not over gRPC.
import { historyToJSON } from '@temporalio/common/proto-utils';
import { Client, Connection } from '@temporalio/client';
import { expect, onTestFinished, test } from 'vitest';
import { startSystem } from '../support/system.js';

test('the routes give the same answers through the engine in the process as a gRPC client gets', async () => {
  const system = await startSystem();
  onTestFinished(() => system.close());
  const connection = await Connection.connect({ address: system.address });
  onTestFinished(() => connection.close());
  const workflowId = 'unattended';
  const options = {
    workflowId,
    taskQueue: 'nobody-polls',
    args: [{ id: 1 }],
    memo: { note: 'fragile' },
    workflowRunTimeout: '1h',
  };
  const handle = await new Client({ connection }).workflow.start('anything', options);
  const get = async (path) => {
    const headers = { authorization: `Bearer ${system.admin.token}` };
    const response = await fetch(`${system.url}/console/api/${path}?workflowId=${workflowId}`, { headers });
    expect(response.status, path).toBe(200);
    return await response.json();
  };

  expect(await get('run/history')).toEqual(JSON.parse(historyToJSON(await handle.fetchHistory())));
  expect((await get('run/events')).events[0].attributes).toMatchObject({
    input: [{ id: 1 }],
    workflowRunTimeout: 3_600_000,
  });
  expect(await get('run')).toMatchObject({ memo: { note: 'fragile' }, stuckReasons: [{ kind: 'no-worker' }] });
  for (const path of [
    'session',
    'runs',
    'run-counts',
    'task-queues',
    'deployments',
    'schedules',
    'processes',
    'step-times',
  ])
    await get(path);
});

// The official client and worker, unchanged, on the engine.
import { randomUUID } from 'node:crypto';
import { WithStartWorkflowOperation, WorkflowExecutionAlreadyStartedError } from '@temporalio/client';
import { startWorkflow, WorkflowRunOperationHandler } from '@temporalio/nexus';
import { Worker } from '@temporalio/worker';
import * as nexus from 'nexus-rpc';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createTestEnvironment } from '../../src/sdk/testing/index.js';
import { eventually } from '../support/processes.js';
import { runWorker, workflowBundle } from './fixtures/worker.js';
import { shipping } from './fixtures/workflows.js';

let env;
const stops = [];
const options = (...args) => ({ taskQueue: 'main', workflowId: randomUUID(), args });
const replay = async (handle) => Worker.runReplayHistory({ workflowBundle }, await handle.fetchHistory());

beforeAll(async () => {
  env = await createTestEnvironment();
  stops.push(await runWorker(env.nativeConnection));
});
afterAll(async () => {
  await Promise.all(stops.map((stop) => stop()));
  await env.teardown();
});

test('activities, retries, local activities, a child, a timer and a patch run, and replay', async () => {
  const handle = await env.client.workflow.start('everything', options(1));
  expect(await handle.result()).toEqual([2, 3, 4, 10, true]);
  expect((await handle.describe()).memo).toEqual({ stage: 'late' });
  await replay(handle);
});

test('signals, queries and updates carry across continue-as-new, and replay', async () => {
  const handle = await env.client.workflow.signalWithStart('counter', { ...options(), signal: 'add', signalArgs: [1] });
  const firstRun = env.client.workflow.getHandle(handle.workflowId, handle.signaledRunId);
  expect(await handle.query('total')).toBe(1);
  await expect(handle.executeUpdate('add', { args: [-1] })).rejects.toMatchObject({ cause: { message: 'negative' } });
  expect(await handle.executeUpdate('add', { args: [2], updateId: 'once' })).toBe(5);
  expect(await handle.executeUpdate('add', { args: [2], updateId: 'once' })).toBe(5);
  await handle.signal('next', 'continue');
  await eventually(async () => (await handle.describe()).runId !== handle.signaledRunId);
  await Promise.all(Array.from({ length: 150 }, () => handle.signal('add', 1)));
  await handle.signal('next', 'end');
  expect(await handle.result()).toBe(155);
  expect(await firstRun.query('total')).toBe(5);
  await replay(firstRun);
  await replay(handle);
});

test('update-with-start starts once', async () => {
  const start = { ...options(), workflowIdConflictPolicy: 'USE_EXISTING' };
  const send = () =>
    env.client.workflow.executeUpdateWithStart('add', {
      args: [1],
      startWorkflowOperation: new WithStartWorkflowOperation('counter', start),
    });
  expect([await send(), await send()]).toEqual([2, 4]);
  await expect(env.client.workflow.start('counter', { ...start, workflowIdConflictPolicy: 'FAIL' })).rejects.toThrow(
    WorkflowExecutionAlreadyStartedError,
  );
});

test('a cancellation reaches a running activity through its heartbeat', async () => {
  const handle = await env.client.workflow.start('cancellable', options());
  await eventually(async () => (await handle.describe()).raw.pendingActivities[0]?.heartbeatDetails);
  await handle.cancel();
  await expect(handle.result()).rejects.toThrow('Workflow execution cancelled');
  await replay(handle);
});

test('a reset runs the rest of a workflow again', async () => {
  const handle = await env.client.workflow.start('everything', options(1));
  await handle.result();
  const { events } = await handle.fetchHistory();
  const workflowTaskFinishEventId = events.filter((event) => event.workflowTaskCompletedEventAttributes)[1].eventId;
  const request = {
    namespace: 'default',
    workflowExecution: { workflowId: handle.workflowId },
    requestId: randomUUID(),
  };
  const { runId } = await env.connection.workflowService.resetWorkflowExecution({
    ...request,
    workflowTaskFinishEventId,
  });
  const again = env.client.workflow.getHandle(handle.workflowId, runId);
  expect(await again.result()).toEqual([2, 3, 4, 10, true]);
  await replay(again);
});

describe('Nexus, across namespaces', () => {
  let quotes = 0;
  const call = (...args) => env.client.workflow.start('caller', options(...args));

  beforeAll(async () => {
    const { workflowService, operatorService } = env.connection;
    await workflowService.registerNamespace({
      namespace: 'carriers',
      workflowExecutionRetentionPeriod: { seconds: 86_400 },
    });
    await operatorService.createNexusEndpoint({
      spec: { name: 'carrier', target: { worker: { namespace: 'carriers', taskQueue: 'main' } } },
    });
    const handler = nexus.serviceHandler(shipping, {
      async quote(_, weight) {
        if (++quotes === 1) throw new nexus.HandlerError('UNAVAILABLE', 'try again');
        return 3 * weight;
      },
      async refuse() {
        throw new nexus.HandlerError('BAD_REQUEST', 'too heavy');
      },
      ship: new WorkflowRunOperationHandler((context, { type, id, args }) =>
        startWorkflow(context, type, { workflowId: id, args }),
      ),
    });
    stops.push(await runWorker(env.nativeConnection, { namespace: 'carriers', nexusServices: [handler] }));
  });

  test('a retryable error is retried, and a final one is not', async () => {
    expect(await (await call('quote', 2)).result()).toBe(6);
    expect(quotes).toBe(2);
    await expect((await call('refuse')).result()).rejects.toMatchObject({ cause: { cause: { type: 'BAD_REQUEST' } } });
  });

  test('a workflow backs an operation, and both sides link to the other', async () => {
    const handle = await call('ship', { type: 'doubled', id: 'backing', args: [4] });
    expect(await handle.result()).toBe(8);
    const started = (await handle.fetchHistory()).events.find((event) => event.nexusOperationStartedEventAttributes);
    expect(started.links[0].workflowEvent).toMatchObject({ namespace: 'carriers', workflowId: 'backing' });
    const { callbacks } = await env.connection.workflowService.describeWorkflowExecution({
      namespace: 'carriers',
      execution: { workflowId: 'backing' },
    });
    expect(callbacks[0].callback.links[0].workflowEvent.workflowId).toBe(handle.workflowId);
    await replay(handle);
  });

  test('a cancellation reaches the backing workflow', async () => {
    const handle = await call('ship', { type: 'sleeper', id: 'cancelled', args: ['1h'] });
    await eventually(async () => (await handle.describe()).raw.pendingNexusOperations[0]?.operationToken);
    await handle.cancel();
    await expect(handle.result()).rejects.toThrow('Workflow execution cancelled');
    const backing = await env.connection.workflowService.describeWorkflowExecution({
      namespace: 'carriers',
      execution: { workflowId: 'cancelled' },
    });
    expect(backing.workflowExecutionInfo.status).toBe(4);
  });

  test('an operation times out', async () => {
    const handle = await call('ship', { type: 'sleeper', id: 'slow', args: ['1h'] }, { scheduleToCloseTimeout: '1s' });
    await expect(handle.result()).rejects.toMatchObject({ cause: { cause: { timeoutType: 'SCHEDULE_TO_CLOSE' } } });
  });
});

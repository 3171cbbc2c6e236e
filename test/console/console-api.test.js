// The console's view of Temporal, on the embedded engine. test/external/web drives the same routes on Temporal's server.
import { get as httpGet } from 'node:http';
import { Worker } from '@temporalio/worker';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { quoted } from '../../src/temporal/index.js';
import { toSpans } from '../../web/console/workflows/spans.ts';
import { eventually } from '../support/processes.js';
import { startTestServer } from '../support/temporal.js';
import { startScenario } from './scenario.js';

const HEADERS = { 'waybill-namespace': 'default', 'content-type': 'application/json' };

let engine, scenario;

async function call(path, options) {
  const response = await fetch(`${scenario.url}/api/${path}`, { headers: HEADERS, ...options });
  const body = await response.json();
  return response.ok ? body : { refused: response.status, ...body };
}
const get = (path, parameters) => call(`${path}?${new URLSearchParams(parameters)}`);
const post = (path, body) => call(path, { method: 'POST', body: JSON.stringify(body) });
const stuckReasonOf = (workflowId) => eventually(async () => (await get('run', { workflowId })).stuckReasons[0]);

beforeAll(async () => {
  engine = await startTestServer();
  scenario = await startScenario(engine.address);
});

afterAll(async () => {
  await scenario?.close();
  await engine?.close();
});

test('a failed run is listed, drawn, exported and reset', async () => {
  const workflowId = 'order-1';
  scenario.declined.add('1');
  await expect((await scenario.start('fulfilOrder', workflowId, { args: [{ id: '1' }] })).result()).rejects.toThrow();
  const { runs } = await get('runs', { query: "ExecutionStatus = 'Failed'" });
  expect(runs).toMatchObject([{ workflowId, type: 'fulfilOrder', status: 'Failed' }]);
  expect(await get('run-counts')).toEqual({ Failed: 1, Completed: 1 });

  const { events } = await get('run/events', { workflowId });
  const spans = toSpans(events);
  expect(spans.map(({ name, status }) => `${name} ${status}`)).toEqual([
    'reserveStock Completed',
    'Timer 1 Fired',
    'printLabel Completed',
    'chargeCard Failed',
  ]);
  expect(await get('run/new-events', { workflowId, after: 5 })).toEqual(events.slice(5));
  await Worker.runReplayHistory(
    { workflowBundle: scenario.workflowBundle },
    await get('run/history', { workflowId }),
    workflowId,
  );

  scenario.declined.clear();
  const reset = { ...runs[0], requestId: 'once', eventId: spans[3].events[0].attributes.workflowTaskCompletedEventId };
  const { runId } = await post('run/reset', reset);
  expect(await post('run/reset', reset)).toEqual({ workflowId, runId });
  expect(await scenario.client.workflow.getHandle(workflowId, runId).result()).toEqual({ receipt: 'receipt-1' });

  const buckets = await get('throughput', { bucketMs: 3_600_000, buckets: 2 });
  expect(buckets.reduce((count, { closed }) => count + (closed.Failed ?? 0), 0)).toBe(1);
  expect((await get('step-times')).map(({ name }) => name)).toEqual(['reserveStock', 'chargeCard']);
});

test('a stuck run says why', async () => {
  await scenario.start('counter', 'unattended', { taskQueue: 'nobody-polls' });
  await scenario.start('notifyCarrier', 'retrying');
  const broken = await scenario.start('brokenCode', 'broken');
  expect(await stuckReasonOf('unattended')).toMatchObject({ kind: 'no-worker', taskQueue: 'nobody-polls' });
  expect(await stuckReasonOf('retrying')).toMatchObject({
    kind: 'failing-activity',
    activity: { attempt: 2, lastFailure: { message: 'The carrier answered 503.' } },
  });
  expect(await stuckReasonOf('broken')).toMatchObject({
    kind: 'failing-workflow-task',
    failure: { message: 'total is not a function' },
  });
  await broken.terminate();
  expect(await get('task-queues')).toMatchObject([
    { name: 'nobody-polls', workflow: { backlog: 1, pollers: [] } },
    { name: 'orders', workflow: { pollers: [{ identity: 'worker@dock-1' }] } },
  ]);
});

test('a signal or an update that is sent again acts once', async () => {
  const workflowId = 'counter';
  await scenario.start('counter', workflowId);
  for (let time = 0; time < 2; time++) {
    await post('run/signal', { workflowId, requestId: 'add', name: 'add', args: [7] });
    expect(await post('run/update', { workflowId, requestId: 'multiply', name: 'multiply', args: [6] })).toEqual({
      result: 42,
    });
  }
  expect(await post('run/query', { workflowId, name: 'total' })).toEqual({ result: 42 });
  expect(await get('run/handlers', { workflowId })).toEqual({
    signal: ['add'],
    query: ['total'],
    update: ['multiply'],
  });
});

test.each([`it's`, `a\\`, `x' OR WorkflowId != '`, `"\\'%_`])('the search text %s stays text', async (workflowId) => {
  await scenario.start('counter', workflowId, { taskQueue: 'nobody-polls' });
  const { runs } = await get('runs', { query: `WorkflowId STARTS_WITH ${quoted(workflowId)}` });
  expect(runs.map((run) => run.workflowId)).toEqual([workflowId]);
});

test('bad input is refused with its cause', async () => {
  expect(await get('run', { workflowId: 'missing' })).toMatchObject({ refused: 404 });
  expect(await get('runs', { pageSize: 5000 })).toMatchObject({
    refused: 400,
    message: expect.stringContaining('pageSize'),
  });
  expect(await get('runs', { query: 'Colour = 1' })).toMatchObject({
    refused: 400,
    message: expect.stringContaining('Colour'),
  });
  expect(await call('run/signal', { method: 'POST', body: '{' })).toMatchObject({ refused: 400 });
});

test('what the engine refuses keeps its own status', async () => {
  const missing = { workflowId: 'missing', name: 'add' };
  for (const kind of ['signal', 'query', 'update', 'cancel', 'terminate'])
    expect(await post(`run/${kind}`, missing), kind).toMatchObject({ refused: 404 });
  expect(await call('runs', { headers: { 'waybill-namespace': 'missing' } })).toMatchObject({ refused: 404 });
  await scenario.start('counter', 'refusing');
  expect(await post('run/update', { workflowId: 'refusing', name: 'unknown' })).toMatchObject({ refused: 422 });
});

test('with no sign-in, it answers only its own pages', async () => {
  expect(await call('runs', { headers: {} })).toMatchObject({
    refused: 400,
    message: expect.stringContaining('header'),
  });
  const response = await new Promise((resolve) =>
    httpGet(`${scenario.url}/api/runs`, { headers: { ...HEADERS, host: 'other.example' } }, resolve),
  );
  expect(response.resume().statusCode).toBe(403);
});

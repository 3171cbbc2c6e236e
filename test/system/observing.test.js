import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { bundleWorkflowCode, DefaultLogger, Worker } from '@temporalio/worker';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { backOffice, FloorWorker } from '../flows/floor.js';
import { eventually, scratchFolder } from '../support/processes.js';
import { IS_DISTRIBUTED, startSystem } from '../support/system.js';
import { runWaybill } from '../support/waybill-process.js';
import { startObservedWorker, startReceiver } from './support/observed.js';

const QUEUE = 'observed-project';
const PUBLISH = 'mutation ($input: PublishEventInput!) { publishEvent(input: $input) { eventId } }';
const folder = scratchFolder();
const env = {};
let receiver, system, worker;

beforeAll(async () => {
  receiver = await startReceiver();
  Object.assign(env, receiver.env);
  const args = ['--log-level', 'info', '--metrics-port', '0', '--webhook-allow', receiver.url];
  system = await startSystem({ args, env });
  worker = await startObservedWorker(system, {
    args: '--metrics-port 0 --scale 1:2 --max-activities 2 --scale-down-after-ms 1000'.split(' '),
    env: { ...env, OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json', OTEL_SERVICE_NAME: 'shop' },
  });
});

afterAll(async () => {
  await worker?.kill();
  await system?.close();
  receiver?.close();
  folder.remove();
});

function newTrace(flags = '01') {
  const traceId = randomBytes(16).toString('hex');
  return { traceId, headers: { traceparent: `00-${traceId}-${'1'.repeat(16)}-${flags}`, tracestate: 'shop=7' } };
}

async function publish(type, entityId, data, headers) {
  return (await system.admin.call(PUBLISH, { input: { type, entityId, data } }, headers)).publishEvent.eventId;
}

/** Waits for a span that descends from the caller's through exactly these, and gives it. */
function spanAt({ traceId }, ...names) {
  const find = () => {
    const own = receiver.spans.filter((span) => span.traceId === traceId);
    const step = (parents, name) =>
      own.filter((span) => span.name === name && parents.some(({ id }) => id === span.parentId));
    return names.reduce(step, [{ id: '1'.repeat(16) }])[0];
  };
  return eventually(find).catch(() =>
    expect.fail(`No ${names.join(' > ')} among ${receiver.spans.map(({ name }) => name).join()}`),
  );
}

const logOf = (command) =>
  command
    .output()
    .split('\n')
    .slice(0, -1)
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));
const lineOf = (command, isIt) => eventually(() => logOf(command).find(isIt));

/** The sum of the samples of that name that have all those labels, or undefined for none. */
async function metric(command, name, labels = {}) {
  const url = [...command.output().matchAll(/Metrics: (\S+)/g)].at(-1)[1];
  const samples = (await (await fetch(url)).text())
    .split('\n')
    .filter(
      (line) =>
        line.startsWith(`${name}{`) &&
        Object.entries(labels).every(([key, value]) => line.includes(`${key}="${value}"`)),
    );
  return samples.length === 0 ? undefined : samples.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

const SOLD = ['POST /graphql', 'mutation publishEvent', 'deliver Sold', 'StartWorkflow:Sale_Sold'];

test("one trace, and the log's ids, lead from a mutation to a workflow, its calls and a webhook; an answer has its own", async () => {
  const input = { url: `${receiver.url}/hook`, events: ['Charged'] };
  await system.admin.call('mutation ($input: CreateWebhookInput!) { createWebhook(input: $input) { secret } }', {
    input,
  });
  const sale = newTrace();
  const eventId = await publish('Sold', 'a', { needsApproval: true }, { ...sale.headers, 'x-request-id': 'sale-1' });
  const charge = [...SOLD, 'RunActivity:charge'];
  expect(await spanAt(sale, ...charge)).toMatchObject({
    service: 'shop',
    attributes: { temporalWorkflowId: 'Sale_Sold_a' },
  });
  await spanAt(sale, ...charge, 'own span');
  const hook = await spanAt(sale, ...charge, 'POST /graphql', 'mutation publishEvent', 'deliver Charged');
  expect(hook.service).toBe('waybill');
  expect(receiver.hooks).toContainEqual(
    expect.objectContaining({ traceparent: `00-${sale.traceId}-${hook.id}-01`, tracestate: 'shop=7' }),
  );
  await spanAt(sale, ...SOLD, 'RunActivity:waybillReportWork', 'POST /graphql', 'mutation reportWork');

  const answer = newTrace();
  const caller = { call: (query, variables) => system.admin.call(query, variables, answer.headers) };
  await (await FloorWorker.claim(caller, 'Sale_Sold_a')).answer('Approve', {}, { approved: true });
  const update = ['POST /graphql', 'mutation userDataInput', 'StartWorkflowUpdate:userDataInput'];
  await spanAt(answer, ...update, 'RunWorkflow:Shipping');
  const shipped = [...update, 'RunActivity:ship', 'POST /graphql', 'mutation publishEvent', 'deliver Shipped'];
  await spanAt(
    answer,
    ...shipped,
    'StartWorkflow:Receipt_Shipped',
    'RunWorkflow:Receipt_Shipped',
    'POST /graphql',
    'query items',
  );
  expect((await spanAt(sale, ...SOLD, 'RunWorkflow:Sale_Sold')).failure).toBeUndefined();

  const { traceId } = sale;
  const ids = { traceId, workflowId: 'Sale_Sold_a', runId: expect.any(String) };
  expect(await lineOf(system, (line) => line.requestId === 'sale-1')).toMatchObject({
    traceId,
    status: 200,
    operations: ['mutation publishEvent'],
    eventIds: [eventId],
  });
  expect(await lineOf(system, (line) => line.eventId === eventId && line.outcome === 'STARTED')).toMatchObject(ids);
  for (const message of ['Selling', 'Charging'])
    expect(await lineOf(worker, ({ msg }) => msg === message)).toMatchObject(ids);
  expect(await lineOf(worker, ({ msg }) => msg === 'Printing a')).toMatchObject({
    traceId: answer.traceId,
    workflowId: 'Receipt_Shipped_a',
  });
});

test('a failure shows in the trace, the log and the metrics, with its compensation', async () => {
  const unsampled = newTrace('00');
  await publish('Sold', 'quiet', {}, unsampled.headers);
  await publish('Sold', 'malformed', {}, { traceparent: 'nonsense' });
  const sale = newTrace();
  await publish('Sold', 'b', { isDeclined: true }, sale.headers);
  expect((await spanAt(sale, ...SOLD, 'RunActivity:charge')).failure).toBe('The card was declined.');
  expect((await spanAt(sale, ...SOLD, 'RunWorkflow:Sale_Sold')).failure).toBe('Activity task failed');
  expect(
    await lineOf(worker, ({ msg, activityType }) => msg === 'Activity failed' && activityType === 'charge'),
  ).toMatchObject({
    level: 'warn',
    traceId: sale.traceId,
    err: { message: 'The card was declined.' },
  });
  const labels = { task_queue: QUEUE, workflow_type: 'Sale_Sold' };
  await eventually(async () => (await metric(worker, 'temporal_workflow_failed_total', labels)) === 1);
  expect(
    await metric(worker, 'waybill_compensations_total', { ...labels, compensation: 'refund', outcome: 'succeeded' }),
  ).toBe(1);
  expect(await metric(worker, 'temporal_activity_execution_failed_total', { activity_type: 'charge' })).toBe(1);

  await eventually(() =>
    receiver.spans.some(
      ({ name, attributes }) => name === 'RunWorkflow:Sale_Sold' && attributes.temporalWorkflowId.endsWith('malformed'),
    ),
  );
  await lineOf(worker, ({ msg, traceId }) => msg === 'Charging' && traceId === unsampled.traceId);
  expect(receiver.spans.filter(({ traceId }) => traceId === unsampled.traceId)).toEqual([]);
});

test("a pool's one target sums its processes, shows the backlog, and keeps the counts of a process that has gone", async () => {
  const until = join(folder.path, 'go');
  await publish('Held', 'a', { until, count: 20 });
  const shows = (command, name, labels, value) =>
    eventually(async () => (await metric(command, name, labels)) === value, { everyMs: 200 });
  await shows(worker, 'waybill_worker_processes', { task_queue: QUEUE }, 2);
  await eventually(
    async () => (await metric(worker, 'temporal_worker_task_slots_used', { worker_type: 'ActivityWorker' })) >= 4,
    { everyMs: 200 },
  );
  for (const command of [worker, system]) {
    // Temporal's count is an estimate, and a worker may hold a task that it has not begun.
    await eventually(
      async () => (await metric(command, 'waybill_backlog_tasks', { task_queue: QUEUE, task_type: 'Activity' })) > 0,
    );
  }
  writeFileSync(until, '');
  const held = ['temporal_activity_execution_latency_seconds_count', { activity_type: 'hold' }];
  await shows(worker, ...held, 20);
  await shows(worker, 'waybill_worker_processes', { task_queue: QUEUE }, 1);
  await eventually(
    async () => (await metric(worker, 'temporal_worker_task_slots_available', { worker_type: 'ActivityWorker' })) <= 2,
    { everyMs: 200 },
  );
  expect(await metric(worker, ...held)).toBe(20);
  expect(await metric(worker, 'temporal_worker_start_total')).toBeGreaterThanOrEqual(2);
  expect(await metric(worker, 'temporal_activity_schedule_to_start_latency_seconds_sum')).toBeGreaterThan(1);
});

test('every line of both logs has one shape, and no secret', async () => {
  const { token } = await system.admin.addUser(['reader']);
  await publish('Leaked', 'a', { token, url: 'postgres://me:open-sesame@db/x', header: 'Bearer abc.def' });
  await fetch(`${system.url}/nowhere/${token}?code=open-sesame`);
  await lineOf(system, ({ status }) => status === 404);
  expect(await lineOf(worker, ({ msg }) => msg.startsWith('Gossip'))).toMatchObject({
    password: '[hidden]',
    _level: 3,
  });
  await lineOf(worker, ({ msg }) => msg === 'A warning of Node.');

  // With the engine gone, the SDK's native core has something to say.
  if (!IS_DISTRIBUTED) {
    await system.kill('SIGTERM');
    await lineOf(worker, ({ sdkComponent }) => sdkComponent === 'core');
  }
  await worker.kill();
  for (const command of [system, worker]) {
    const others = command
      .output()
      .split('\n')
      .slice(0, -1)
      .filter((line) => !line.startsWith('{'));
    expect(others.filter((line) => !/^(Metrics: |Serving |Waybill is ready| {2}[\w ]+: )/.test(line))).toEqual([]);
    for (const line of logOf(command)) {
      expect(line).toMatchObject({
        level: expect.stringMatching(/^(info|warn|error)$/),
        time: expect.stringMatching(/^\d{4}-.*Z$/),
        pid: expect.any(Number),
        msg: expect.any(String),
      });
    }
    for (const secret of [token, system.admin.token, 'open-sesame', 'abc.def', 'hunter2', 'whsec_', 'taskToken']) {
      expect(command.output()).not.toContain(secret);
    }
  }
});

test('an endpoint that is no URL is refused before anything starts', async () => {
  const args = ['start', '--data', join(folder.path, 'unused'), '--port', '0', '--grpc-port', '0'];
  expect(await runWaybill(args, { OTEL_EXPORTER_OTLP_ENDPOINT: receiver.url.replace('http://', '') })).toEqual({
    code: 1,
    output: expect.stringMatching(/^waybill: OTEL_EXPORTER_OTLP_ENDPOINT must be an http or https URL.*\n$/),
  });
});

test('a run goes on while tracing is turned off and on, and off loads no tracing library', async () => {
  const loaded = join(folder.path, 'loaded');
  const probe = join(folder.path, 'probe.cjs');
  const note = `require('node:fs').appendFileSync(${JSON.stringify(loaded)}, Object.keys(require.cache).join())`;
  writeFileSync(probe, `process.on('exit', () => ${note});`);
  async function restart(endpoint, NODE_OPTIONS = '') {
    await system.kill('SIGTERM');
    Object.assign(env, { OTEL_EXPORTER_OTLP_ENDPOINT: endpoint, NODE_OPTIONS });
    await system.start();
  }

  await restart('', `--require ${JSON.stringify(probe)}`);
  const office = backOffice(system.admin);
  await office.stock('MUG', ['A-1', '5']);
  await office.create('Location', { code: 'STAGING' }).catch(() => {});
  const { workflowId } = await office.order('O-1', ['MUG', '1']);
  const answer = newTrace();
  const person = await system.admin.addUser(['picker']);
  const picker = await FloorWorker.claim(
    { call: (query, variables) => person.call(query, variables, answer.headers) },
    workflowId,
  );
  await picker.answer('ScanLocation', {}, { code: 'A-1' });
  expect(await metric(system, 'temporal_worker_task_slots_available', { task_queue: 'waybill-flows' })).toBeGreaterThan(
    0,
  );

  await restart(receiver.url);
  // prom-client needs the bare API.
  expect(new Set(readFileSync(loaded, 'utf8').match(/@opentelemetry.[\w-]+/g))).toEqual(
    new Set(['@opentelemetry/api']),
  );
  await picker.answer('ScanItem', {}, { code: 'MUG' });
  await picker.answer('ConfirmQuantity', {}, { quantity: '1' });
  await spanAt(
    answer,
    'POST /graphql',
    'mutation userDataInput',
    'StartWorkflowUpdate:userDataInput',
    'RunActivity:bookPick',
  );

  const connection = await Connection.connect({ address: system.address });
  onTestFinished(() => connection.close());
  const history = await new Client({ connection, namespace: system.namespace }).workflow
    .getHandle(workflowId)
    .fetchHistory();
  expect(JSON.stringify(history)).not.toMatch(/non-?determinis/i);
  // This bundle lacks even the module that hands traces on.
  const workflowsPath = fileURLToPath(new URL('../../dist/flows/workflows.js', import.meta.url));
  const workflowBundle = await bundleWorkflowCode({ workflowsPath, logger: new DefaultLogger('ERROR') });
  await Worker.runReplayHistory({ workflowBundle }, history, workflowId);
});

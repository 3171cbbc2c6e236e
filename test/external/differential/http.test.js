import { httpRoutes } from '../../../src/engine/transport/http-routes.js';
import { accept, finish, payload, respond, settled } from '../../engine/support/script.js';
import { eventually } from '../../support/processes.js';
import { bothServers } from './harness.js';

const agree = bothServers({
  dynamicConfig: {
    'frontend.workerVersioningRuleAPIs': true,
    'nexusoperation.enableStandalone': true,
    'activity.enableStandalone': true,
    'history.enableChasm': true,
  },
});
const BASE = '/api/v1/namespaces/default';

async function send(s, method, path, body, headers) {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  const response = await fetch(s.httpUrl + path, { method, body: text, headers });
  return { status: response.status, body: await response.json() };
}

const noted = async (s, method, path, ...rest) =>
  s.note(`${method} ${path}`, await send(s, method, path, ...rest)).body;
const get = (s, path, headers) => noted(s, 'GET', path, undefined, headers);
const post = (s, path, body, headers) => noted(s, 'POST', path, body, headers);
const startBody = (s, more) => ({
  workflowType: { name: 'Flow' },
  taskQueue: { name: s.id },
  identity: 'tester',
  ...more,
});

agree('a workflow is started, signalled, read and listed, with the shorthand for payloads', async (s) => {
  const flow = `${BASE}/workflows/${s.id}`;
  const encrypted = { metadata: { encoding: btoa('json/plain'), key: btoa('1') }, data: btoa('"x"') };
  const input = [{ a: [1, 2.5], b: 'ü' }, null, 'text', { _protoMessageType: 'shop.Order', id: 1 }];
  const body = startBody(s, { input, memo: { fields: { note: { a: 1 }, none: null } }, workflow_task_timeout: '60s' });
  await post(s, flow, body);
  await post(s, flow, body);
  await post(s, `${flow}/signal/go`, { input: [encrypted, 1] });
  await post(s, `${flow}/signal/go`, '{ "input": [9007199254740993] }');
  await post(
    s,
    `${flow}/signal/go`,
    { input: { payloads: [encrypted] } },
    { 'content-type': 'application/json+no-payload-shorthand' },
  );
  await s.step([finish({ done: true })]);
  await get(s, flow);
  await get(s, `${flow}/history`);
  await get(s, `/namespaces/default/workflows/${s.id}/history?noPayloadShorthand&pretty`);
  await get(s, `${flow}/history?history_event_filter_type=HISTORY_EVENT_FILTER_TYPE_CLOSE_EVENT&waitNewEvent=true`);
  await get(s, `${flow}/history-reverse?maximumPageSize=100`);
  const query = encodeURIComponent(`WorkflowId = '${s.id}' AND ExecutionStatus = 'Completed'`);
  await eventually(async () => (await send(s, 'GET', `${BASE}/workflow-count?query=${query}`)).body.count);
  await get(s, `${BASE}/workflow-count?query=${query}`);
  s.note(
    'listed',
    (await send(s, 'GET', `${BASE}/workflows?query=${query}`)).body.executions.map(({ execution, status, memo }) => ({
      execution,
      status,
      memo,
    })),
  );
});

agree('an update, a query, an activity by its id, and a termination', async (s) => {
  const flow = `${BASE}/workflows/${s.id}`;
  await post(
    s,
    `${flow}/signal-with-start/go`,
    startBody(s, { signalInput: [1], workflowIdReusePolicy: 'RejectDuplicate' }),
  );
  await s.step([s.activity('a')]);

  const updated = send(s, 'POST', `${flow}/update/change`, {
    request: { meta: { updateId: 'one' }, input: { args: [7] } },
  });
  const task = await s.task();
  await s.complete(task, [], { messages: [accept(task.messages[0]), respond('one')] });
  s.note('update', await updated);

  const asked = send(s, 'POST', `${flow}/query/total`, { query: { queryArgs: ['net'] } });
  const { taskToken } = await s.task();
  await s.quietly('respondQueryTaskCompleted', {
    taskToken,
    completedType: 1,
    queryResult: { payloads: [payload({ sum: 3 })] },
  });
  s.note('query', await asked);

  await s.activityTask('a');
  await post(s, `${flow}/activities/a/heartbeat`, { details: [50] });
  await post(s, `${flow}/activities/a/complete`, { result: ['sent'] });
  await post(s, `${flow}/cancel`, '');
  await post(s, `${flow}/terminate`, {});
  await get(s, `${flow}/history`);
});

agree(
  'what cannot be read is refused',
  async (s) => {
    const flow = `${BASE}/workflows/${s.id}`;
    for (const body of [
      '{',
      '[]',
      { unknown: 1 },
      { workflowType: 'Flow' },
      startBody(s, { workflowRunTimeout: 5 }),
      {},
    ]) {
      await post(s, flow, body);
    }
    await post(s, flow, startBody(s, { input: ['x'.repeat(5_000_000)] }));
    await get(s, `${BASE}/workflows?pageSize=many`);
    await get(s, flow);
    await get(s, '/api/v1/namespaces/missing');
    await get(s, '/api/v1/nothing');
    await noted(s, 'PUT', flow, {});
  },
  { ignore: ['message'] },
);

/** The RPCs that the engine does not implement, and those that Temporal 1.32 does not have. */
const LEFT_OUT =
  /WorkflowRule|Archived|WorkerConfig|ComputeConfig|^(describe|list|getCurrent|setCurrent|get)Deployment/;

/** Temporal checks these requests before it looks for their subject, so they must be valid. */
const BODIES = {
  updateNexusEndpoint: {
    version: 1,
    spec: { name: 'none', target: { worker: { namespace: 'default', taskQueue: 'none' } } },
  },
  updateSchedule: {
    schedule: { action: { startWorkflow: { workflowId: 'a', workflowType: { name: 'a' }, taskQueue: { name: 'a' } } } },
  },
  updateActivityExecutionOptions: { restoreOriginal: true },
};

agree('every route is there, and gives the same status for something that does not exist', async (s) => {
  for (const { method, verb, segments } of httpRoutes()) {
    if (LEFT_OUT.test(method.name) || method.name === 'createWorkerDeployment') continue;
    const value = (segment) =>
      segment === '{namespace}' ? 'default' : segment === '{id}' ? crypto.randomUUID() : `${s.id}-none`;
    const path = segments.map((segment) => (segment.startsWith('{') ? value(segment) : segment)).join('/');
    const { status, body } = await send(s, verb, path, verb === 'POST' ? (BODIES[method.name] ?? {}) : undefined);
    s.note(`${verb} ${segments.join('/')}`, `${status} ${body.code ?? ''}`);
  }
});

agree('the health of a service that is not there', async (s) => {
  for (const service of ['', 'temporal.api.workflowservice.v1.WorkflowService', 'other']) {
    s.note(service, await settled(s.connection.healthService.check({ service })));
  }
});

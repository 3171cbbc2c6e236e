import { Connection } from '@temporalio/client';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { startWorker } from '../../src/sdk/worker/index.js';
import { order, pickEverything } from '../faults/site.js';
import { freePort, pollUntil } from '../support/processes.js';
import { startWaybill } from '../support/waybill-process.js';
import { stockUp } from '../system/support/picking.js';

const [OK, NOT_FOUND, PERMISSION_DENIED, UNAUTHENTICATED] = [0, 5, 7, 16];
const KEY = 'a-key-from-before-tokens';
let system, httpPort, writer;

beforeAll(async () => {
  httpPort = await freePort();
  system = await startWaybill({
    args: ['--grpc-tokens', '--grpc-api-key', KEY, '--engine-http-port', String(httpPort)],
  });
  writer = await system.admin.addUser(['writer']);
});

afterAll(() => system?.close());

async function codeOf(apiKey, method, request) {
  const connection = Connection.lazy({ address: system.address, tls: false, apiKey, interceptors: [] });
  const service = method in connection.workflowService ? connection.workflowService : connection.operatorService;
  const call = service[method]({ namespace: 'default', ...request });
  return await call
    .then(
      () => OK,
      ({ code }) => code,
    )
    .finally(() => connection.close());
}

test("a token opens its tenant's namespace as far as its role goes, until it is revoked", async () => {
  const { admin } = system;
  const [reader, picker, neighbour] = [
    await admin.addUser(['reader']),
    await admin.addUser(['picker']),
    await admin.addTenant('north'),
  ];
  const keys = [
    undefined,
    'not-a-token-of-this-system',
    picker.token,
    neighbour.token,
    reader.token,
    writer.token,
    admin.token,
    KEY,
  ];
  const codes = (method, request) => Promise.all(keys.map((key) => codeOf(key, method, request)));
  const strangers = [UNAUTHENTICATED, UNAUTHENTICATED, PERMISSION_DENIED, PERMISSION_DENIED];
  expect(await codes('listWorkflowExecutions')).toEqual([...strangers, OK, OK, OK, OK]);
  const signal = { workflowExecution: { workflowId: 'none' }, signalName: 'go' };
  expect(await codes('signalWorkflowExecution', signal)).toEqual([
    ...strangers,
    PERMISSION_DENIED,
    NOT_FOUND,
    NOT_FOUND,
    NOT_FOUND,
  ]);
  const attribute = { searchAttributes: { Customer: 2 } };
  expect(await codeOf(writer.token, 'addSearchAttributes', attribute)).toBe(PERMISSION_DENIED);
  expect(await codeOf(admin.token, 'addSearchAttributes', attribute)).toBe(OK);
  expect(await codeOf(admin.token, 'deleteNamespace')).toBe(PERMISSION_DENIED);

  const overHttp = () =>
    fetch(`http://127.0.0.1:${httpPort}/api/v1/namespaces/default/workflows`, {
      headers: { authorization: `Bearer ${reader.token}` },
    });
  expect((await overHttp()).status).toBe(200);
  await admin.call('mutation ($id: ID!) { deleteUser(id: $id) { user { id } } }', { id: reader.id });
  expect([await codeOf(reader.token, 'listWorkflowExecutions'), (await overHttp()).status]).toEqual([
    UNAUTHENTICATED,
    401,
  ]);
});

test("no token answers a step in anyone's name", async () => {
  const workflowExecution = { workflowId: 'none' };
  const update = { workflowExecution, request: { meta: {}, input: { name: 'userDataInput' } } };
  const afterReset = { postResetOperations: [{ signalWorkflow: { signalName: 'userDataInput' } }] };
  const calls = [
    ['signalWorkflowExecution', { workflowExecution, signalName: 'userDataInput' }],
    ['signalWithStartWorkflowExecution', { signalName: 'userDataInput' }],
    ['updateWorkflowExecution', update],
    ['executeMultiOperation', { operations: [{ startWorkflow: {} }, { updateWorkflow: update }] }],
    ['startBatchOperation', { signalOperation: { signal: 'userDataInput' } }],
    ['startBatchOperation', { resetOperation: afterReset }],
    ['resetWorkflowExecution', afterReset],
  ];
  for (const [method, request] of calls)
    expect(await codeOf(system.admin.token, method, request), method).toBe(PERMISSION_DENIED);
});

test('a worker needs only its token, and the bundled flows go on', async () => {
  const variables = {
    WAYBILL_URL: system.url,
    WAYBILL_TOKEN: writer.token,
    WAYBILL_GRPC_TOKENS: 'true',
    WAYBILL_TEMPORAL_TLS: 'false',
  };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
  let hasRun = false;
  const worker = await startWorker({
    address: system.address,
    taskQueue: 'own',
    activities: { note: async () => void (hasRun = true) },
  });
  onTestFinished(() => worker.close());
  const activity = {
    activityId: 'one',
    activityType: { name: 'note' },
    taskQueue: { name: 'own' },
    startToCloseTimeout: { seconds: 30 },
    requestId: 'one',
  };
  expect(await codeOf(writer.token, 'startActivityExecution', activity)).toBe(OK);
  expect(await pollUntil(() => hasRun)).toBe(true);

  await stockUp(system.admin, 1, 10);
  await order(system.admin, 'SO-1');
  expect(await pickEverything(system.admin, [await system.admin.addUser(['picker'])])).toEqual(['SO-1']);
});

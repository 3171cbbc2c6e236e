// What must hold for every set, wherever its warehouse is kept.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { requestByUpdate } from '../../src/sdk/client/index.js';
import { command, eventName, finish, payload, payloads, respond, Script, valueOf } from '../engine/support/script.js';
import { eventually } from '../support/processes.js';
import { startWaybill } from '../support/waybill-process.js';
import { answer, currentStep } from '../system/support/calls.js';
import { allNodes } from '../system/support/picking.js';
import { answerCallback, connectTo, readCall, readList, shiftedClock, startProjectWorker, work } from './site.js';

async function open(args, env) {
  // The administrator's token must come from the data.
  const system = await startWaybill({ args, env: { ...env, WAYBILL_ADMIN_TOKEN: undefined } });
  const temporal = connectTo(system);
  onTestFinished(() => Promise.all([system.close(), temporal.connection.close()]));
  return { system, ...temporal };
}

/** Opens the data at the time at which it was made. A later version may answer with more fields, and more rows. */
export async function expectContents(folder, recorded, args) {
  const shiftFile = join(folder, 'shift');
  writeFileSync(shiftFile, String(recorded.timeMs - Date.now()));
  const { system, send } = await open([...args, '--no-worker'], shiftedClock(shiftFile));
  const { admin } = system;
  for (const { name, query, rows } of recorded.lists) {
    expect(await readList(admin, query), name).toEqual(expect.arrayContaining(rows));
  }
  for (const { method, request, answer: expected } of recorded.answers) {
    expect(await readCall(send, method, request), `${method} ${JSON.stringify(request)}`).toMatchObject(expected);
  }
  const { attachment, repeated } = recorded;
  const download = await fetch(system.url + attachment.path, { headers: { authorization: `Bearer ${admin.token}` } });
  expect(await download.text()).toBe(attachment.text);
  expect(await admin.call(repeated.query, {}, repeated.headers)).toEqual(repeated.data);
  expect(await system.kill('SIGTERM')).toBe(0);
}

async function finishFlows({ admin }, client, { openFlows }) {
  const late = (await allNodes(admin, 'orders', 'id reference')).filter(({ reference }) => reference.startsWith('UN'));
  for (const workflowId of [...openFlows, ...late.map(({ id }) => `Picking_OrderCreate_${id}`)]) {
    // Every claim has gone idle by now, and one that is returned later would be taken from under the next step.
    await eventually(async () => {
      const text = 'query ($id: ID!) { openWork(where: { workflowId: { eq: $id } }) { nodes { assignee { id } } } }';
      return (await admin.call(text, { id: workflowId })).openWork.nodes[0].assignee === null;
    });
    await work(admin, workflowId);
    await client.workflow.getHandle(workflowId).result();
  }
  const balances = (await allNodes(admin, 'balances', 'sku location onHand')).filter(({ onHand }) => onHand !== '0');
  expect(
    balances.map((row) => Object.values(row).join(' ')).toSorted((left, right) => left.localeCompare(right)),
  ).toEqual([
    'CUP BIN 1',
    'CUP SHELF 8',
    'LATE BIN 18',
    'LATE STAGING 2',
    'LID BIN 10',
    'LID FRONT-1 5',
    'LID FRONT-2 5',
    'MUG BIN 44',
    'MUG SHELF 2',
    'MUG STAGING 4',
    'PEG COUNT-1 7',
    'PEG COUNT-2 7',
    'SCALE BIN 1',
    'SCALE BIN 1',
    'TEA BIN 12',
    'TEA STAGING 0.5',
  ]);
}

/** An order that the earlier version began can be changed, and its goods know the bin that they came from. */
async function changeOldOrder({ admin }) {
  const { id } = (await allNodes(admin, 'orders', 'id reference')).find(({ reference }) => reference === 'SO-2');
  const lines = '[{ sku: "MUG", quantity: 3 }, { sku: "TEA", quantity: "0.25" }]';
  const { updateOrder, cancelOrder } = await admin.call(`mutation {
    updateOrder(input: { id: "${id}", lines: ${lines} }) { order { lines { picked allocated } } }
    cancelOrder(id: "${id}") { order { movements { kind sku from to quantity } } }
  }`);
  expect(updateOrder.order.lines[0]).toEqual({ picked: '2', allocated: '1' });
  const putBack = { kind: 'PUT_BACK', sku: 'MUG', from: 'STAGING', to: 'BIN', quantity: '2' };
  expect(cancelOrder.order.movements).toContainEqual(putBack);
}

async function finishProject(system, client, { held }) {
  const { admin } = system;
  const run = (workflowId) => client.workflow.getHandle(workflowId);
  expect(await run('nap').result()).toBe('rested');
  expect(await run('sale-open').result()).toMatchObject({ item: 'c' });
  expect(await requestByUpdate(run('desk'), 'ticket', null, { id: 'first' })).toBe(held.ticket);

  await run('trip-open').cancel();
  await expect(run('trip-open').result()).rejects.toThrow(/cancel/i);
  const { events } = await run('trip-open').fetchHistory();
  const inputs = events.flatMap((event) => event.activityTaskScheduledEventAttributes?.input ?? []);
  expect(inputs.map(valueOf)).toEqual(['book', 'undo car', 'undo hotel']);

  await run('account-open').signal('close');
  expect(await run('account-open').result()).toMatchObject({ cents: 321 });
  await answer(admin, 'interview', await currentStep(admin, 'interview'), { word: 'after' });
  expect(await run('interview').result()).toEqual(['before', 'after']);
  await work(admin, 'handover-open');
  expect(await run('handover-open').result()).toMatchObject({ endEvents: ['Freight'], data: { boxes: 2 } });

  await answerCallback(system, held.ship.callbackId, 'bike');
  const shipped = {
    nonce: held.ship.nonce,
    attempts: 2,
    boxes: ['box 1', 'box 2'],
    printed: 'label A',
    carrier: 'bike',
  };
  expect(await run('ship-open').result()).toEqual(shipped);
}

async function finishEngine(send, client) {
  const call = (method, request) => send(method, { namespace: 'default', ...request });
  const complete = ({ taskToken }) => call('respondActivityTaskCompleted', { taskToken, result: payloads('done') });
  const retry = async (task) => {
    expect([task.attempt, valueOf(task.heartbeatDetails)]).toEqual([2, 'halfway']);
    await complete(task);
  };
  const waiting = new Script(send, 'waiting');
  await retry(await waiting.activityTask('retried'));
  await complete(await waiting.activityTask('queued'));
  for (const other of ['child', 'handler']) await waiting.other(other).step([finish()]);
  for (const name of ['TimerFired', 'ChildWorkflowExecutionCompleted', 'NexusOperationCompleted'])
    await waiting.until(name);
  const response = respond('accepted');
  await waiting.step([command('ProtocolMessage', { messageId: response.id }), finish()], { messages: [response] });
  expect(await client.workflow.getHandle('waiting').getUpdateHandle('accepted').result()).toBe('updated');

  const running = new Script(send, 'running');
  await running.step([finish()]);
  expect((await running.events()).map(eventName)).toEqual(
    expect.arrayContaining(['WorkflowTaskTimedOut', 'WorkflowExecutionSignaled']),
  );

  const deploymentOptions = { deploymentName: 'versioned', buildId: '1', workerVersioningMode: 2 };
  const stamp = { buildId: 'b2', useVersioning: true };
  for (const [name, worker] of Object.entries({
    versioned: { deploymentOptions, versioningBehavior: 1 },
    ruled: { workerVersionCapabilities: stamp, workerVersionStamp: stamp },
    scheduled: {},
  })) {
    const { taskToken, workflowExecution } = await call('pollWorkflowTaskQueue', { taskQueue: { name }, ...worker });
    await call('respondWorkflowTaskCompleted', { taskToken, commands: [finish()], ...worker });
    expect(await client.workflow.getHandle(workflowExecution.workflowId).result(), name).toBe('done');
  }

  await retry(await call('pollActivityTaskQueue', { taskQueue: { name: 'standalone' } }));
  expect(valueOf((await call('pollActivityExecution', { activityId: 'standalone' })).outcome.result)).toBe('done');
  const { taskToken } = await waiting.poll('pollNexusTaskQueue', { name: 'nexus' });
  await call('respondNexusTaskCompleted', {
    taskToken,
    response: { startOperation: { syncSuccess: { payload: payload(9) } } },
  });
  expect(String((await call('pollNexusOperationExecution', { operationId: 'standalone' })).result.data)).toBe('9');
  expect(await readCall(send, 'describeBatchOperation', { jobId: 'batch' })).toMatchObject({
    state: 'BATCH_OPERATION_STATE_COMPLETED',
    completeOperationCount: '2',
  });
}

/** Opens the data today, when all its timers are due, and takes what is open to its end. */
export async function expectToFinish(folder, recorded, args) {
  const { system, client, send } = await open(args);
  const worker = startProjectWorker(system, join(folder, 'project'));
  onTestFinished(() => worker.kill());
  await finishEngine(send, client);
  await finishFlows(system, client, recorded);
  await finishProject(system, client, recorded);
  await changeOldOrder(system);
}

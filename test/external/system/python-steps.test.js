import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually, pollUntil, startProcess } from '../../support/processes.js';
import { startSystem } from '../../support/system.js';
import { cleanEnvironment } from '../../support/waybill-process.js';
import { answer, claim, listedWork, outcomes } from '../../system/support/calls.js';

const EXAMPLE = fileURLToPath(new URL('../../../examples/python-steps/worker.py', import.meta.url));
const FINISHED = { accepted: true, errors: [], next: null, finished: true };
let system, worker, client;

beforeAll(async () => {
  system = await startSystem({ args: ['--no-worker'] });
  const { url, address, admin } = system;
  const env = {
    ...cleanEnvironment(),
    WAYBILL_URL: url,
    WAYBILL_TOKEN: admin.token,
    WAYBILL_TEMPORAL_ADDRESS: address,
  };
  worker = startProcess('python3', ['-B', EXAMPLE], { env });
  await eventually(() => worker.output().includes('Registered')).catch(() => expect.fail(worker.output()));
  client = new Client({ connection: await Connection.connect({ address }) });
});

afterAll(async () => {
  await client?.connection.close();
  await worker?.kill();
  await system?.close();
});

async function take(role, type, parcel) {
  const person = await system.admin.addUser([role]);
  expect(await outcomes(system.admin, type, parcel)).toEqual(['STARTED']);
  const { workflowId, step } = await pollUntil(() => claim(person));
  return { workflowId, step, send: (...args) => answer(person, workflowId, ...args) };
}

test('a Python workflow takes its answer as an update', async () => {
  const { workflowId, step, send } = await take('packer', 'ParcelPacked', 'P-1');
  expect(await send(step, { grams: 0 })).toMatchObject({ accepted: false, next: step });
  for (const _ of [1, 2]) expect(await send(step, { grams: 840 })).toEqual(FINISHED);
  await expect(send(step, { grams: 841 })).rejects.toMatchObject({ code: 'STALE_STEP' });
  expect(await client.workflow.getHandle(workflowId).result()).toBe(840);
});

test('a Python workflow takes its answers as signals', async () => {
  const { workflowId, step, send } = await take('inspector', 'ParcelReturned', 'P-2');
  await expect(answer(system.admin, workflowId, step, { code: 'P-2' })).rejects.toMatchObject({ code: 'FORBIDDEN' });
  for (const _ of [1, 2]) {
    expect(await send(step, { code: 'P-3' })).toMatchObject({
      accepted: false,
      errors: ['This is another parcel.'],
      next: step,
    });
  }
  const scanned = await send(step, { code: 'P-2' });
  expect(scanned).toMatchObject({ accepted: true, next: { nextActivityName: 'Grade' } });
  expect(await send(step, { code: 'P-2' })).toEqual(scanned);
  expect((await send(scanned.next, { grade: 'fine' })).accepted).toBe(false);
  expect(await send(scanned.next, { grade: 'damaged' })).toEqual(FINISHED);
  expect(await client.workflow.getHandle(workflowId).result()).toBe('damaged');
  await eventually(async () => (await listedWork(system.admin, workflowId)).length === 0);
  expect(await send(scanned.next, { grade: 'damaged' })).toEqual(FINISHED);
});

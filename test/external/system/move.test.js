import { afterAll, expect, test } from 'vitest';
import { startPostgres } from '../../support/postgres.js';
import { pollUntil, startProcess, WAYBILL } from '../../support/processes.js';
import { startRealTemporal } from '../../support/temporal.js';
import { startWaybill } from '../../support/waybill-process.js';
import { answer, claim, mutate, ownWork } from '../../system/support/calls.js';
import { allNodes, rightAnswer, stockUp } from '../../system/support/picking.js';

let postgres, temporal, system;

afterAll(() => Promise.all([system, temporal, postgres].map((part) => part?.close())));

async function copy(url) {
  const child = startProcess(process.execPath, [
    WAYBILL,
    'copy-to-postgres',
    '--data',
    system.data,
    '--database-url',
    url,
  ]);
  return { code: await child.exited, output: child.output() };
}

test('a site moves to PostgreSQL in the middle of a pick, and then to Temporal', { timeout: 300_000 }, async () => {
  await Promise.all([
    startPostgres().then((started) => (postgres = started)),
    startRealTemporal().then((started) => (temporal = started)),
    startWaybill().then((started) => (system = started)),
  ]);
  const { admin } = system;
  const url = await postgres.createDatabase();
  await stockUp(admin, 2, '10.5');
  const picker = await admin.addUser(['picker']);
  const lines = ['SKU-0', 'SKU-1'].map((sku) => ({ sku, quantity: '2' }));
  const createOrder = async (reference) =>
    (await mutate(admin, 'createOrder', { reference, lines }, 'order { id }')).order.id;
  const take = () =>
    pollUntil(async () => (await ownWork(picker)).find(({ step }) => step) ?? ((await claim(picker)) && false));
  async function pick(stepCount = Infinity) {
    const { workflowId, step: first } = await take();
    let step = first;
    for (let done = 0; step && done < stepCount; done++)
      ({ next: step } = await answer(picker, workflowId, step, rightAnswer(step)));
    return step;
  }
  const picks = async () =>
    (await allNodes(admin, 'ledger', 'id kind location sku quantity')).filter(({ kind }) => kind === 'LOAD');

  await createOrder('SO-1');
  const openStep = await pick(4);
  const before = await picks();
  expect(await copy(url)).toMatchObject({ code: 1, output: expect.stringContaining('another Waybill process') });
  await system.kill('SIGTERM');
  expect(await copy(url)).toMatchObject({ code: 0, output: expect.stringMatching(/1 {2}orders/) });
  expect(await copy(url)).toMatchObject({ code: 1, output: expect.stringContaining('already holds a Waybill site') });

  await system.start(['--database-url', url]);
  await expect(startWaybill({ args: ['--database-url', url] })).rejects.toThrow('with another engine');
  expect(await picks()).toEqual(before);
  expect((await take()).step).toEqual(openStep);
  await pick();
  const id = await createOrder('SO-2');
  await pick(4);

  await system.kill('SIGTERM');
  const onTemporal = ['--database-url', url, '--temporal-address', temporal.address];
  await expect(system.start(onTemporal)).rejects.toThrow('--adopt-engine');
  await system.start([...onTemporal, '--adopt-engine']);
  await mutate(admin, 'startWorkflow', { name: 'Picking_OrderCreate', dataId: id, args: [{ entityId: id }] }, 'runId');
  await pick();
  expect(await allNodes(admin, 'orders', 'status')).toEqual([{ status: 'PICKED' }, { status: 'PICKED' }]);
  expect(await picks()).toHaveLength(4);
});

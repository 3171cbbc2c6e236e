import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { eventually, freePort, scratchFolder } from '../support/processes.js';
import { startWaybill } from '../support/waybill-process.js';
import { mutate, publish, register, settled } from '../system/support/calls.js';
import { stockUp } from '../system/support/picking.js';

const cleanUps = [];

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

test('with the engine unreachable, changes commit as PENDING, outlive a kill, and take effect in order when it is back', async () => {
  const folder = scratchFolder();
  cleanUps.push(folder.remove);
  const options = { port: await freePort(), db: join(folder.path, 'engine.db') };
  const args = ['--temporal-address', `127.0.0.1:${options.port}`, '--delivery-attempts', '1'];
  const system = await startWaybill({ args, probe: '/healthz' });
  cleanUps.push(() => system.close());
  const { admin } = system;
  const createOrder = (reference) =>
    mutate(
      admin,
      'createOrder',
      { reference, lines: [{ sku: 'SKU-0', quantity: 1 }] },
      'order { id } workflows { workflowId outcome }',
    );
  const isRunning = async (workflowId) =>
    (
      await admin.call('query ($workflowId: ID!) { workflowExecution(workflowId: $workflowId) { status } }', {
        workflowId,
      })
    ).workflowExecution?.status === 'RUNNING';

  expect((await fetch(`${system.url}/readyz`)).status).toBe(503);
  await stockUp(admin, 1, 10);
  const first = await createOrder('SO-1');
  expect(first.workflows).toEqual([{ workflowId: `Picking_OrderCreate_${first.order.id}`, outcome: 'PENDING' }]);
  await expect(isRunning('any')).rejects.toMatchObject({ code: 'UNAVAILABLE' });
  await register(admin, 'Pair', [
    { event: 'Open', kind: 'START' },
    { event: 'Close', kind: 'INTERMEDIATE' },
  ]);
  const eventIds = [await publish(admin, 'Open', 'one'), await publish(admin, 'Close', 'one')];
  await system.kill();
  await system.start();

  let engine = await startEngine(options);
  cleanUps.push(() => engine.close());
  expect(await settled(admin, eventIds[0])).toMatchObject([{ outcome: 'STARTED' }]);
  expect(await settled(admin, eventIds[1])).toMatchObject([{ outcome: 'SIGNALLED' }]);
  await eventually(async () => (await fetch(`${system.url}/readyz`)).ok);
  await eventually(async () => (await admin.call('{ openWork { totalCount } }')).openWork.totalCount === 1);

  await engine.close();
  const second = await createOrder('SO-2');
  expect(second.workflows).toMatchObject([{ outcome: 'PENDING' }]);
  engine = await startEngine(options);
  await eventually(() => isRunning(second.workflows[0].workflowId));
  await eventually(async () => (await admin.call('{ openWork { totalCount } }')).openWork.totalCount === 2);

  await engine.close();
  expect(await system.kill('SIGTERM')).toBe(0);
});

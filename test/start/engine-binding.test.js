import { expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { order, pickEverything } from '../faults/site.js';
import { eventually, freePort, pollUntil } from '../support/processes.js';
import { startWaybill } from '../support/waybill-process.js';
import { claim, mutate, ownWork } from '../system/support/calls.js';
import { stockUp } from '../system/support/picking.js';

const openWork = async ({ admin }) => (await admin.call('{ openWork { totalCount } }')).openWork.totalCount;

test('a start against another namespace or engine is refused while work is open, and destroys nothing', async () => {
  const [system, other] = await Promise.all([startWaybill(), startEngine({ port: 0 })]);
  onTestFinished(() => Promise.all([system.close(), other.close()]));
  const { admin } = system;
  await stockUp(admin, 1, 10);
  const picker = await admin.addUser(['picker']);
  await order(admin, 'SO-1');
  const claimed = await pollUntil(() => claim(picker));

  await system.kill('SIGTERM');
  const belongs = 'This database belongs to the namespace "default" of the embedded engine, but was started with';
  await expect(system.start(['--temporal-namespace', 'other'])).rejects.toThrow(`${belongs} the namespace "other"`);
  await expect(system.start(['--temporal-address', other.address])).rejects.toThrow(
    `${belongs} the namespace "default" of Temporal at ${other.address}, which does not have its open work.`,
  );
  await system.start();
  expect(await ownWork(picker)).toEqual([claimed]);

  await system.kill('SIGTERM');
  await system.start(['--temporal-namespace', 'other', '--adopt-engine']);
  await eventually(async () => (await openWork(system)) === 0);

  // With no work open there is nothing to refuse, and the list that the first namespace has comes back.
  await system.kill('SIGTERM');
  await system.start();
  expect(system.output()).toContain('It now belongs to that one.');
  expect(await pickEverything(admin, [picker])).toEqual(['SO-1']);
});

test('an engine that is replaced under a running system takes no work off the list', async () => {
  const port = await freePort();
  let engine = await startEngine({ port });
  const system = await startWaybill({ args: ['--no-worker', '--temporal-address', engine.address] });
  onTestFinished(() => system.close().then(() => engine.close()));
  const start = { namespace: 'default', workflowId: 'one', workflowType: { name: 'Any' }, taskQueue: { name: 'any' } };
  const { runId } = await engine.call('startWorkflowExecution', start);
  await mutate(
    system.admin,
    'reportWork',
    { workflowId: 'one', runId, workflowName: 'Any', title: 'Any', role: 'picker' },
    '',
  );

  await engine.close();
  engine = await startEngine({ port });
  const sync = () => system.admin.call('mutation { syncWork(workflowId: "one") { key } }');
  await eventually(() =>
    sync().catch(({ message }) => message.includes('is not the one that Waybill was started with')),
  );
  expect(await openWork(system)).toBe(1);
});

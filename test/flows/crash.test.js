import { Client, Connection } from '@temporalio/client';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { pollUntil } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { backOffice, FloorWorker } from './floor.js';

const workflowBundle = { codePath: fileURLToPath(new URL('../../dist/flows/workflow-bundle.js', import.meta.url)) };
let system;

beforeAll(async () => {
  Runtime.install({ logger: new DefaultLogger('ERROR') });
  system = await startSystem();
});
afterAll(() => system?.close());

async function crash() {
  await system.kill('SIGKILL');
  await system.start();
}

test(
  'an order is picked across two SIGKILLs, each pick is booked once, and the history replays',
  { timeout: 240_000 },
  async () => {
    const office = backOffice(system.admin);
    await office.stock({ sku: 'A', barcodes: ['9521234500018'] }, ['A-01', 10]);
    await office.stock('B', ['A-02', 9]);
    await office.stock('C', ['A-03', '2.5']);
    const { id, workflowId } = await office.order('SO-1', ['A', 3], ['B', 9], ['C', '0.75']);
    const picker = await FloorWorker.claim(await system.admin.addUser(['picker']), workflowId);

    await picker.isRefused({ code: 'A-02' }, /Wrong location/);
    await picker.pick('A-01', 'A', '3', { code: '9521234500018' });
    await picker.answer('ScanLocation', { location: 'A-02' }, { code: 'A-02' });
    await picker.answer('ScanItem', { sku: 'B' }, { code: 'B' });
    const shortStep = picker.step.stepId;
    const short = { quantity: '4', reason: 'Only four here' };
    const firstReply = await picker.answer('ConfirmQuantity', { quantity: '9' }, short);

    await crash();
    expect(await picker.currentStep()).toEqual(picker.step);
    expect(await picker.openWork()).toHaveLength(1);
    expect(await picker.send(short, shortStep)).toMatchObject({
      accepted: true,
      next: firstReply.next ?? {},
    });
    await expect(picker.send({ quantity: '5' }, shortStep)).rejects.toMatchObject({ code: 'STALE_STEP' });
    await picker.answer('ScanLocation', { location: 'A-03' }, { code: 'A-03' });
    await picker.answer('ScanItem', { sku: 'C' }, { code: 'C' });

    // The second kill comes as soon as the pick is booked, when the workflow may not have heard of that yet.
    const lostReply = picker.send({ quantity: '0.75' }).catch(() => {});
    await pollUntil(async () => (await office.level('C', 'A-03')).onHand === '1.75', { everyMs: 0 });
    await crash();
    await lostReply;
    expect(await picker.send({ quantity: '0.75' })).toMatchObject({ accepted: true });
    picker.step = await pollUntil(() => picker.currentStep());
    await picker.stage();

    const lines = [
      { picked: '3', short: '0' },
      { picked: '4', short: '5' },
      { picked: '0.75', short: '0' },
    ];
    await pollUntil(async () => (await office.readOrder(id)).status === 'PICKED');
    expect((await office.readOrder(id)).lines).toEqual(lines);
    const fields = { nodes: { sku: true, location: true, quantity: true } };
    const { nodes } = await office.client.query('ledger', { where: { kind: { eq: 'PICK' } } }, fields);
    expect(nodes.map((entry) => Object.values(entry).join(' '))).toEqual([
      'A A-01 -3',
      'B A-02 -4',
      'C A-03 -0.75',
      'A STAGING 3',
      'B STAGING 4',
      'C STAGING 0.75',
    ]);

    const connection = await Connection.connect({ address: system.address });
    try {
      const handle = new Client({ connection, namespace: system.namespace }).workflow.getHandle(workflowId);
      await handle.result();
      await Worker.runReplayHistory({ workflowBundle }, await handle.fetchHistory(), workflowId);
    } finally {
      await connection.close();
    }
  },
);

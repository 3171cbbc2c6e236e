import { Client, Connection } from '@temporalio/client';
import { appendFileSync, cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { runRestore } from '../../src/cli/backup/restore.js';
import { order, pickEverything, takeStep } from '../faults/site.js';
import { backOffice, FloorWorker } from '../flows/floor.js';
import { eventually, scratchFolder } from '../support/processes.js';
import { runWaybill, startWaybill } from '../support/waybill-process.js';
import { stockUp } from '../system/support/picking.js';

let system, scratch;

beforeAll(async () => {
  scratch = scratchFolder();
  system = await startWaybill();
});

afterAll(async () => {
  await system?.close();
  scratch.remove();
});

const waybill = (...args) => runWaybill(args, { WAYBILL_URL: system.url, WAYBILL_TOKEN: system.admin.token });

test('a backup made under load restores to one instant, from which work goes on', { timeout: 240_000 }, async () => {
  const backup = join(scratch.path, 'backup');
  const office = backOffice(system.admin);
  await office.stock('A', ['A-1', 5]);
  await office.stock('TICK', ['A-2', 1]);
  const { id, workflowId } = await office.order('SO-1', ['A', 2], ['A', 1]);
  const picker = await FloorWorker.claim(await system.admin.addUser(['picker']), workflowId);
  await picker.pick('A-1', 'A', '2');
  const openStep = picker.step;
  const headers = { authorization: `Bearer ${(await system.admin.addTenant('other')).token}` };
  expect((await fetch(`${system.url}/backup`, { method: 'POST', headers })).status).toBe(403);

  // The two stores are written in turn, so at any one instant they differ by at most one write.
  const connection = Connection.lazy({ address: system.address });
  const temporal = new Client({ connection });
  const ticks = await temporal.workflow.start('Ticks', { workflowId: 'ticks', taskQueue: 'nobody' });
  let made;
  const making = waybill('backup', backup).then((result) => (made = result));
  while (!made) {
    await office.change('receiveStock', { sku: 'TICK', location: 'A-2', quantity: 1 });
    await ticks.signal('tick');
  }
  expect(await making).toEqual({ code: 0, output: expect.stringMatching(/^Backed up/) });
  await picker.pick('A-1', 'A', '1');

  expect(await waybill('backup', backup)).toMatchObject({ code: 1, output: expect.stringMatching(/not empty/) });
  await expect(runRestore(backup, { data: system.data, replace: true })).rejects.toThrow(/another Waybill process/);
  await system.kill();
  await expect(runRestore(backup, { data: system.data })).rejects.toThrow(/has data/);
  const damaged = join(scratch.path, 'damaged');
  cpSync(backup, damaged, { recursive: true });
  appendFileSync(join(damaged, 'warehouse.db'), 'x');
  const before = readdirSync(system.data);
  await expect(runRestore(damaged, { data: system.data, replace: true })).rejects.toThrow(/fails its checksum/);
  expect(readdirSync(system.data)).toEqual(before);

  const restored = await waybill('restore', backup, '--data', system.data, '--replace');
  expect(restored.code).toBe(0);
  expect(existsSync(join(/Moved the earlier data to (.*)\.\n/.exec(restored.output)[1], 'engine.db'))).toBe(true);
  await system.start();

  const { events } = await eventually(() => ticks.fetchHistory());
  await connection.close();
  const signals = events.filter((event) => event.workflowExecutionSignaledEventAttributes).length;
  expect(Number((await office.level('TICK')).onHand) - 1 - signals).toBeOneOf([0, 1]);
  picker.step = await picker.currentStep();
  expect(picker.step).toEqual(openStep);
  await picker.pick('A-1', 'A', '1');
  await picker.stage();
  expect((await office.readOrder(id)).status).toBe('PICKED');
  expect(await office.level('A', 'STAGING')).toMatchObject({ onHand: '3' });
});

test(
  'every order of a backup made while people pick is picked exactly once after the restore',
  { timeout: 240_000 },
  async () => {
    const busy = await startWaybill();
    const connection = Connection.lazy({ address: busy.address });
    onTestFinished(() => Promise.all([busy.close(), connection.close()]));
    const { admin } = busy;
    await stockUp(admin, 1, 10_000);
    const pickers = await Promise.all([1, 2, 3, 4].map(() => admin.addUser(['picker'])));
    // Both files get large enough to be copied in several steps, with commits between them.
    const headers = { authorization: `Bearer ${admin.token}` };
    const upload = `${busy.url}/attachments?name=ballast&entity=User&entityId=${pickers[0].id}`;
    expect((await fetch(upload, { method: 'POST', headers, body: Buffer.alloc(10_000_000) })).status).toBe(201);
    for (let count = 0; count < 12; count++) {
      const options = { workflowId: `ballast-${count}`, taskQueue: 'nobody', args: ['x'.repeat(1_000_000)] };
      await new Client({ connection }).workflow.start('Ballast', options);
    }

    const acknowledged = [];
    let stepCount = 0;
    let isOver = false;
    async function pick(picker) {
      while (!isOver) if (await takeStep(picker)) stepCount++;
    }
    async function sell() {
      while (!isOver) {
        await eventually(() => isOver || acknowledged.length < stepCount / 4 + 6, { everyMs: 5 });
        await order(admin, `SO-${acknowledged.length}`);
        acknowledged.push(`SO-${acknowledged.length}`);
      }
    }
    const working = Promise.all([sell(), ...pickers.map(pick)]);
    await Promise.race([working, eventually(() => stepCount >= 12)]);
    const before = [...acknowledged];
    const backup = join(scratch.path, 'busy');
    const made = await runWaybill(['backup', backup], { WAYBILL_URL: busy.url, WAYBILL_TOKEN: admin.token });
    isOver = true;
    await working;
    expect(made.code).toBe(0);

    await busy.kill();
    await runRestore(backup, { data: busy.data, replace: true });
    await busy.start();
    const restored = await pickEverything(admin, pickers);
    expect(restored.length).toBeGreaterThanOrEqual(before.length);
    expect(restored).toEqual(acknowledged.slice(0, restored.length));
    const { workflow } = new Client({ connection });
    const runs = async (status) =>
      (await workflow.count(`WorkflowType = 'Picking_OrderCreate' AND ExecutionStatus ${status}`)).count;
    await eventually(async () => (await runs("!= 'Completed'")) === 0);
    expect(await runs("= 'Completed'")).toBe(restored.length);
  },
);

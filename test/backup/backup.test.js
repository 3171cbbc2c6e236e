import { Client, Connection } from '@temporalio/client';
import { appendFileSync, cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runRestore } from '../../src/cli/backup/restore.js';
import { backOffice, FloorWorker } from '../flows/floor.js';
import { eventually, scratchFolder, startProcess, WAYBILL } from '../support/processes.js';
import { cleanEnvironment, startWaybill } from '../support/waybill-process.js';

let system, scratch;

beforeAll(async () => {
  scratch = scratchFolder();
  system = await startWaybill();
});

afterAll(async () => {
  await system?.close();
  scratch.remove();
});

async function waybill(...args) {
  const env = { ...cleanEnvironment(), WAYBILL_URL: system.url, WAYBILL_TOKEN: system.admin.token };
  const command = startProcess(process.execPath, [WAYBILL, ...args], { env });
  return { code: await command.exited, output: command.output() };
}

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
  picker.step = await eventually(() => picker.currentStep());
  expect(picker.step).toEqual(openStep);
  await picker.pick('A-1', 'A', '1');
  await picker.stage();
  expect((await office.readOrder(id)).status).toBe('PICKED');
  expect(await office.level('A', 'STAGING')).toMatchObject({ onHand: '3' });
});

import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually, pollUntil } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { mutate } from '../system/support/calls.js';
import { backOffice, FloorWorker } from './floor.js';

let system, office, person;

beforeAll(async () => {
  system = await startSystem();
  office = backOffice(system.admin);
  person = await system.admin.addUser(['replenisher'], 'mover');
  await eventually(async () => (await person.call('{ startableWork { name } }')).startableWork.length > 0);
});

afterAll(() => system?.close());

const send = (caller, input, headers) => mutate(caller, 'startWork', input, 'workflowId', headers);

/** On a slow machine the reply comes before the work does. */
async function start(name, code) {
  const held = async () =>
    (await person.call('mutation { checkAssignedWorkflows { workflowId workflowName } }')).checkAssignedWorkflows;
  const { workflowId } =
    (await send(person, { name, code })) ??
    (await pollUntil(async () => (await held()).find(({ workflowName }) => workflowName === name)));
  const worker = new FloorWorker(person, workflowId);
  worker.step = await pollUntil(() => worker.currentStep());
  return worker;
}

test('only the registered roles see and start a workflow, and never with a badge', async () => {
  const counter = await system.admin.addUser(['counter'], 'counter');
  const listed = async (caller) =>
    (await caller.call('{ startableWork { name title } }', {}, { 'accept-language': 'de' })).startableWork;
  expect(await listed(person)).toContainEqual({ name: 'LookUp', title: 'Code nachschlagen' });
  expect(await listed(counter)).toEqual([]);
  await expect(send(counter, { name: 'LookUp' })).rejects.toThrow(/needs the role picker or/);
  await expect(send(person, { name: 'Picking_OrderCreate' })).rejects.toMatchObject({ code: 'FORBIDDEN' });
  await expect(send(person, { name: 'Unknown' })).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await expect(send(person, { name: 'LookUp', code: person.token })).rejects.toThrow(/is a badge or a token/);
  const manualStart = { roles: [], title: 'Nobody' };
  await expect(office.change('registerWorkflow', { name: 'X', taskQueue: 'x', manualStart })).rejects.toThrow(
    /at least one role/,
  );
});

test('any code can be looked up', async () => {
  await office.create('Location', { code: 'U-1' });
  await office.create('Location', { code: 'U-PALLET', kind: 'CONTAINER', parent: 'U-1' });
  await office.stock({ sku: 'U1', barcodes: ['9521234500018'] }, ['U-1', 3, { lot: 'U-LOT' }], ['U-PALLET', 4]);
  await office.stock({ sku: 'U2', tracksSerials: true }, ['U-2', 2, { serials: ['U2-1', 'U2-2'] }]);
  await office.order('U-ORDER', ['U2', 1]);
  const inBin = { location: 'U-1', sku: 'U1', lot: 'U-LOT', onHand: '3' };

  const looker = await start('LookUp', '9521234500018');
  await looker.answer('ShowCode', { name: 'The U1', onHand: '7' }, { code: 'U-1' });
  expect(looker.step.properties.stock).toHaveLength(2);
  await looker.answer('ShowCode', { location: 'U-1', containers: ['U-PALLET'] }, { code: 'U-PALLET' });
  await looker.answer('ShowCode', { slot: 'U-1', stock: [{ onHand: '4' }] }, { code: 'U-LOT' });
  await looker.answer('ShowCode', { stock: [inBin] }, { code: 'U2-2' });
  await looker.answer('ShowCode', { sku: 'U2', stock: [{ location: 'U-2', serial: 'U2-2' }] }, { code: 'U-ORDER' });
  await looker.answer('ShowCode', { order: 'OPEN' }, { code: 'nothing' });
  await looker.answer('UnknownCode', { scanned: 'nothing' }, { done: true });
  expect(looker.finished).toBe(true);
});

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
  await eventually(async () => (await person.call('{ startableWork { name } }')).startableWork.length === 2);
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

const where = async (sku) => {
  const fields = { nodes: { locationDetails: { code: true, kind: true }, onHand: true } };
  const { nodes } = await office.client.query('balances', { where: { sku: { eq: sku } } }, fields);
  const placeOf = ({ code, kind }) => (kind === 'CARRIER' ? 'carrier' : code);
  return Object.fromEntries(nodes.map(({ locationDetails, onHand }) => [placeOf(locationDetails), onHand]));
};

test('goods are booked when they are taken and when they are put down', async () => {
  await office.stock('M1', ['M-1', 10, { lot: 'A' }]);
  await office.create('Location', { code: 'M-2' });
  await office.create('Location', { code: 'M', kind: 'AREA' });
  const mover = await start('MoveGoods', 'M-1');
  await mover.isRefused({ code: 'M-2' }, /Scan an item or a container/);
  await mover.answer('ScanMovedItem', { location: 'M-1' }, { code: 'M1' });
  await mover.isRefused({ quantity: 11 }, /Only 10 of these/);
  await mover.answer('EnterMove', { sku: 'M1' }, { quantity: 4 });
  expect(await where('M1')).toEqual({ 'M-1': '6', carrier: '4' });
  await mover.isRefused({ code: 'M' }, /not a location to store/);
  await mover.answer('ScanTarget', { quantity: '4', from: 'M-1' }, { code: 'M-2' });
  expect(await where('M1')).toEqual({ 'M-1': '6', 'M-2': '4' });
  expect(await office.level('M1')).toMatchObject({ reserved: '0' });
  await mover.answer('ScanSource', {}, { done: true });
  expect(mover.finished).toBe(true);
});

test('a container moves with one scan, or gives up an item', async () => {
  for (const code of ['C-1', 'C-2']) await office.create('Location', { code });
  await office.create('Location', { code: 'C-BOX', kind: 'CONTAINER', parent: 'C-1' });
  await office.stock('C1', ['C-BOX', 5]);
  const mover = await start('MoveGoods', 'C-BOX');
  await mover.answer('ScanContainerTarget', { location: 'C-BOX' }, { code: 'C-2' });
  expect(await office.level('C1', 'C-2')).toMatchObject({ onHand: '5' });
  await mover.answer('ScanSource', {}, { code: 'C-2' });
  await mover.answer('ScanMovedItem', {}, { code: 'C-BOX' });
  await mover.answer('ScanContainerTarget', {}, { code: 'C1' });
  await mover.answer('EnterMove', {}, { quantity: 2 });
  await mover.answer('ScanTarget', { from: 'C-BOX' }, { code: 'C-1' });
  expect(await where('C1')).toEqual({ 'C-BOX': '3', 'C-1': '2' });
  await mover.answer('ScanSource', {}, { done: true });
});

test('a bin that was counted with goods in hand is counted again, and abandoned goods become put-back work', async () => {
  await office.stock('H1', ['H-1', 10]);
  const mover = await start('MoveGoods', 'H1');
  await mover.answer('ScanSource', { name: 'The H1' }, { code: 'H-1' });
  const id = await office.create('StockCount', { location: 'H-1' });
  await office.change('completeStockCount', { id, lines: [{ sku: 'H1', quantity: 6 }] });
  await mover.answer('EnterMove', {}, { quantity: 4 });
  const open = { where: { location: { eq: 'H-1' }, status: { eq: 'OPEN' } } };
  expect((await office.client.query('stockCounts', open, { nodes: { sku: true } })).nodes).toEqual([{ sku: 'H1' }]);

  await mover.answer('ScanTarget', {}, { abandon: true });
  expect(mover.finished).toBe(true);
  const putBacks = { where: { workflowName: { eq: 'PutBack_OrderCancel' } } };
  const { workflowId } = await pollUntil(
    async () => (await office.client.query('openWork', putBacks, { nodes: { workflowId: true } })).nodes[0],
  );
  expect(await new FloorWorker(system.admin, workflowId).currentStep()).toMatchObject({
    properties: { sku: 'H1', quantity: '4' },
  });
});

// Memory, minute by minute, under constant load: of the engine alone, or of all of `waybill start` while orders are picked.
// Usage: npm run build && node bench/soak.js engine|system [MINUTES]
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { eventually, scratchFolder } from '../test/support/processes.js';
import { startWaybill } from '../test/support/waybill-process.js';
import { connectLoad } from './engine/load.js';
import { memoryMbOf, startServer } from './engine/servers.js';
import { median } from './figures.js';

const MINUTES = Number(process.argv[3] ?? 20);
const MINUTE_MS = 60_000;
const PICKERS = 10;
const STEP = '{ stepId nextActivityName properties }';
const CLAIM = `mutation { claimWork { workflowId step ${STEP} } }`;
const ANSWER = `mutation ($input: UserDataInput!) { userDataInput(input: $input) { accepted next ${STEP} } }`;

async function engine() {
  const folder = scratchFolder();
  const server = await startServer('Waybill', join(folder.path, 'soak.db'));
  const load = await connectLoad(server);
  return {
    memoryMb: server.memoryMb,
    runMinute: async () => `${Math.round((await load.many(MINUTE_MS)).perSecond)} workflows/s`,
    async close() {
      await load.close();
      await server.stop();
      folder.remove();
    },
  };
}

async function pickOneOrder(picker) {
  const { workflowId, step: first } = await eventually(async () => (await picker.call(CLAIM)).claimWork);
  for (let step = first; step;) {
    const { location, sku, quantity } = step.properties;
    const data = { ConfirmQuantity: { quantity }, ScanItem: { code: sku } }[step.nextActivityName] ?? {
      code: location,
    };
    const { userDataInput } = await picker.call(ANSWER, { input: { workflowId, stepId: step.stepId, data } });
    assert.ok(userDataInput.accepted);
    step = userDataInput.next;
  }
}

async function system() {
  const waybill = await startWaybill();
  const change = (name, type, input) =>
    waybill.admin.call(`mutation ($input: ${type}!) { ${name}(input: $input) { __typename } }`, { input });
  await change('createItem', 'CreateItemInput', { sku: 'BOLT', name: 'Bolt' });
  await change('createLocation', 'CreateLocationInput', { code: 'A-01' });
  await change('receiveStock', 'ReceiveStockInput', { sku: 'BOLT', location: 'A-01', quantity: '1000000' });
  const pickers = await Promise.all(
    Array.from({ length: PICKERS }, (_, index) => waybill.admin.addUser(['picker'], `Picker ${index}`)),
  );
  return {
    memoryMb: () => memoryMbOf(waybill.pid()),
    async runMinute() {
      const endMs = performance.now() + MINUTE_MS;
      let orders = 0;
      const work = async (picker) => {
        for (; performance.now() < endMs; orders++) {
          const lines = [{ sku: 'BOLT', quantity: '1' }];
          await change('createOrder', 'CreateOrderInput', { reference: randomUUID(), lines });
          await pickOneOrder(picker);
        }
      };
      await Promise.all(pickers.map(work));
      return `${orders} orders picked`;
    },
    close: () => waybill.close(),
  };
}

const start = { engine, system }[process.argv[2]];
if (!start) throw new Error('Say what to soak: engine or system.');
const subject = await start();
const sizesMb = [];
try {
  for (let minute = 1; minute <= MINUTES; minute++) {
    const done = await subject.runMinute();
    sizesMb.push(subject.memoryMb());
    console.log(`minute ${minute}: ${done}, ${Math.round(sizesMb.at(-1))} MB`);
  }
} finally {
  await subject.close();
}
// The first quarter is left out, since the caches fill during it.
const quarter = (number) =>
  median(sizesMb.slice(Math.floor(((number - 1) * MINUTES) / 4), Math.ceil((number * MINUTES) / 4)));
console.log(`The last quarter's memory is ${(quarter(4) / quarter(2)).toFixed(2)} times the second's.`);

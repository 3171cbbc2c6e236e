// What orders that wait for stock cost: idle CPU, memory, and the time until an urgent order is offered.
// Usage: npm run build && node bench/waiting-orders.js [ORDERS]. It reads /proc, so it needs Linux.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../test/support/processes.js';
import { startWaybill } from '../test/support/waybill-process.js';
import { cpuMsOf, memoryMbOf } from './engine/servers.js';
import { collector, median, printRatios, rounded } from './figures.js';

const WAITING = Number(process.argv[2] ?? 5000);
const ORDERS_PER_REQUEST = 50;
const WARM_UP_ROUNDS = 20;
const ROUNDS = 40;
const SETTLE_MS = 60_000;
const IDLE_SPELLS = 3;
const IDLE_SPELL_MS = 30_000;
const MAX_RATIO = 1.5;
const MAX_GROWTH_MB = 100;

const order = (reference, sku, priority) =>
  `createOrder(input: { reference: "${reference}", priority: ${priority}, lines: [{ sku: "${sku}", quantity: 1 }] })`;

async function open() {
  const system = await startWaybill();
  await system.admin.call(`mutation {
    scarce: createItem(input: { sku: "SCARCE", name: "Scarce" }) { __typename }
    plenty: createItem(input: { sku: "PLENTY", name: "Plenty" }) { __typename }
    createLocation(input: { code: "BIN" }) { __typename }
    receiveStock(input: { sku: "PLENTY", location: "BIN", quantity: 1000 }) { __typename }
  }`);
  return system;
}

/** Sends the orders as fast as they are taken, and returns once the last of them has entered the queue. */
async function fill({ admin }) {
  for (let first = 0; first < WAITING; first += ORDERS_PER_REQUEST) {
    const numbers = Array.from({ length: Math.min(ORDERS_PER_REQUEST, WAITING - first) }, (_, index) => first + index);
    await admin.call(`mutation { ${numbers.map((n) => `o${n}: ${order(`W${n}`, 'SCARCE', 3)} { __typename }`)} }`);
  }
  const allocations = '{ events(where: { type: { eq: "OrderAllocate" } }, first: 0) { totalCount } }';
  const queued = async () => (await admin.call(allocations)).events.totalCount - WARM_UP_ROUNDS;
  await eventually(async () => (await queued()) >= WAITING, { everyMs: 1000, timeoutMs: 30 * 60_000 });
}

async function msUntilOffered({ admin }, reference) {
  const startedMs = performance.now();
  const { id } = (await admin.call(`mutation { made: ${order(reference, 'PLENTY', 1)} { order { id } } }`)).made.order;
  const listed = `{ openWork(where: { workflowId: { eq: "Picking_OrderCreate_${id}" } }) { totalCount } }`;
  const isListed = async () => (await admin.call(listed)).openWork.totalCount === 1;
  await eventually(isListed, { everyMs: 5 });
  const elapsedMs = performance.now() - startedMs;
  await admin.call(`mutation { cancelOrder(id: "${id}") { __typename } }`);
  await eventually(async () => !(await isListed()));
  return elapsedMs;
}

const systems = {};
try {
  const [full, empty] = [`${WAITING} waiting`, 'none waiting'];
  for (const name of [full, empty]) {
    systems[name] = await open();
    for (let round = 0; round < WARM_UP_ROUNDS; round++) await msUntilOffered(systems[name], `WARM${round}`);
  }
  await fill(systems[full]);
  await sleep(SETTLE_MS);

  // The two are measured side by side or in turns, so that whatever else the machine does slows both alike.
  const { samples, note } = collector();
  const cases = Object.entries(systems);
  for (let spell = 0; spell < IDLE_SPELLS; spell++) {
    const beforeMs = cases.map(([, system]) => cpuMsOf(system.pid()));
    await sleep(IDLE_SPELL_MS);
    for (const [index, [name, system]] of cases.entries()) {
      note(name, 'idle CPU, ms a minute', ((cpuMsOf(system.pid()) - beforeMs[index]) * 60_000) / IDLE_SPELL_MS);
    }
  }
  const [fullMb, emptyMb] = cases.map(([, system]) => memoryMbOf(system.pid()));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, system] of round % 2 ? cases : cases.toReversed()) {
      note(name, 'urgent order offered, ms', await msUntilOffered(system, `URGENT${round}`));
    }
  }
  printRatios(samples);
  console.log(`Memory: ${rounded(fullMb)} MB with ${full}, and ${rounded(emptyMb)} MB with ${empty}.`);

  const receipt = 'receiveStock(input: { sku: "SCARCE", location: "BIN", quantity: 1 }) { stock { reserved } }';
  const startedMs = performance.now();
  assert.equal((await systems[full].admin.call(`mutation { ${receipt} }`)).receiveStock.stock.reserved, '1');
  console.log(`A receipt served the head of the queue in ${rounded(performance.now() - startedMs)} ms.`);

  const isSlower = (measure) => median(samples[full][measure]) > MAX_RATIO * median(samples[empty][measure]);
  if (Object.keys(samples[full]).some(isSlower) || fullMb - emptyMb >= MAX_GROWTH_MB) process.exitCode = 1;
} finally {
  for (const system of Object.values(systems)) await system.close();
}

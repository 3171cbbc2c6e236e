// WAYBILL_KILL_TEST_ORDERS=500 runs it at full size, and WAYBILL_KILL_TEST_SEED varies it.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { apiCaller } from '../../support/api-caller.js';
import { startNats } from '../../support/nats.js';
import { startPostgres } from '../../support/postgres.js';
import { eventually, scratchFolder, startProcess } from '../../support/processes.js';
import { startRealTemporal } from '../../support/temporal.js';
import { cleanEnvironment, startWaybill } from '../../support/waybill-process.js';
import { answer, claim, mutate, ownWork } from '../../system/support/calls.js';
import { allNodes, persistent, rightAnswer, stockUp } from '../../system/support/picking.js';

const ORDERS = Number(process.env.WAYBILL_KILL_TEST_ORDERS ?? 32);
const SEED = Number(process.env.WAYBILL_KILL_TEST_SEED ?? 1);
const PICKERS = 20;
const ITEMS = 10;
const STOCK = 100_000;
/** Orders keep arriving while others are picked, so that every kill meets events on their way. */
const ORDERS_AHEAD = Math.min(40, Math.ceil(ORDERS / 4));
const KILL_ROUNDS = Math.ceil(ORDERS / 250);
const TIMEOUT_MS = 600_000 + ORDERS * 6000;
const WORKER = fileURLToPath(new URL('flows-worker.js', import.meta.url));

const stop = new AbortController();
const cleanUps = [];

afterAll(async () => {
  stop.abort();
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

function kept(part) {
  cleanUps.push(() => (part.close ?? part.kill)());
  return part;
}

async function startTemporalOnDisk() {
  const folder = scratchFolder();
  cleanUps.push(folder.remove);
  const args = ['--db-filename', join(folder.path, 'temporal.db'), '--sqlite-pragma', 'journal_mode=WAL'];
  let server = await startRealTemporal({ args });
  const { address, port } = server;
  return { address, kill: () => server.close(), start: async () => (server = await startRealTemporal({ port, args })) };
}

async function startFlowsWorker({ url, admin }, address) {
  const env = {
    ...cleanEnvironment(),
    WAYBILL_URL: url,
    WAYBILL_TOKEN: admin.token,
    WAYBILL_TEMPORAL_ADDRESS: address,
  };
  let child;
  async function start() {
    child = startProcess(process.execPath, [WORKER], { env });
    await eventually(() => child.output().includes('polling')).catch(() => expect.fail(child.output()));
  }
  await start();
  return { start, kill: () => child.kill() };
}

async function startParts() {
  const [postgres, nats, temporal] = await Promise.all(
    [startPostgres(), startNats(), startTemporalOnDisk()].map((starting) => starting.then(kept)),
  );
  const args = [
    '--no-worker',
    '--database-url',
    await postgres.createDatabase(),
    '--nats-url',
    nats.url,
    '--temporal-address',
    temporal.address,
  ];
  const apis = await Promise.all([1, 2].map(() => startWaybill({ args }).then(kept)));
  const workers = await Promise.all(apis.map((api) => startFlowsWorker(api, temporal.address).then(kept)));
  return {
    apis,
    temporal,
    all: { postgres, nats, temporal, api1: apis[0], api2: apis[1], worker1: workers[0], worker2: workers[1] },
  };
}

function sample(arbitrary, count) {
  return fc.sample(fc.noBias(arbitrary), { seed: SEED, numRuns: count });
}

test(`${ORDERS} orders are picked once each while every part is killed in turn`, { timeout: TIMEOUT_MS }, async () => {
  const { apis, temporal, all } = await startParts();
  let retries = 0;
  const onBoth = (token) =>
    persistent(
      apis.map(({ url }) => apiCaller(url, token)),
      { signal: stop.signal, onRetry: () => retries++ },
    );
  const admin = onBoth(apis[0].admin.token);
  await stockUp(admin, ITEMS, STOCK);
  const pickers = [];
  for (let index = 0; index < PICKERS; index++)
    pickers.push(onBoth((await apis[0].admin.addUser(['picker'], `P${index}`)).token));

  const line = fc.record({
    sku: fc.nat(ITEMS - 1).map((index) => `SKU-${index}`),
    quantity: fc.integer({ min: 1, max: 9 }).map(String),
  });
  const orders = sample(fc.uniqueArray(line, { minLength: 1, maxLength: 3, selector: ({ sku }) => sku }), ORDERS);
  const stepCount = orders.reduce((sum, lines) => sum + 3 * lines.length + 1, 0);
  const finished = new Set();
  const answered = new Set();
  const until = async (isTrue) => {
    while (!isTrue()) await sleep(50, undefined, { signal: stop.signal });
  };

  // Each kill is due at a share of the steps. Work goes on during it, but not past the next, so that none is skipped.
  const victims = sample(fc.shuffledSubarray(Object.keys(all), { minLength: 7 }), KILL_ROUNDS).flat();
  const dueAt = (index) => (index < victims.length ? ((index + 1) * stepCount) / (victims.length + 1) : Infinity);
  let killed = 0;
  async function killInTurn() {
    for (const name of victims) {
      await until(() => answered.size >= dueAt(killed));
      await all[name].kill();
      killed++;
      await sleep(500);
      await all[name].start();
    }
  }

  async function placeOrders() {
    for (const [index, lines] of orders.entries()) {
      await until(() => index < finished.size + ORDERS_AHEAD);
      const reference = `SO-${index}`;
      await mutate(admin, 'createOrder', { reference, lines }, 'order { id }', { 'idempotency-key': reference });
    }
  }

  async function pick(picker) {
    while (finished.size < ORDERS) {
      // A claim whose reply was lost is found among the picker's own work.
      const work = (await ownWork(picker)).find(({ step }) => step) ?? (await claim(picker));
      if (!work?.step) await sleep(1000);
      for (let step = work?.step; step;) {
        await until(() => answered.size < dueAt(killed) + PICKERS);
        const result = await answer(picker, work.workflowId, step, rightAnswer(step));
        expect(result.errors).toEqual([]);
        answered.add(step.stepId);
        if (result.finished) finished.add(work.workflowId);
        step = result.next;
      }
    }
  }

  await Promise.all([killInTurn(), placeOrders(), ...pickers.map(pick)]);

  const stored = await allNodes(admin, 'orders', 'id reference status lines { sku quantity picked }');
  expect(stored.map(({ reference, status, lines }) => ({ reference, status, lines }))).toEqual(
    orders.map((lines, index) => ({
      reference: `SO-${index}`,
      status: 'PICKED',
      lines: lines.map((wanted) => ({ ...wanted, picked: wanted.quantity })),
    })),
  );

  const sorted = (texts) => texts.toSorted((first, second) => first.localeCompare(second));
  const ledger = await allNodes(admin, 'ledger', 'kind documentId location sku quantity');
  expect(
    sorted(
      ledger
        .filter(({ kind, location }) => kind === 'PICK' && location === 'STAGING')
        .map(({ documentId, sku, quantity }) => `${documentId} ${sku} ${quantity}`),
    ),
  ).toEqual(sorted(stored.flatMap(({ id, lines }) => lines.map(({ sku, quantity }) => `${id} ${sku} ${quantity}`))));

  const connection = await Connection.connect({ address: temporal.address });
  cleanUps.push(() => connection.close());
  const runs = await eventually(
    async () => {
      const found = [];
      for await (const run of new Client({ connection }).workflow.list()) found.push(run);
      return found.length >= ORDERS && found.every(({ status }) => status.name === 'COMPLETED') && found;
    },
    { everyMs: 500, timeoutMs: 180_000 },
  );
  expect(sorted(runs.map(({ workflowId }) => workflowId))).toEqual(
    sorted(stored.map(({ id }) => `Picking_OrderCreate_${id}`)),
  );

  const deliveries = await eventually(async () => {
    const found = await allNodes(admin, 'eventDeliveries', 'outcome attempts');
    return found.every(({ outcome }) => outcome !== 'PENDING') && found;
  });
  expect(deliveries.map(({ outcome }) => outcome)).toEqual(Array(ORDERS).fill('STARTED'));
  await eventually(async () => (await allNodes(admin, 'openWork', 'key')).length === 0);
  const repeated = deliveries.filter(({ attempts }) => attempts > 1).length;
  console.log(
    `${answered.size} steps, ${killed} kills, ${retries} calls sent again, ${repeated} deliveries sent again`,
  );
});

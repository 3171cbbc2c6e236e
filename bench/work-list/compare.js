// How long claimWork and the routing of one event take, through GraphQL, with few open workflows and with many.
// Usage: npm run build && node bench/work-list/compare.js [SMALL LARGE]
import assert from 'node:assert/strict';
import { startWorker } from '../../dist/sdk/worker/index.js';
import { eventually } from '../../test/support/processes.js';
import { startWaybill } from '../../test/support/waybill-process.js';
import { printRatios } from '../figures.js';
import { workflowsBeside } from '../worker-bundle.js';

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100, 10_000];
const ROUNDS = 300;
const WARM_UP_ROUNDS = 40;
const EVENTS_PER_REQUEST = 100;
/** Claims are handed back in groups, so that they do not all hit one row. */
const CLAIMS_HELD = 20;

const workflowBundle = await workflowsBeside(import.meta.url);

async function fill(admin, size) {
  const listed = async () => (await admin.call('{ openWork(first: 0) { totalCount } }')).openWork.totalCount;
  for (let first = 0; first < size; first += EVENTS_PER_REQUEST) {
    const numbers = Array.from({ length: Math.min(EVENTS_PER_REQUEST, size - first) }, (_, index) => first + index);
    const fields = numbers.map(
      (n) =>
        `e${n}: publishEvent(input: { type: "Open", entityId: "${n}", data: { priority: ${1 + (n % 5)} } }) { eventId }`,
    );
    await admin.call(`mutation { ${fields.join(' ')} }`);
    await eventually(async () => (await listed()) >= first - EVENTS_PER_REQUEST, { everyMs: 100 });
  }
  await eventually(async () => (await listed()) === size);
}

async function measures({ admin }, size) {
  await fill(admin, size);
  const picker = await admin.addUser(['picker']);
  const held = [];
  async function route(input, outcome) {
    const text = 'mutation ($input: PublishEventInput!) { publishEvent(input: $input) { workflows { outcome } } }';
    assert.deepEqual((await admin.call(text, { input })).publishEvent.workflows, [{ outcome }]);
  }
  return {
    timed: {
      async claimWork() {
        const { claimWork } = await picker.call('mutation { claimWork { workflowId step { stepId } } }');
        assert.ok(claimWork.step);
        held.push(claimWork.workflowId);
      },
      'START event': () => route({ type: 'Ping' }, 'STARTED'),
      'INTERMEDIATE event': (n) =>
        route({ type: 'Nudge', data: { n, target: String((n * 7919) % size) } }, 'SIGNALLED'),
    },
    async tidy() {
      for (const id of held.length === CLAIMS_HELD ? held.splice(0) : []) {
        await picker.call('mutation ($id: ID!) { releaseWork(workflowId: $id) { key } }', { id });
      }
    },
  };
}

const parts = [];
try {
  const cases = [];
  for (const size of SIZES) {
    const system = await startWaybill({ args: ['--no-worker'] });
    parts.push(system);
    const api = { url: system.url, token: system.admin.token };
    parts.push(await startWorker({ address: system.address, api, taskQueue: 'bench', workflowBundle }));
    cases.push({ size, ...(await measures(system, size)), timesMs: {} });
  }
  // The sizes take turns, so that whatever else the machine does slows both alike.
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const name of Object.keys(cases[0].timed)) {
      for (const { timed, tidy, timesMs } of round % 2 ? cases : cases.toReversed()) {
        const startedMs = performance.now();
        await timed[name](round + WARM_UP_ROUNDS);
        if (round >= 0) (timesMs[name] ??= []).push(performance.now() - startedMs);
        await tidy();
      }
    }
  }
  printRatios(Object.fromEntries(cases.toReversed().map(({ size, timesMs }) => [`ms at ${size}`, timesMs])));
} finally {
  for (const part of parts.reverse()) await part.close();
}

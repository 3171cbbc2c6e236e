// The returns example as its README runs it: from an event to the floor app, and onto its diagram in the console.
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { button, DESKTOP, HOSTILE, inspect, launchBrowser, openPage, PHONE, sees } from '../support/browser.js';
import { eventually, startProcess, WAYBILL } from '../support/processes.js';
import { scan } from '../support/scanner.js';
import { cleanEnvironment, startWaybill } from '../support/waybill-process.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/returns-handling', import.meta.url));

let system, worker, browser, office;

const heading = (page, name) => page.getByRole('heading', { name }).waitFor();
const publish = (type, entityId, data) =>
  system.admin.call(
    'mutation ($input: PublishEventInput!) { publishEvent(input: $input) { workflows { workflowId } } }',
    {
      input: { type, entityId, data },
    },
  );
const announce = (id) => publish('ReturnAnnounce', id, { customer: HOSTILE, sku: 'KETTLE', quantity: '2', value: 140 });
const eventsOf = async (id) =>
  (await system.admin.call('{ events { nodes { type entityId } } }')).events.nodes
    .filter(({ entityId }) => entityId === id)
    .map(({ type }) => type);

async function floorOf(role) {
  const { token } = await system.admin.addUser([role], role);
  return await openPage(browser, `${system.url}/floor#token=${token}`, PHONE);
}

async function receive(page, id, condition) {
  await button(page, 'Take next').click();
  await heading(page, 'Scan the parcel');
  await scan(page, id);
  await heading(page, 'Inspect the goods');
  await button(page, condition).click();
}

beforeAll(async () => {
  [system, browser] = await Promise.all([startWaybill({ args: ['--no-worker'] }), launchBrowser()]);
  const { url, address, admin } = system;
  const env = {
    ...cleanEnvironment(),
    WAYBILL_URL: url,
    WAYBILL_TOKEN: admin.token,
    WAYBILL_TEMPORAL_ADDRESS: address,
  };
  worker = startProcess(process.execPath, [WAYBILL, 'worker', EXAMPLE], { env });
  await admin.call(`mutation {
    createLocation(input: { code: "RETURNS" }) { location { id } }
    createItem(input: { sku: "KETTLE", name: "Kettle" }) { item { id } }
  }`);
  await eventually(() => worker.output().includes('ReturnsHandling'), { timeoutMs: 100_000 });
  office = await openPage(browser, `${url}/console/processes#token=${admin.token}`, DESKTOP);
}, 240_000);

afterAll(async () => {
  await browser?.close();
  await worker?.kill();
  await system?.close();
});

test('goods as new are put back and refunded, and damaged ones go to a supervisor', async () => {
  await sees(office, 'No processes yet');
  const receiver = await floorOf('receiver');
  await announce('R-1');
  await receive(receiver, 'R-1', 'As new');
  await button(receiver, 'Take next').click();
  await heading(receiver, 'Put the goods back');
  await scan(receiver, 'A-01');
  await sees(receiver, 'This is not the shelf RETURNS.');
  await scan(receiver, 'RETURNS');
  await eventually(async () => (await system.admin.call('{ stock(sku: "KETTLE") { onHand } }')).stock.onHand === '2');
  await eventually(async () => (await eventsOf('R-1')).includes('RefundGrant'));

  await announce('R-2');
  await receive(receiver, 'R-2', 'Damaged');
  const supervisor = await floorOf('supervisor');
  await button(supervisor, 'Take next').click();
  await heading(supervisor, 'Review the claim');
  await inspect(supervisor, 'bpmn-floor-review');
  await receiver.context().close();

  await office.goto(`${system.url}/console/workflows/run?workflowId=ReturnsHandling_R-2&tab=Diagram`);
  await sees(office, 'Waiting at: Review the claim');
  const marked = (state) =>
    office.locator(`.drawing .${state}`).evaluateAll((all) => all.map(({ dataset }) => dataset.element));
  expect(await marked('open')).toEqual(['review']);
  const passed = ['announced', 'scanParcel', 'inspect', 'condition', 'valuable'];
  const flows = passed.map((id, at) => `${id}-${passed[at + 1] ?? 'review'}`);
  expect(new Set(await marked('taken'))).toEqual(new Set([...passed, ...flows]));
  await inspect(office, 'bpmn-console-run');

  await button(supervisor, 'No').click();
  await button(supervisor, 'Confirm').click();
  await eventually(async () => (await eventsOf('R-2')).includes('RefundRefuse'));
  await sees(office, 'No step is open.');
}, 300_000);

test('a process shows how many runs wait at each element', async () => {
  for (const id of ['R-3', 'R-4', HOSTILE, 'R-5']) await announce(id);
  await publish('ReturnWithdraw', 'R-5', {});
  await office.goto(`${system.url}/console/processes`);
  await office.getByRole('link', { name: 'Returns handling' }).click();
  await heading(office, '3 open runs');
  await eventually(async () => (await office.locator('[data-count=scanParcel]').textContent()) === '3');
  await inspect(office, 'bpmn-console-process');
});

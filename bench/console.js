// How the console bears a run of 20,000 events and a list of 100,000 workflows, in Chromium, on the embedded engine.
// Usage: npm run build && node bench/console.js
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { startConsoleServer } from '../dist/api/console/index.js';
import { startEngine } from '../dist/engine/index.js';
import { scratchFolder } from '../test/support/processes.js';

const WORKFLOWS = 100_000;
const EVENTS = 20_000;
const AT_ONCE = 500;
const RECORD_MARKER = 9;
/** A run takes at most 10,000 signals, so the history is made of markers, as a durable function's is. */
const MARKERS_PER_TASK = 97;

const folder = scratchFolder();
const engine = await startEngine({ db: join(folder.path, 'engine.db'), port: 0 });
const server = await startConsoleServer({ temporalAddress: engine.address, host: '127.0.0.1', port: 0 });
const call = (method, request) => engine.call(method, { namespace: 'default', ...request });
const start = (workflowId, queue) =>
  call('startWorkflowExecution', {
    workflowId,
    requestId: workflowId,
    workflowType: { name: 'Picking' },
    taskQueue: { name: queue },
  });

async function makeLongRun() {
  await start('long', 'long');
  const data = Buffer.from(JSON.stringify({ sku: 'MUG-01', location: 'A-01-01', quantity: '3' }));
  const details = { result: { payloads: [{ metadata: { encoding: Buffer.from('json/plain') }, data }] } };
  let { taskToken } = await call('pollWorkflowTaskQueue', { taskQueue: { name: 'long' } });
  for (let made = 0; made < EVENTS; made += MARKERS_PER_TASK + 3) {
    const commands = Array.from({ length: MARKERS_PER_TASK }, (_, index) => ({
      commandType: RECORD_MARKER,
      recordMarkerCommandAttributes: { markerName: `step-${made + index}`, details },
    }));
    const more = made + MARKERS_PER_TASK + 3 < EVENTS;
    const reply = await call('respondWorkflowTaskCompleted', {
      taskToken,
      commands,
      forceCreateNewWorkflowTask: more,
      returnNewWorkflowTask: more,
    });
    taskToken = reply.workflowTask?.taskToken;
  }
}

await makeLongRun();
for (let first = 1; first < WORKFLOWS; first += AT_ONCE) {
  const count = Math.min(AT_ONCE, WORKFLOWS - first);
  await Promise.all(Array.from({ length: count }, (_, index) => start(`order-${first + index}`, 'orders')));
}

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
page.setDefaultTimeout(120_000);
const results = [];

/** Times `act` until the page holds `text`. */
async function measure(what, text, act) {
  const startMs = performance.now();
  await act();
  await page.waitForFunction((wanted) => document.body.innerText.includes(wanted), text);
  const tookMs = Math.round(performance.now() - startMs);
  results.push({ what, tookMs, elements: await page.evaluate(() => document.querySelectorAll('*').length) });
}

await page.goto(`${server.url}/schedules`);
await measure('List: first page and counts', '1–50 of 100,000', () => page.goto(`${server.url}/workflows`));
await measure('List: next page', '51–100', () => page.getByRole('button', { name: 'Next' }).click());
await measure('List: find by id, with the 300 ms typing pause', 'order-54321', () =>
  page.getByLabel('Workflow ID').fill('order-54321'),
);
await measure('Overview', '100,000', () => page.goto(server.url));
await measure('Run: first rows', 'step-0', () => page.goto(`${server.url}/workflows/run?workflowId=long`));
await measure('Run: the rest of the history', '19,400', () => undefined);
await measure('Run: scroll to the end', 'step-19996', () =>
  page.locator('.long-list').evaluate((list) => list.scrollTo(0, list.scrollHeight)),
);
await page.getByRole('tab', { name: 'History' }).click();
await measure('Run: search all events, with the pause', 'step-12345', () =>
  page.getByLabel('Find by number').fill('step-12345'),
);
console.table(results);

await browser.close();
await server.close();
await engine.close();
folder.remove();

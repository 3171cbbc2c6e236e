// The console's workflow pages, in Chromium, on Temporal's own server.
import { readFileSync } from 'node:fs';
import { Worker } from '@temporalio/worker';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startScenario, TASK_QUEUE } from '../../console/scenario.js';
import {
  button,
  DESKTOP,
  HOSTILE,
  inspect,
  launchBrowser,
  openPage,
  sees,
  submitDialog,
} from '../../support/browser.js';
import { eventually } from '../../support/processes.js';
import { startRealTemporal } from '../../support/temporal.js';

let temporal, scenario, browser, page;

const openRun = (workflowId) => page.goto(`${scenario.url}/workflows/run?${new URLSearchParams({ workflowId })}`);
const openTab = (name) => page.getByRole('tab', { name }).click();
const link = (name) => page.getByRole('link', { name, exact: true });
const hasStatus = (status) => sees(page.locator('.page-head .badge'), status);

beforeAll(async () => {
  [temporal, browser] = await Promise.all([startRealTemporal(), launchBrowser()]);
  scenario = await startScenario(temporal.address);
  page = await openPage(browser, `${scenario.url}/workflows`, DESKTOP);
});

afterAll(async () => {
  await browser?.close();
  await scenario?.close();
  await temporal?.close();
});

test('an empty server shows empty states, and no page that needs the API', async () => {
  await sees(page, 'No workflows yet');
  await inspect(page, 'console-workflows-empty');
  expect(await link('Orders').count()).toBe(0);
  await openRun('no-such-run');
  await sees(page, 'This could not be loaded');
  await inspect(page, 'console-run-missing');
});

test('a failing workflow is found, explained and reset', async () => {
  scenario.declined.add('1003');
  const ids = ['1001', '1002', '1003', '1004'];
  const handles = await Promise.all(
    ids.map((id) => scenario.start('fulfilOrder', `order-${id}`, { args: [{ id, note: HOSTILE }] })),
  );
  await Promise.allSettled(handles.map((handle) => handle.result()));

  await page.goto(`${scenario.url}/workflows`);
  await button(page, 'Failed 1').waitFor();
  await inspect(page, 'console-workflows');
  await button(page, 'Failed 1').click();
  await link('order-1001').waitFor({ state: 'detached' });
  await link('order-1003').click();
  await sees(page, 'CardDeclined: The card for 1003 was declined.');
  await inspect(page, 'console-run-failed');
  await button(page, /chargeCard/).click();
  await sees(page.getByRole('dialog'), HOSTILE);
  await inspect(page, 'console-run-span');
  await page.keyboard.press('Escape');

  scenario.declined.clear();
  await button(page, 'Reset').click();
  const dialog = page.getByRole('dialog');
  expect(await dialog.locator('option:checked').textContent()).toContain('before chargeCard');
  await inspect(page, 'console-run-reset');
  await button(dialog, 'Reset').click();
  await hasStatus('Completed');
  expect(await scenario.client.workflow.getHandle('order-1003').result()).toEqual({ receipt: 'receipt-1003' });
});

test('a run shows its input, result, children and history, and the download replays', async () => {
  await openRun('order-1001');
  await openTab('Input and result');
  await sees(page, 'receipt-1001');
  await inspect(page, 'console-run-input');
  await openTab('History');
  await inspect(page, 'console-run-history');
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download history').click()]);
  const history = JSON.parse(readFileSync(await download.path(), 'utf8'));
  await Worker.runReplayHistory({ workflowBundle: scenario.workflowBundle }, history, 'order-1001');
  await openTab('Children');
  await link('label-1001').click();
  await link('order-1001').waitFor();
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe('label-1001');
});

test('a stuck run says why', async () => {
  await scenario.start('notifyCarrier', 'carrier-77');
  await scenario.start('counter', 'unattended', { taskQueue: 'nobody-polls' });
  const broken = await scenario.start('brokenCode', 'broken');

  await openRun('carrier-77');
  await sees(page, 'The activity callCarrier keeps failing');
  await openTab('Pending activities');
  await sees(page.getByRole('table'), 'The carrier answered 503.');
  expect(await page.getByRole('table').textContent()).toMatch(/in (1 h|5\d min)/);
  await inspect(page, 'console-run-retrying');
  await openRun('broken');
  await sees(page, 'total is not a function');
  await broken.terminate();
  await openRun('unattended');
  await sees(page, 'No worker is running');
  await inspect(page, 'console-run-no-worker');
  await link('Task queues').click();
  await sees(page, 'worker@dock-1');
  await inspect(page, 'console-task-queues');
});

test('a run is signalled, updated, queried, cancelled and terminated', async () => {
  const workflowId = `../it's ${HOSTILE}`;
  await scenario.start('counter', workflowId);
  await page.goto(`${scenario.url}/workflows`);
  await page.getByLabel('Workflow ID starts with').fill("../it's <");
  await button(page, 'All 1').waitFor();
  await link(workflowId).click();
  await sees(page, 'which fires in');

  const dialog = await submitDialog(page, 'Signal', { Name: 'add', Arguments: '{oops' });
  await sees(dialog, 'The arguments are not JSON');
  await inspect(page, 'console-run-signal');
  await dialog.getByLabel('Arguments').fill('7');
  await button(dialog, 'Send').click();
  await sees(page, 'The signal was sent.');
  await sees(
    await submitDialog(page, 'Update', { Name: 'multiply', Arguments: '"x"' }),
    'The factor must be a number.',
  );
  await page.keyboard.press('Escape');
  await sees((await submitDialog(page, 'Update', { Name: 'multiply', Arguments: '6' })).locator('.json'), '42');
  await page.keyboard.press('Escape');
  await sees((await submitDialog(page, 'Query', { Name: 'total' })).locator('.json'), '42');
  await page.keyboard.press('Escape');
  await button(page, /^multiply/).waitFor();
  await openTab('Stack trace');
  await sees(page, 'at counter');
  await inspect(page, 'console-run-stack');

  await submitDialog(page, 'Cancel');
  await hasStatus('Canceled');
  await openRun('unattended');
  await submitDialog(page, 'Terminate', { Reason: 'Nobody needs it.' });
  await sees(page, 'Terminated by operator (console)');
  expect((await scenario.client.workflow.getHandle('unattended').describe()).status.name).toBe('TERMINATED');
});

test('a query that is wrong is refused with its reason', async () => {
  await page.goto(`${scenario.url}/workflows`);
  await button(page, 'Write a query').click();
  await page.getByLabel('Visibility query').fill('NoSuchField = 1');
  await button(page, 'Search').click();
  expect(await page.getByRole('alert').textContent()).toContain('NoSuchField');
});

test('a schedule is paused, resumed, run and deleted', async () => {
  const action = { type: 'startWorkflow', workflowType: 'printLabel', taskQueue: TASK_QUEUE, args: [{ id: 'daily' }] };
  await scenario.client.schedule.create({
    scheduleId: 'daily-labels',
    spec: { cronExpressions: ['30 6 * * 1-5'], timezone: 'Europe/Berlin' },
    action,
  });
  await link('Schedules').click();
  await sees(page, '30 6 * * 1-5');
  await inspect(page, 'console-schedules');
  await button(page, 'Pause').click();
  await button(page, 'Resume').waitFor();
  expect((await scenario.client.schedule.getHandle('daily-labels').describe()).state.paused).toBe(true);
  await button(page, 'Resume').click();
  await button(page, 'Pause').waitFor();
  await submitDialog(page, 'Run now');
  await eventually(
    async () => (await scenario.client.schedule.getHandle('daily-labels').describe()).info.numActionsTaken > 0,
  );
  await submitDialog(page, 'Delete');
  await sees(page, 'No schedules');
});

test('a version is made current, and another ramped', async () => {
  for (const buildId of ['1.4.0', '1.5.0']) {
    const version = { deploymentName: 'shipping', buildId };
    await scenario.addWorker({
      taskQueue: 'shipping',
      workerDeploymentOptions: { useWorkerVersioning: true, version, defaultVersioningBehavior: 'PINNED' },
    });
  }
  await link('Versions').click();
  const row = (buildId) => page.getByRole('row').filter({ hasText: buildId });
  await submitDialog(page, button(row('1.4.0'), 'Make current'));
  await sees(row('1.4.0'), '100%');
  await submitDialog(page, button(row('1.5.0'), 'Ramp'), { Percentage: '25' });
  await sees(row('1.4.0'), '75%');
  await inspect(page, 'console-versions');
  await button(page, 'End ramp').click();
  await sees(row('1.4.0'), '100%');
});

test('the overview counts what happened', async () => {
  await link('Overview').click();
  await eventually(
    async () => (await page.locator('.figure', { hasText: 'Failed' }).locator('strong').textContent()) === '1',
  );
  await sees(page, 'reserveStock');
  await inspect(page, 'console-overview-engine');
});

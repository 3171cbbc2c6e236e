import { afterAll, beforeAll, expect, test } from 'vitest';
import { button, DESKTOP, inspect, launchBrowser, openPage, PHONE, sees, submitDialog } from '../../support/browser.js';
import { eventually } from '../../support/processes.js';
import { startWaybill } from '../../support/waybill-process.js';

let system, browser, page;

const figure = async (title) =>
  Number(await page.locator('.figure', { hasText: title }).locator('strong').textContent());
const startOf = (title) => button(page.locator('.scenarios .card', { hasText: title }), 'Start');

beforeAll(async () => {
  [system, browser] = await Promise.all([startWaybill({ args: ['--no-worker'] }), launchBrowser()]);
  page = await openPage(browser, `${system.url}/console/load#token=${system.admin.token}`, DESKTOP);
});

afterAll(async () => {
  await browser?.close();
  await system?.close();
});

test('a scenario is started, watched and stopped, and its tally accounts for every order', async () => {
  await sees(page, 'No scenario has been run');
  const fields = { Orders: '5000', 'Per second': '2', 'Failing, in %': '50', 'Fewest workers': '5' };
  const dialog = await submitDialog(page, startOf('Failing payment'), fields);
  await sees(dialog, 'The fewest workers must not be more than the most.');
  await inspect(page, 'console-load-start');
  await dialog.getByLabel('Fewest workers').fill('1');
  await dialog.getByLabel('Most workers').fill('1');
  await button(dialog, 'Start').click();

  await sees(page, 'Placing orders');
  await eventually(async () => (await figure('Completed')) > 0 && (await figure('Compensated')) > 0);
  expect(await figure('Workers')).toBe(1);
  await inspect(page, 'console-load-running');
  await button(page, 'Stop').click();
  await sees(page.locator('.badge'), 'Stopped');
  await sees(page, 'No order was lost or doubled');
  const started = await figure('Started');
  expect([await figure('Completed'), await figure('Compensated')]).toEqual([
    Math.ceil(started / 2),
    Math.floor(started / 2),
  ]);
  await startOf('Burst').waitFor();
  await inspect(page, 'console-load-tally');

  await page.locator('.figure', { hasText: 'Compensated' }).click();
  await page.getByRole('link', { name: /^LoadOrder_\w+-2$/ }).click();
  await sees(page, 'The card was declined.');
  await button(page, /^release/).waitFor();
}, 240_000);

test('a reader sees the run, on a phone too, and cannot start one', async () => {
  const { token } = await system.admin.addUser(['reader']);
  const phone = await openPage(browser, `${system.url}/console/load#token=${token}`, PHONE);
  await sees(phone, 'No order was lost or doubled');
  expect(await button(phone, 'Start').count()).toBe(0);
  await inspect(phone, 'console-load-phone');
});

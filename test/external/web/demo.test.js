import { afterAll, beforeAll, expect, test } from 'vitest';
import { button, inspect, launchBrowser, openPage, PHONE, sees } from '../../support/browser.js';
import { eventually } from '../../support/processes.js';
import { startWaybill } from '../../support/waybill-process.js';

let system, browser;

beforeAll(async () => {
  [system, browser] = await Promise.all([
    startWaybill({ args: ['--demo'], env: { WAYBILL_ADMIN_TOKEN: undefined } }),
    launchBrowser(),
  ]);
});

afterAll(async () => {
  await browser?.close();
  await system?.close();
});

test('from the printed link, a demo order is picked to the end with no scanner', async () => {
  const [link] = await eventually(() => /http\S+\/floor#token=\S+/.exec(system.output()));
  const page = await openPage(browser, link, PHONE);
  await button(page, /SO-1001/).click();
  const press = (name) => button(page, name).click();
  for (const [location, sku] of Object.entries({
    'A-01-01': 'MUG-BLUE',
    'A-02-01': 'KETTLE-1L',
    'B-01-01': 'BEANS-250',
  })) {
    await press(location);
    await press(sku);
    await press('Confirm');
  }
  await button(page, 'STAGING').waitFor();
  await inspect(page, 'floor-demo');
  await press('STAGING');
  await page.getByText('Done', { exact: true }).waitFor();

  await page.goto(`${system.url}/console/orders?status=PICKED`);
  await sees(page.getByRole('row').filter({ hasText: 'SO-1001' }), '3 of 3');
  expect(page.faults).toEqual([]);
});

// A day in a small warehouse, through both apps. Each test goes on from where the one before it ended.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  button,
  DESKTOP,
  HOSTILE,
  inspect,
  launchBrowser,
  openPage,
  PHONE,
  sees,
  submitDialog,
} from '../../support/browser.js';
import { scan } from '../../support/scanner.js';
import { startWaybill } from '../../support/waybill-process.js';

const FILES = {
  Locations: 'code,parent\nMAIN,\nA,MAIN\nA-01-01,A\nA-01-02,A\nB,MAIN\nB-02-01,B',
  Items: `sku,name,unit,barcode\nMUG-01,Enamel mug,each,4006381333931\nTEA-07,Green tea,kg,\nZIP-09,${HOSTILE},each,`,
  Stock: 'sku;location;quantity;lot\nMUG-01;A-01-01;40;\nTEA-07;A-01-02;1,250;L7\nZIP-09;A-01-02;9;',
};

let system, browser, desk, floor;

const link = (name) => desk.getByRole('link', { name, exact: true }).first();
const visit = (name) => desk.getByRole('navigation').getByRole('link', { name, exact: true }).click();
const row = (text) => desk.getByRole('row').filter({ hasText: text });
const upload = (text) =>
  desk
    .locator('input[type=file]')
    .setInputFiles({ name: 'upload.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
const expects = (code) => floor.locator('.content:not([inert]) .target', { hasText: code }).waitFor();
const keypad = () => floor.locator('output');

/** What the ledger says the picker has taken. */
async function picks() {
  const { ledger } = await system.admin.call('{ ledger(where: { kind: { eq: LOAD } }) { nodes { sku quantity } } }');
  return ledger.nodes.map(({ sku, quantity }) => `${sku} ${quantity}`);
}

beforeAll(async () => {
  [system, browser] = await Promise.all([startWaybill(), launchBrowser()]);
  desk = await openPage(browser, `${system.url}/console/import`, DESKTOP);
});

afterAll(async () => {
  await browser?.close();
  await system?.close();
});

test('the console asks for a token, refuses a wrong one, and uses no cookie', async () => {
  await desk.getByLabel('Token').fill('wrong');
  await button(desk, 'Sign in').click();
  await sees(desk, 'The token is unknown');
  await inspect(desk, 'console-sign-in');
  await desk.getByLabel('Token').fill(system.admin.token);
  await button(desk, 'Sign in').click();
  await sees(desk, 'Choose a file of items');
  expect(await desk.context().cookies()).toEqual([]);
  expect((await fetch(`${system.url}/console/api/runs`)).status).toBe(401);
});

test('files are previewed, settled, imported and exported', async () => {
  for (const [table, text] of Object.entries(FILES)) {
    await button(desk, table).click();
    await sees(desk, `Choose a file of ${table.toLowerCase()}`);
    await upload(text);
    if (table === 'Stock') {
      await sees(desk, 'nothing is imported');
      await inspect(desk, 'console-import-problem');
      await button(desk, 'Decimal: comma').click();
    }
    await sees(desk, 'Ready to import');
    if (table === 'Items') {
      await sees(desk, HOSTILE);
      await inspect(desk, 'console-import');
      expect((await system.admin.call('{ items { totalCount } }')).items.totalCount).toBe(0);
    }
    await button(desk, /^Import \d rows/).click();
    await desk.getByText('Imported', { exact: true }).waitFor();
  }
  const [download] = await Promise.all([desk.waitForEvent('download'), button(desk, 'Export CSV').click()]);
  expect(readFileSync(await download.path(), 'utf8')).toContain('TEA-07,A-01-02,1.25,L7');
});

test('a file with other headings is mapped by hand, and the next one by the saved mapping', async () => {
  await button(desk, 'Suppliers').click();
  await sees(desk, 'Choose a file of suppliers');
  await upload('Kreditor,Name\nS1,Tea & Co');
  await sees(desk, 'The header has no column code');
  await inspect(desk, 'console-import-mapping');
  await desk.getByLabel('Heading of code').selectOption('Kreditor');
  await desk.getByLabel('Value of phone').fill('0123');
  await desk.getByLabel('save this mapping as').fill('Books');
  await desk.getByRole('cell', { name: '0123', exact: true }).first().waitFor();
  await button(desk, 'Import 1 row').click();
  await desk.getByText('Imported', { exact: true }).waitFor();

  await upload('Kreditor,Name\nS2,Mugs Ltd');
  await desk.getByLabel('Use a saved mapping').selectOption('Books');
  await button(desk, 'Delete the saved mapping').click();
  await sees(desk, 'The mapping Books was deleted.');
  await button(desk, 'Import 1 row').click();
  await desk.getByText('Imported', { exact: true }).waitFor();
  expect((await system.admin.call('{ suppliers { nodes { code phone } } }')).suppliers.nodes).toEqual([
    { code: 'S1', phone: '0123' },
    { code: 'S2', phone: '0123' },
  ]);
});

test('items, locations and labels show the stock, and a name is only ever text', async () => {
  await visit('Items');
  await sees(row('ZIP-09'), HOSTILE);
  await inspect(desk, 'console-items');
  await link('ZIP-09').click();
  await submitDialog(desk, 'Receive stock', { Location: 'B-02-01', Quantity: '3' });
  await sees(desk, '12 each');
  expect(await desk.title()).toBe(`${HOSTILE} · Waybill`);
  await inspect(desk, 'console-item');

  await visit('Locations');
  await desk.getByRole('list', { name: 'Locations' }).getByRole('link', { name: /^A\b/ }).first().click();
  await row('B-02-01').waitFor({ state: 'detached' });
  await sees(row('ZIP-09'), HOSTILE);
  await inspect(desk, 'console-locations');
  await desk.getByRole('tab', { name: 'Totals by item' }).click();
  await sees(row('TEA-07'), 'kg');

  await visit('Labels');
  await desk.getByRole('img', { name: 'Barcode of A-01-01' }).waitFor();
  await inspect(desk, 'console-labels');
  await button(desk, 'Items').click();
  await button(desk, 'QR code').click();
  await desk.getByRole('img', { name: 'Barcode of ZIP-09' }).waitFor();
  await sees(desk, HOSTILE);
  await inspect(desk, 'console-labels-items');
});

test('an order is made in the console, and says whom it waits for', async () => {
  const picker = await system.admin.addUser(['picker'], 'Picker 1');
  floor = await openPage(browser, `${system.url}/floor#token=${picker.token}`, PHONE);
  await visit('Orders');
  await button(desk, 'New order').click();
  const dialog = desk.getByRole('dialog');
  await dialog.getByLabel('Reference').fill('SO-1');
  await dialog.getByLabel('Priority').selectOption('High');
  await dialog.getByLabel('Due').fill('2020-01-01T12:00');
  for (const [index, [sku, quantity]] of Object.entries({ 'MUG-01': '3', 'TEA-07': '0.5', 'ZIP-99': '2' }).entries()) {
    if (index > 0) await button(dialog, 'Add line').click();
    await dialog.getByLabel('SKU').nth(index).fill(sku);
    await dialog.getByLabel('Quantity').nth(index).fill(quantity);
  }
  await button(dialog, 'Create').click();
  await sees(dialog.getByRole('alert'), 'ZIP-99');
  await inspect(desk, 'console-new-order');
  await dialog.getByLabel('SKU').last().fill('ZIP-09');
  await button(dialog, 'Create').click();
  await sees(desk, 'Waiting for any picker to take this');
  await sees(row('ZIP-09'), HOSTILE);
  await inspect(desk, 'console-order');
});

test('a wrong scan looks, sounds and feels different from a right one', async () => {
  await sees(floor, 'Pick order SO-1');
  await inspect(floor, 'floor-home');
  await button(floor, 'Take next').click();
  await expects('A-01-01');
  await inspect(floor, 'floor-scan-location');
  await floor.evaluate(() => {
    window.cues = [];
    navigator.vibrate = (pattern) => window.cues.push(`${pattern.length} pulses`);
    OscillatorNode.prototype.start = function (when) {
      window.cues.push(`${this.frequency.value} Hz`);
      AudioScheduledSourceNode.prototype.start.call(this, when);
    };
  });
  const lastCue = () => floor.evaluate(() => [document.querySelector('.flash').dataset.cue, ...window.cues.splice(0)]);

  await scan(floor, 'B-02-01');
  await sees(floor, 'Wrong location: you scanned B-02-01.');
  expect(await lastCue()).toEqual(['wrong', '3 pulses', '196 Hz', '147 Hz']);
  await inspect(floor, 'floor-wrong-scan');
  await scan(floor, 'A-01-01');
  await expects('MUG-01');
  expect(await lastCue()).toEqual(['right', '1 pulses', '1760 Hz']);
  await inspect(floor, 'floor-scan-item');
});

test('a GS1 code is read on a French keyboard, and a scan never becomes a quantity', async () => {
  await scan(floor, ']C110L1\x1d0104006381333931', { device: 'french' });
  await keypad().waitFor();
  await scan(floor, '4006381333931', { stallMs: 200 });
  await sees(floor, 'No scan is needed here.');
  expect(await keypad().textContent()).toBe('3');
});

test('an answer given offline is kept through a reload, and booked once', async () => {
  await floor.evaluate(() => navigator.serviceWorker.ready);
  await floor.context().setOffline(true);
  await floor.getByRole('textbox').fill('Last box');
  await button(floor, 'Confirm').click();
  await sees(floor, 'Saved on this device');
  await floor.reload();
  await sees(floor, 'Saved on this device');
  await sees(floor, 'Offline');
  expect(await floor.locator('.content input').inputValue()).toBe('Last box');
  await inspect(floor, 'floor-offline');
  expect(await picks()).toEqual([]);
  await floor.context().setOffline(false);
  await expects('A-01-02');
  await sees(floor, '1 of 3 done');
  expect(await picks()).toEqual(['MUG-01 3']);
});

test('the console shows who is doing what, and moves it to someone else and back', async () => {
  await system.admin.addUser(['picker'], 'Picker 2');
  await visit('Work');
  await button(desk, 'Overdue 1').click();
  await sees(row('Picker 1'), 'Scan location');
  await inspect(desk, 'console-work');
  for (const name of ['Picker 2', 'Picker 1']) {
    await button(desk, 'Reassign').click();
    await desk.getByLabel('Person').selectOption(name);
    await button(desk.getByRole('dialog'), 'Reassign').click();
    await desk.getByRole('dialog').waitFor({ state: 'detached' });
    await sees(floor, name === 'Picker 1' ? 'Overdue' : 'This work has ended or gone to someone else');
  }
  await link('Pick order SO-1').click();
  await sees(desk, 'Waiting for Picker 1');
  await sees(desk, 'ConfirmQuantity by Picker 1');
  await inspect(desk, 'console-run-picking');
  await button(floor, /Pick order SO-1/).click();
});

test('an answer whose reply is lost is sent again, and booked once', async () => {
  await expects('A-01-02');
  await scan(floor, 'A-01-02');
  await expects('TEA-07');
  await scan(floor, 'TEA-07');
  await keypad().waitFor();
  let sentCount = 0;
  await floor.route('**/graphql', async (route) => {
    if (!route.request().postData().includes('userDataInput') || ++sentCount > 1) return await route.continue();
    await route.fetch();
    await route.abort();
  });
  for (const key of '0.25') await button(floor, key).click();
  await inspect(floor, 'floor-quantity');
  await button(floor, 'Confirm').click();
  await floor.getByRole('heading', { name: /location/ }).waitFor();
  await floor.unrouteAll({ behavior: 'ignoreErrors' });
  expect(sentCount).toBeGreaterThan(1);
  expect(await picks()).toEqual(['MUG-01 3', 'TEA-07 0.25']);
});

test('the order is picked to the end, and the console shows it', async () => {
  await expects('A-01-02');
  await scan(floor, 'A-01-02');
  await expects('ZIP-09');
  await sees(floor, HOSTILE);
  await scan(floor, 'ZIP-09');
  await keypad().waitFor();
  await inspect(floor, 'floor-hostile-name');
  await scan(floor, '2', { gapMs: 400 });
  await expects('STAGING');
  await scan(floor, 'STAGING');
  await floor.getByText('Done', { exact: true }).waitFor();
  await inspect(floor, 'floor-done');
  await floor.context().close();
  expect(await picks()).toEqual(['MUG-01 3', 'TEA-07 0.25', 'ZIP-09 2']);

  await visit('Orders');
  await sees(row('SO-1'), '2 of 3');
  await inspect(desk, 'console-orders');
  await link('SO-1').click();
  await sees(row('Picking_OrderCreate'), 'Completed');
  await submitDialog(desk, 'Ship order');
  await sees(desk.locator('.page-head .badge'), 'Shipped');
  await visit('Ledger');
  await sees(row('Ship'), HOSTILE);
  await inspect(desk, 'console-ledger');
  await visit('Overview');
  await sees(desk, 'ConfirmQuantity');
  await inspect(desk, 'console-overview');
});

test('a delivery is announced and cancelled', async () => {
  await visit('Deliveries');
  await submitDialog(desk, 'New delivery', { Reference: 'PO-77', SKU: 'ZIP-09', Quantity: '24' });
  await sees(row('ZIP-09'), HOSTILE);
  await sees(desk, 'Waiting for any receiver');
  await inspect(desk, 'console-delivery');
  await submitDialog(desk, 'Cancel delivery');
  await sees(desk.locator('.page-head .badge'), 'Cancelled');
  await visit('Deliveries');
  await link('PO-77').waitFor();
  await inspect(desk, 'console-deliveries');
});

test('a dead letter is replayed once its trigger is mended', async () => {
  const register = (correlation) =>
    system.admin.call('mutation ($input: RegisterWorkflowInput!) { registerWorkflow(input: $input) { __typename } }', {
      input: { name: 'Refund', taskQueue: 'billing', triggers: [{ event: 'ParcelLost', kind: 'START', correlation }] },
    });
  await register('after.misspelt');
  await system.admin.call(
    'mutation { publishEvent(input: { type: "ParcelLost", data: { reference: "P-5" } }) { workflows { outcome } } }',
  );
  await visit('Events');
  await desk.getByRole('tab', { name: 'Dead letters 1' }).click();
  await sees(row('ParcelLost'), 'Refund');
  await inspect(desk, 'console-dead-letters');
  await register('after.reference');
  await button(desk, 'Replay').click();
  await sees(desk, 'No dead letters');
  await desk.getByRole('tab', { name: 'Triggers' }).click();
  await sees(row('Refund'), 'ParcelLost');
  await inspect(desk, 'console-triggers');
  await desk.getByRole('tab', { name: 'Log' }).click();
  await sees(row('ParcelLost'), 'Started');
  await inspect(desk, 'console-events');
  await link('Refund').click();
  await sees(desk, 'No worker is running');
});

test('a reader gets a token, can change nothing, and is signed out when it is revoked', async () => {
  await visit('Users and tokens');
  await submitDialog(desk, 'New user', { Name: 'Auditor', Roles: 'reader' });
  const dialog = await submitDialog(desk, 'New token', { Name: 'Laptop' });
  const secret = await dialog.locator('.secret').first().textContent();
  await dialog.getByRole('img').waitFor();
  await inspect(desk, 'console-token');
  await desk.keyboard.press('Escape');

  const auditor = await openPage(browser, `${system.url}/console/items#token=${secret}`, PHONE);
  await sees(auditor, 'Enamel mug');
  expect(await button(auditor, 'New item').count()).toBe(0);
  await inspect(auditor, 'console-on-a-phone');
  const headers = { authorization: `Bearer ${secret}`, 'content-type': 'application/json' };
  const body = JSON.stringify({ workflowId: 'Refund_P-5' });
  expect((await fetch(`${system.url}/console/api/run/terminate`, { method: 'POST', headers, body })).status).toBe(403);

  await submitDialog(desk, 'Revoke');
  await sees(row('Laptop'), 'Revoked');
  await inspect(desk, 'console-user');
  await auditor.reload();
  await sees(auditor, 'Sign in to the console');
  await auditor.context().close();
  await visit('Users and tokens');
  await link('Auditor').waitFor();
  await inspect(desk, 'console-users');
});

test("another tenant's console shows none of these workflows, whatever namespace it names", async () => {
  const { token } = await system.admin.addTenant('other');
  const headers = { authorization: `Bearer ${token}`, 'waybill-namespace': 'default' };
  const response = await fetch(`${system.url}/console/api/run?workflowId=Refund_P-5&namespace=default`, { headers });
  expect(response.status).toBe(404);
});

test('the explorer writes an example from the schema and runs it', async () => {
  await visit('GraphQL explorer');
  await button(desk, 'item').click();
  await desk.getByLabel('Variables').fill('{ "sku": "ZIP-09" }');
  await button(desk, 'Run').click();
  await sees(desk.locator('.json'), HOSTILE);
  await inspect(desk, 'console-explorer');
});

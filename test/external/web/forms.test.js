// The console's forms that the day in warehouse.test.js does not use. Each test goes on from the one before it.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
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
import { apiCaller } from '../../support/api-caller.js';
import { startWaybill } from '../../support/waybill-process.js';

let system, browser, page;

const visit = (name) => page.getByRole('navigation').getByRole('link', { name, exact: true }).click();
const row = (text) => page.getByRole('row').filter({ hasText: text });
const hasStatus = (status) => sees(page.locator('.page-head .badge'), status);
const hasTitle = (name) => page.getByRole('heading', { level: 1, name }).waitFor();
const ask = (query) => system.admin.call(query);

/** Sends a form that is accepted. */
async function submit(opener, fields) {
  await (await submitDialog(page, opener, fields)).waitFor({ state: 'detached' });
}

/** Sends a form that is refused with `reason`, and leaves it. */
async function isRefused(opener, fields, reason) {
  const dialog = await submitDialog(page, opener, fields);
  expect(await dialog.getByRole('alert').textContent()).toMatch(reason);
  await page.keyboard.press('Escape');
}

beforeAll(async () => {
  [system, browser] = await Promise.all([startWaybill({ args: ['--no-worker'] }), launchBrowser()]);
  page = await openPage(browser, `${system.url}/console/items#token=${system.admin.token}`, DESKTOP);
});

afterAll(async () => {
  await browser?.close();
  await system?.close();
});

test('an item is created, edited and deleted', async () => {
  await submit('New item', { SKU: 'TEA/07 #1', Unit: 'kg', Name: 'Tea', Barcodes: '4006381333931\nT7' });
  await sees(page, '4006381333931, T7');
  await submit('Edit', { Name: HOSTILE, Barcodes: '' });
  await hasTitle(HOSTILE);
  expect((await ask('{ items { nodes { sku name unit barcodes } } }')).items.nodes).toEqual([
    { sku: 'TEA/07 #1', name: HOSTILE, unit: 'kg', barcodes: [] },
  ]);
  await submit('Delete');
  await sees(page, 'No items yet');
  await submit('New item', { SKU: 'MUG', Name: 'Mug' });
  await visit('Items');
  await isRefused('New item', { SKU: 'MUG', Name: 'Cup' }, /MUG/);
});

test('saving an item keeps a barcode that has a comma in it', async () => {
  await ask('mutation { createItem(input: { sku: "CUP", name: "Cup", barcodes: ["C,1", "C2"] }) { __typename } }');
  await page.getByRole('link', { name: 'CUP' }).click();
  await submit('Edit', { Name: 'Tea cup' });
  expect((await ask('{ item(sku: "CUP") { name barcodes } }')).item).toEqual({
    name: 'Tea cup',
    barcodes: ['C,1', 'C2'],
  });
});

test('locations are made one inside another, and take stock with a lot', async () => {
  await visit('Locations');
  await button(page, 'New location').click();
  await page.getByLabel('Code').fill('A');
  await page.getByLabel('Kind').selectOption('Area');
  await button(page, 'Create').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await submit('New location', { Code: 'A-1', Name: 'Top shelf' });
  await sees(page, 'A-1 · Top shelf');
  await page.getByRole('list', { name: 'Locations' }).getByRole('link', { name: /^A-1/ }).waitFor();
  expect((await ask('{ location(code: "A-1") { kind parent { kind } } }')).location).toEqual({
    kind: 'BIN',
    parent: { kind: 'AREA' },
  });
  await submit('Receive stock', { SKU: 'MUG', Quantity: '5', Lot: 'L1', 'Expires on': '2099-03-01' });
  await sees(row('L1'), 'expires 2099-03-01');
  await row('L1').getByRole('link', { name: 'MUG' }).click();
  await isRefused('Delete', {}, /stock/);
});

test('an order has a customer, loses a line, and is cancelled', async () => {
  await ask('mutation { createCustomer(input: { code: "C1", name: "Corner shop" }) { __typename } }');
  await visit('Orders');
  await button(page, 'New order').click();
  await button(page, 'Add line').click();
  await page.getByLabel('SKU').last().fill('MUG');
  await page.getByLabel('Quantity').last().fill('2');
  await button(page, 'Remove line').first().click();
  await page.getByLabel('Reference').fill('SO-2');
  await page.getByLabel('Customer code').fill('C1');
  await button(page, 'Create').click();
  await hasTitle('Order SO-2');
  await sees(page, 'Corner shop');
  await submit('Cancel order');
  await hasStatus('Cancelled');
  expect((await ask('{ orders { nodes { lines { sku quantity } } } }')).orders.nodes).toEqual([
    { lines: [{ sku: 'MUG', quantity: '2' }] },
  ]);
});

test('a delivery from a supplier is closed short', async () => {
  await ask('mutation { createSupplier(input: { code: "S1", name: "Pottery" }) { __typename } }');
  await visit('Deliveries');
  const fields = { Reference: 'PO-2', 'Supplier code': 'S1', 'Expected on': '2099-01-02', SKU: 'MUG', Quantity: '9' };
  await submit('New delivery', fields);
  await sees(page.locator('.facts'), '2099-01-02');
  await sees(page.locator('.facts'), 'Pottery');
  const id = new URL(page.url()).searchParams.get('id');
  await ask(
    `mutation { receiveInboundDelivery(input: { id: "${id}", sku: "MUG", quantity: "4", location: "A-1" }) { __typename } }`,
  );
  await page.reload();
  await submit('Close delivery');
  await hasStatus('Closed');
});

test('a dead letter is discarded', async () => {
  await ask(`mutation { registerWorkflow(input: { name: "Refund", taskQueue: "billing",
    triggers: [{ event: "ParcelLost", kind: START, correlation: "after.misspelt" }] }) { __typename } }`);
  await ask('mutation { publishEvent(input: { type: "ParcelLost", data: {} }) { workflows { outcome } } }');
  await visit('Events');
  await page.getByRole('tab', { name: 'Dead letters 1' }).click();
  await submit('Discard');
  await sees(page, 'No dead letters');
});

test('the ledger is exported from a day on, and a table for Excel', async () => {
  await visit('Ledger');
  const [ledger] = await Promise.all([page.waitForEvent('download'), submit('Export', { 'First day': '2020-01-01' })]);
  expect(readFileSync(await ledger.path(), 'utf8')).toMatch(/RECEIVE.*MUG/);
  await visit('Import and export');
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export Excel').click()]);
  expect(download.suggestedFilename()).toMatch(/^items.*\.xlsx$/);
  expect(readFileSync(await download.path(), 'latin1')).toContain('xl/workbook.xml');
});

test('a badge signs its user in on a registered device, until each is deleted', async () => {
  const takeSecret = async (opener) => {
    await button(page, opener).click();
    await page.getByLabel('Expires').selectOption('In 30 days');
    await button(page, 'Create').click();
    const secret = await page.locator('.secret').first().textContent();
    await page.keyboard.press('Escape');
    return secret;
  };
  await visit('Users and tokens');
  await submit('New user', { Name: 'Picker', Roles: 'picker', 'E-mail': 'picker@example.com' });
  await submit('Edit', { Name: 'Picker 3', Roles: 'picker, counter', 'E-mail': '' });
  await hasTitle('Picker 3');
  const badge = await takeSecret('New badge');
  await sees(row('Badge'), 'Active');

  await visit('Users and tokens');
  await page.getByLabel('Search users').fill('Picker');
  await row('Administrator').waitFor({ state: 'detached' });
  await page.getByRole('tab', { name: 'Devices' }).click();
  await submit('New device', { Name: HOSTILE });
  const device = apiCaller(system.url, await takeSecret('New token'));
  const signIn = () =>
    device.call('mutation ($badge: String!) { result: signInWithBadge(badge: $badge) { token } }', { badge });
  const session = apiCaller(system.url, (await signIn()).result.token);
  expect((await session.call('{ me { name roles } }')).me).toEqual({ name: 'Picker 3', roles: ['picker', 'counter'] });
  await sees(row('Session'), 'Active');
  await inspect(page, 'console-device');
  await page.locator('.back').click();
  await sees(page.getByRole('tabpanel', { name: 'Devices' }), HOSTILE);
  await inspect(page, 'console-devices');

  await page.getByRole('link', { name: HOSTILE }).click();
  await submit('Delete');
  await sees(page, 'No devices');
  await expect(signIn()).rejects.toMatchObject({ code: 'UNAUTHENTICATED' });
  await page.getByRole('tab', { name: 'Users' }).click();
  await page.getByRole('link', { name: 'Picker 3' }).click();
  await submit('Delete');
  await row('Administrator').waitFor();
  expect(await row('Picker 3').count()).toBe(0);
});

test('signing out forgets the token', async () => {
  await button(page, 'Sign out').click();
  await sees(page, 'Sign in to the console');
  await page.reload();
  await sees(page, 'Sign in to the console');
  expect(page.faults).toEqual([]);
});

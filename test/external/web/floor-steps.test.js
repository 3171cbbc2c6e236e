// The floor app at phone size, on a workflow that it has never heard of.
import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startWorker } from '../../../dist/sdk/worker/index.js';
import { button, HOSTILE, inspect, launchBrowser, openPage, PHONE, sees } from '../../support/browser.js';
import { eventually } from '../../support/processes.js';
import { scan } from '../../support/scanner.js';
import { startWaybill } from '../../support/waybill-process.js';

const PICTURE = fileURLToPath(new URL('../../../web/floor/public/icon-512.png', import.meta.url));

let system, worker, connection, browser, inspector;

const openFloor = (token, options) =>
  openPage(browser, `${system.url}/floor${token ? `#token=${token}` : ''}`, { ...PHONE, ...options });
const heading = (page, name) => page.getByRole('heading', { name }).waitFor();
const confirm = (page) => button(page, 'Confirm').click();
const offered = async () =>
  (await inspector.call('{ availableWork { workflowId } }')).availableWork.map((work) => work.workflowId);
const offer = (workflowId) =>
  new Client({ connection }).workflow.start('InspectReturn', {
    workflowId,
    taskQueue: 'returns',
    args: [{ customer: HOSTILE }],
  });

beforeAll(async () => {
  [system, browser] = await Promise.all([startWaybill({ args: ['--no-worker'] }), launchBrowser()]);
  const { address, url, admin } = system;
  const workflowsPath = fileURLToPath(new URL('fixtures/workflows.js', import.meta.url));
  worker = await startWorker({ address, api: { url, token: admin.token }, taskQueue: 'returns', workflowsPath });
  connection = await Connection.connect({ address });
  inspector = await admin.addUser(['inspector'], 'Inspector');
});

afterAll(async () => {
  await browser?.close();
  await connection?.close();
  await worker?.close();
  await system?.close();
});

test('work arrives live, and every kind of step is drawn from its schema', async () => {
  const page = await openFloor(inspector.token);
  await sees(page, 'Nothing to do right now');
  expect(page.url()).toBe(`${system.url}/floor`);
  await inspect(page, 'floor-empty');
  const run = await offer('every-kind');
  await button(page, 'Take next').click();

  await sees(page, HOSTILE);
  await button(page, 'Type code').click();
  await page.getByRole('textbox').fill('RZ-2041');
  await inspect(page, 'floor-typing');
  await page.keyboard.press('Enter');

  await heading(page, 'What state is it in?');
  await inspect(page, 'floor-choice');
  await button(page, 'Broken').click();

  await sees(page, 'For the claim against Northline.');
  await confirm(page);
  await sees(page, 'Photo is missing.');
  await page
    .getByLabel('Take photo')
    .setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: Buffer.from('text') });
  await sees(page, 'That file is not a picture.');
  await page.getByLabel('Take photo').setInputFiles(PICTURE);
  await page.getByRole('img', { name: 'Photo' }).waitFor();
  await inspect(page, 'floor-form');
  await page.locator('input[type=date]').fill('2028-02-29');
  await page.getByRole('textbox', { name: 'Weight in kg' }).fill('1,25');
  await button(page, 'No').click();
  await page.getByRole('checkbox').check();
  await inspect(page, 'floor-form-end');
  await confirm(page);

  await heading(page, 'Count what came back');
  await inspect(page, 'floor-lines');
  await page.getByRole('textbox', { name: 'Quantity' }).first().fill('1');
  await confirm(page);

  await heading(page, 'List serial numbers');
  await page.getByRole('textbox').fill('S-1');
  await button(page, 'Add line').click();
  await page.getByRole('textbox').nth(1).fill('S-2');
  await inspect(page, 'floor-list');
  await confirm(page);

  await heading(page, 'Put it on the returns shelf');
  await inspect(page, 'floor-confirmation');
  await confirm(page);
  await sees(page, 'Done');
  expect(await run.result()).toEqual({
    code: 'RZ-2041',
    grade: 'broken',
    photo: expect.stringMatching(/^data:image\/jpeg;base64,/),
    receivedOn: '2028-02-29',
    weight: 1.25,
    sealed: false,
    truthful: true,
    counts: [{ quantity: '1' }, { quantity: '0.5' }],
    serials: ['S-1', 'S-2'],
  });
  await page.context().close();
});

test('a badge signs in on a registered device, in German, from a US scanner on a German keyboard', async () => {
  const { call } = system.admin;
  const { id } = (await call('mutation { createDevice(input: { name: "Handheld 7" }) { device { id } } }')).createDevice
    .device;
  const issued = await call(
    `mutation ($device: ID!, $user: ID!) {
      device: createDeviceToken(input: { deviceId: $device }) { token }
      badge: createBadge(input: { userId: $user }) { token }
    }`,
    { device: id, user: inspector.id },
  );
  const run = await offer('in-german');
  const page = await openFloor(undefined, { locale: 'de-DE' });
  const scanned = (text) => scan(page, text, { device: 'german' });
  await heading(page, 'Anmelden');
  await scanned(issued.badge.token);
  await sees(page, 'Ein Ausweis gilt nur an einem registrierten Gerät.');
  await scanned(issued.device.token);
  await sees(page, 'Handheld 7');
  await inspect(page, 'floor-sign-in');
  await scanned(issued.badge.token);

  await button(page, 'Retoure prüfen').click();
  await heading(page, 'Paket scannen');
  await scanned('RY-2041');
  await sees(page, 'RY-2041 ist ein anderes Paket.');
  await inspect(page, 'floor-german');
  await scanned('RZ-2041');
  await heading(page, 'What state is it in?');

  await button(page, 'Zurückgeben').click();
  await inspect(page, 'floor-hand-back');
  await button(page.getByRole('dialog'), 'Zurückgeben').click();
  await sees(page, 'Zurückgegeben');
  expect(await offered()).toEqual(['in-german']);
  await button(page, 'Einstellungen').click();
  await inspect(page, 'floor-settings');
  await button(page, 'English').click();
  await button(page, 'Sign out').click();
  await heading(page, 'Scan your badge');
  await run.terminate();
  await page.context().close();
});

test('the camera scans where the browser finds barcodes, and work that ends leaves the screen', async () => {
  const run = await offer('by-camera');
  const page = await openFloor(inspector.token);
  // Chromium on Linux has a camera to test with, but no barcode detector.
  await page.evaluate(() => {
    window.BarcodeDetector = class {
      detect = async (video) => (video.videoWidth > 0 ? [{ rawValue: 'RZ-2041' }] : []);
    };
  });
  await eventually(async () => (await offered()).join() === 'by-camera');
  await button(page, 'Take next').click();
  await button(page, 'Camera').click();
  await heading(page, 'What state is it in?');
  await button(page, 'Cannot tell').click();
  await heading(page, 'Record the damage');
  await run.cancel();
  await sees(page, 'This work has ended or gone to someone else');
  expect(page.faults).toEqual([]);
  await page.context().close();
});

test('a person starts work with a scan, or without one', async () => {
  const page = await openFloor((await system.admin.addUser(['reporter'], 'Reporter')).token);
  await button(page, 'Start other work').waitFor();
  await scan(page, 'RZ-7');
  await heading(page, 'What shall be done with this code?');
  await inspect(page, 'floor-start-work');
  await button(page, 'Report damage').click();
  await heading(page, 'About RZ-7');
  await confirm(page);
  await button(page, 'Start other work').click();
  await button(page, 'Report a loss').click();
  await heading(page, 'About nothing');
  expect(page.faults).toEqual([]);
  await page.context().close();
});

test('it can be installed', async () => {
  const page = await openFloor();
  await page.evaluate(() => navigator.serviceWorker.ready);
  const session = await page.context().newCDPSession(page);
  expect(await session.send('Page.getAppManifest')).toMatchObject({
    errors: [],
    url: `${system.url}/floor/manifest.webmanifest`,
  });
  const { installabilityErrors } = await session.send('Page.getInstallabilityErrors');
  // Every profile that a test opens is a private one.
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
  await page.context().close();
});

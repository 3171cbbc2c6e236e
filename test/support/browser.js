import { join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { expect } from 'vitest';

export const HOSTILE = '<img src=x onerror=alert(1)>';
export const PHONE = { viewport: { width: 360, height: 720 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };
export const DESKTOP = { viewport: { width: 1360, height: 860 } };

const WAIT_MS = 60_000;

/** Debian's Chromium. For test/external only. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
    args: ['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream'],
  });
}

/** A page in a profile of its own. `page.faults` gathers what no page may do. */
export async function openPage(browser, url, options) {
  const context = await browser.newContext({ locale: 'en-GB', timezoneId: 'UTC', ...options });
  context.setDefaultTimeout(WAIT_MS);
  const page = await context.newPage();
  const faults = (page.faults = []);
  page.on('pageerror', (error) => faults.push(`Uncaught: ${error.stack}`));
  page.on('dialog', (dialog) => faults.push(`A script opened a dialog: ${dialog.message()}`) && void dialog.dismiss());
  page.on('console', (line) => /Content Security Policy/.test(line.text()) && faults.push(line.text()));
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) faults.push(`Loaded from elsewhere: ${request.url()}`);
  });
  await page.goto(url);
  return page;
}

/**
 * Holds the page, as it stands and in both themes, to what every page must meet: no fault, no serious axe finding, no
 * user's text turned into an element, nothing wider than the screen. With WAYBILL_SCREENSHOTS set to a folder, it also
 * saves pictures there.
 */
export async function inspect(page, name) {
  await page.locator('.skeleton').first().waitFor({ state: 'detached' });
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    const violations = await page.evaluate(async (onlyColours) => {
      for (const animation of document.getAnimations()) animation.cancel();
      const options = {
        resultTypes: ['violations'],
        preload: false,
        ...(onlyColours && { runOnly: ['color-contrast'] }),
      };
      return (await window.axe.run(options)).violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
    }, colorScheme === 'dark');
    expect.soft(violations, `${name}, ${colorScheme}`).toEqual([]);
    const folder = process.env.WAYBILL_SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `${name}-${colorScheme}.png`), caret: 'initial' });
  }
  expect(await page.locator('img[src="x"]').count(), name).toBe(0);
  const overflowPx = await page.evaluate(
    () => document.documentElement.scrollWidth - document.documentElement.clientWidth,
  );
  expect.soft(overflowPx, name).toBe(0);
  expect(page.faults, name).toEqual([]);
}

export function button(within, name) {
  return within.getByRole('button', { name, exact: typeof name === 'string' });
}

/** Waits until the text is to be seen. */
export function sees(within, text) {
  return within.getByText(text).filter({ visible: true }).first().waitFor();
}

/** Opens an action's dialog, fills fields by their labels, and presses its last button. */
export async function submitDialog(page, opener, fields = {}) {
  await (typeof opener === 'string' ? button(page, opener) : opener).click();
  const dialog = page.getByRole('dialog');
  for (const [label, value] of Object.entries(fields)) await dialog.getByLabel(label).first().fill(value);
  await dialog.getByRole('button').last().click();
  return dialog;
}

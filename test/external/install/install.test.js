// Installs the package as users do, with the real npm and its registry, into folders outside the repository.
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { TestWorkflowEnvironment } from '@temporalio/testing';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { FloorWorker } from '../../flows/floor.js';
import { eventually, scratchFolder } from '../../support/processes.js';
import { startWaybill } from '../../support/waybill-process.js';
import { readJson, userShell } from './npm.js';

/** Long enough to compile SQLite twice, should the registry have a newer one than the lock file. */
const INSTALL = { timeout: 900_000 };

const root = fileURLToPath(new URL('../../..', import.meta.url));
const manifest = readJson(root, 'package.json');
const entries = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => `waybill${path.slice(1)}`);
const scratch = scratchFolder();
const { start, run, shareSqliteOf } = userShell(scratch.path);
afterAll(() => scratch.remove(), INSTALL.timeout);

async function tarball() {
  const file = join(scratch.path, `waybill-${manifest.version}.tgz`);
  if (!existsSync(file)) await run(root, 'npm', 'pack', '--pack-destination', scratch.path);
  return `file:${file}`;
}

/** A repository of the files as they are now, committed or not. */
async function gitUrl() {
  const repository = join(scratch.path, 'repository');
  const listed = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of listed.split('\0').filter((path) => path && existsSync(join(root, path)))) {
    cpSync(join(root, file), join(repository, file));
  }
  const settings = ['user.name=test', 'user.email=test@example.com', 'commit.gpgsign=false'].flatMap((s) => ['-c', s]);
  await run(repository, 'git', 'init');
  await run(repository, 'git', 'add', '.');
  await run(repository, 'git', ...settings, 'commit', '--quiet', '--message', 'Everything');
  return `git+${pathToFileURL(repository).href}`;
}

async function page(url) {
  const response = await fetch(url);
  expect(response.status, url).toBe(200);
  return await response.text();
}

describe.each([
  { name: 'a tarball', source: tarball },
  { name: 'a git URL', source: gitUrl },
  { name: 'a tarball, globally', source: tarball, isGlobal: true },
])('installed from $name', ({ name, source, isGlobal }) => {
  const folder = join(scratch.path, name.replaceAll(/\W+/g, '-'));
  // Not inside the first, whose packages would make up for any that the project lacks.
  const project = `${folder} project`;
  const bin = (command) => join(folder, isGlobal ? 'bin' : 'node_modules/.bin', command);
  const installed = join(folder, isGlobal ? 'lib' : '', 'node_modules/waybill');
  let given, system;
  afterAll(() => system?.close());

  test('it installs, with its commands and no sources', INSTALL, async () => {
    mkdirSync(folder);
    await shareSqliteOf(root);
    given = await source();
    await run(folder, 'npm', 'install', '--prefix', folder, ...(isGlobal ? ['--global'] : []), given);
    await shareSqliteOf(isGlobal ? installed : folder);
    expect(await run(folder, bin('waybill'), '--version')).toBe(`${manifest.version}\n`);
    expect(readdirSync(installed)).not.toContain('src');
  });

  test('the demo serves its pages, and an order is picked', async () => {
    system = await startWaybill({ script: bin('waybill'), args: ['--demo'] });
    for (const app of ['floor', 'console']) {
      const assets = (await page(`${system.url}/${app}/`)).match(/\/\w+\/assets\/[^"]+/g);
      expect(assets).toContainEqual(expect.stringMatching(/\.js$/));
      for (const asset of assets) await page(system.url + asset);
    }
    const query = '{ orders(where: { reference: { eq: "SO-1001" } }) { nodes { id status } } }';
    const order = async () => (await system.admin.call(query)).orders.nodes[0];
    const picker = await FloorWorker.claim(system.admin, `Picking_OrderCreate_${(await order()).id}`);
    while (!picker.finished) {
      const { nextActivityName: step, properties } = picker.step;
      const { quantity, sku, location } = properties;
      const answer = step === 'ConfirmQuantity' ? { quantity } : { code: step === 'ScanItem' ? sku : location };
      await picker.answer(step, {}, answer);
    }
    await eventually(async () => (await order()).status === 'PICKED');
  });

  test('a load scenario runs on workers that are forked from the package', async () => {
    const settings = [`WAYBILL_URL=${system.url}`, `WAYBILL_TOKEN=${system.admin.token}`];
    expect(await run(folder, 'env', ...settings, bin('waybill'), 'load', 'steady', '--count', '1')).toMatch(
      /completed/i,
    );
  });

  test('the test server skips time', async () => {
    const executable = { type: 'existing-path', path: bin('waybill-test-server') };
    const environment = await TestWorkflowEnvironment.createTimeSkipping({ server: { executable } });
    onTestFinished(() => environment.teardown());
    await environment.sleep('30 days');
    expect(await environment.currentTimeMs()).toBeGreaterThan(Date.now() + 29 * 24 * 3_600_000);
  });

  test('a new project installs this same Waybill, type-checks and passes its tests', INSTALL, async () => {
    await run(folder, bin('waybill'), 'init', project);
    // A version number would fetch whatever the registry has under this name.
    expect(readJson(project, 'package.json').dependencies.waybill).toBe(isGlobal ? `file:${installed}` : given);
    await run(project, 'npm', 'install');
    await run(project, 'npm', 'run', 'typecheck');
    expect(await run(project, 'npm', 'test')).toMatch(/\bpass 2\b/);
  });

  test("the project's worker asks a person about a new order", async () => {
    const settings = { URL: system.url, TOKEN: system.admin.token, TEMPORAL_ADDRESS: system.address };
    const lines = Object.entries(settings).map(([key, value]) => `WAYBILL_${key}=${value}\n`);
    writeFileSync(join(project, '.env'), lines.join(''));
    const worker = start(project, 'npm', 'start');
    const says = (text) => eventually(() => (expect(worker.output()).toContain(text), true));
    await says('Serving the task queue');
    const { createOrder } = await system.admin.call(
      'mutation { createOrder(input: { reference: "A-1", lines: [{ sku: "MUG-BLUE", quantity: "1" }] }) { order { id } } }',
    );
    const approver = await FloorWorker.claim(system.admin, `Approval_OrderCreate_${createOrder.order.id}`);
    await approver.answer('ApproveOrder', { reference: 'A-1' }, { approved: true });
    await says('Order A-1: approved');
  });

  test('every export loads and has types that need no development dependency', async () => {
    const text = entries.map((entry, index) => `export * as entry${index} from '${entry}';\n`).join('');
    for (const file of ['src/exports.ts', 'exports.js']) writeFileSync(join(project, file), text);
    await run(project, process.execPath, 'exports.js');
    cpSync(new URL('inferred-types.ts', import.meta.url), join(project, 'src/inferred-types.ts'));
    const strictest = '--skipLibCheck false --declaration --noEmit false --outDir .types'.split(' ');
    await run(project, 'npm', 'run', 'typecheck', '--', ...strictest);
  });
});

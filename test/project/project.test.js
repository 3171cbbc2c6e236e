import { appendFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { Scaler } from '../../src/cli/project/scaling.js';
import { eventually, freePort, scratchFolder, startProcess, WAYBILL } from '../support/processes.js';
import { cleanEnvironment, startWaybill } from '../support/waybill-process.js';

const folder = scratchFolder();
let system;
beforeAll(async () => void (system = await startWaybill({ args: ['--no-worker'] })));
afterAll(async () => {
  await system?.close();
  folder.remove();
});

function node(args, cwd = folder.path) {
  const started = startProcess(process.execPath, args, { cwd, env: cleanEnvironment() });
  onTestFinished(() => started.kill());
  return { ...started, says: (text, times = 1) => eventually(() => started.output().split(text).length > times) };
}

async function outcome(args, cwd) {
  const started = node(args, cwd);
  return { code: await started.exited, output: started.output() };
}

/** Writes a project, and makes the links that `npm install` makes for its `file:` dependencies. */
async function init(name) {
  expect(await outcome([WAYBILL, 'init', name])).toMatchObject({ code: 0 });
  const project = join(folder.path, name);
  const { dependencies } = JSON.parse(readFileSync(join(project, 'package.json'), 'utf8'));
  const tsx = fileURLToPath(new URL('../../node_modules/tsx', import.meta.url));
  for (const [dependency, source] of Object.entries({ ...dependencies, tsx })) {
    const link = join(project, 'node_modules', dependency);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(source.replace('file:', ''), link);
  }
  const settings = { URL: system.url, TOKEN: system.admin.token, TEMPORAL_ADDRESS: system.address };
  writeFileSync(
    join(project, '.env'),
    Object.entries(settings)
      .map(([key, value]) => `WAYBILL_${key}=${value}\r\n`)
      .join(''),
  );
  return project;
}

async function rest(method, path, body) {
  const headers = { authorization: `Bearer ${system.admin.token}` };
  return await (await fetch(`${system.url}/rest${path}`, { method, headers, body })).json();
}

it('writes a project whose own tests pass', async () => {
  const project = await init('Tested Café');
  expect(JSON.parse(readFileSync(join(project, 'package.json'), 'utf8')).name).toBe('tested-cafe');
  expect(readFileSync(join(project, '.gitignore'), 'utf8')).toContain('.env');
  const result = await outcome(
    ['--import', 'tsx', '--test', '--test-reporter', 'tap', 'test/workflows.test.ts'],
    project,
  );
  expect(result).toEqual({ code: 0, output: expect.stringContaining('# pass 2') });
});

it('runs the project, reloads it on a change, and outlives a broken edit', { timeout: 240_000 }, async () => {
  const project = await init('watched');
  const worker = node([WAYBILL, 'worker', '--watch'], project);
  await worker.says('Serving the task queue watched: Approval_OrderCreate.');
  const { workflowId } = await rest('POST', '/workflow/Approval_OrderCreate', '{"entityId":"A-1"}');

  const workflows = join(project, 'src/workflows.ts');
  const original = readFileSync(workflows, 'utf8');
  appendFileSync(workflows, 'export function (');
  await worker.says('Cannot bundle');
  await eventually(() =>
    system.admin.call('mutation ($id: ID!) { claimWork(workflowId: $id) { __typename } }', { id: workflowId }),
  );
  const { stepId } = (await rest('GET', `/query/nextActivityProperties/${workflowId}`)).result;

  const functions =
    "import { durable } from 'waybill/durable';\nexport const d = durable('double', async (n: number) => 2 * n);";
  writeFileSync(join(project, 'src/functions.ts'), functions);
  writeFileSync(workflows, original);
  await worker.says('Approval_OrderCreate, double.');
  const answer = 'mutation ($input: UserDataInput!) { userDataInput(input: $input) { accepted } }';
  await system.admin.call(answer, { input: { workflowId, stepId, data: { approved: true } } });
  await worker.says('Order A-1: approved');
  expect((await rest('GET', `/result/${(await rest('POST', '/workflow/double', '21')).workflowId}`)).result).toBe(42);
  expect(await worker.kill('SIGINT')).toBe(0);
});

it('adds processes for a backlog, replaces one that dies, and gives them up again', async () => {
  const project = join(folder.path, 'scaled');
  mkdirSync(project);
  const activity = `import { existsSync } from 'node:fs';
    export async function hold() {
      while (!existsSync('go')) await new Promise((resolve) => setTimeout(resolve, 50));
      return process.pid;
    }`;
  writeFileSync(join(project, 'activities.mjs'), activity);
  const flags = '--no-register --scale 1:2 --max-activities 1 --scale-down-after-ms 1000'.split(' ');
  const worker = node([WAYBILL, 'worker', project, '--temporal-address', system.address, ...flags]);
  const connection = await Connection.connect({ address: system.address });
  onTestFinished(() => connection.close());
  const hold = (id) =>
    new Client({ connection }).activity.execute('hold', { id, taskQueue: 'scaled', startToCloseTimeout: '2 minutes' });

  const held = ['a', 'b', 'c'].map(hold);
  await worker.says('Processes: 2.');
  await eventually(async () => {
    const described = await Promise.all(
      ['a', 'b', 'c'].map((activityId) =>
        connection.workflowService.describeActivityExecution({ namespace: 'default', activityId }),
      ),
    );
    return described.filter(({ info }) => info.lastStartedTime).length === 2;
  });
  writeFileSync(join(project, 'go'), '');
  const pids = [...new Set(await Promise.all(held))];
  expect(pids).toHaveLength(2);
  await worker.says('Processes: 1.');

  const isAlive = (pid) => {
    try {
      return process.kill(pid, 0);
    } catch {
      return false;
    }
  };
  await eventually(() => pids.filter(isAlive).length === 1);
  process.kill(pids.find(isAlive), 'SIGKILL');
  await worker.says('A worker process ended with SIGKILL.');
  expect(pids).not.toContain(await hold('d'));
});

it('polls as a version of a deployment, and serves metrics', async () => {
  const project = join(folder.path, 'versioned');
  mkdirSync(project);
  writeFileSync(join(project, 'activities.mjs'), 'export async function nothing() {}');
  const port = await freePort();
  const flags = `--no-register --deployment shop --build-id v2 --metrics-port ${port}`.split(' ');
  node([WAYBILL, 'worker', project, '--temporal-address', system.address, ...flags]);
  const connection = await Connection.connect({ address: system.address });
  onTestFinished(() => connection.close());
  const request = { namespace: 'default', deploymentVersion: { deploymentName: 'shop', buildId: 'v2' } };
  await eventually(() => connection.workflowService.describeWorkerDeploymentVersion(request), { everyMs: 250 });
  expect(await (await fetch(`http://127.0.0.1:${port}/metrics`)).text()).toContain('worker_task_slots_available');
});

it('doubles while tasks wait, and shrinks by one for each calm period', () => {
  const scaler = new Scaler({ min: 2, max: 6 }, 3000);
  let size = 2;
  const waitsMs = [0, 1000, 1000, 999, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  const sizes = waitsMs.map((waitMs, second) => (size = scaler.next(size, waitMs, second * 1000)));
  expect(sizes).toEqual([2, 4, 6, 6, 6, 6, 5, 5, 5, 4, 4, 4, 3, 3, 3, 2, 2, 2, 2]);
});

it('fails with one line that names the cause, and changes nothing', async () => {
  const used = join(folder.path, 'used');
  mkdirSync(used);
  writeFileSync(join(used, 'activities.js'), 'throw new Error("No database.");');
  for (const [args, message] of [
    [['init', 'used'], /already holds activities.js/],
    [['worker', 'missing'], /has no src\/workflows.ts/],
    [['worker', 'used'], /Set WAYBILL_TOKEN/],
    [['worker', 'used', '--scale', '3:2'], /MIN:MAX/],
    [
      ['worker', 'used', '--no-register', '--temporal-address', system.address],
      /Cannot load .*activities.js: No database/,
    ],
  ]) {
    const { code, output } = await outcome([WAYBILL, ...args]);
    expect({ code, lines: output.trimEnd().split('\n') }).toEqual({ code: 1, lines: [expect.stringMatching(message)] });
  }
  expect(readdirSync(used)).toEqual(['activities.js']);
});

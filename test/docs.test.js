import { execFile, spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSchema, parse, validate } from 'graphql';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { eventually, freePort, startProcess, WAYBILL } from './support/processes.js';
import { cleanEnvironment, startWaybill } from './support/waybill-process.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const names = ['README.md', ...readdirSync(join(root, 'docs'), { recursive: true }).map((name) => `docs/${name}`)];
const pages = names
  .filter((name) => name.endsWith('.md'))
  .map((name) => [name, readFileSync(join(root, name), 'utf8')]);

test('every link between pages leads to a file, and the README reaches every page', () => {
  const targets = (name, text) =>
    [...text.replaceAll(/```[^]*?```|`.*?`/g, '').matchAll(/(?:\]\(|src=")(?!https?:|#)([^)"#]+)/g)].map(([, to]) =>
      join(dirname(name), to),
    );
  expect(pages.flatMap(([name, text]) => targets(name, text)).filter((to) => !existsSync(join(root, to)))).toEqual([]);
  const listed = targets(...pages[0]);
  expect(
    pages
      .slice(1)
      .map(([name]) => name)
      .filter((name) => !listed.includes(name)),
  ).toEqual([]);
});

test('every link to a section leads to a heading', () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const sections = pages.flatMap(([name, text]) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) => `${join(name)}#${anchor(heading)}`),
  );
  const links = pages.flatMap(([name, text]) =>
    [...text.matchAll(/\]\(([\w./-]*)#([^)]+)\)/g)].map(
      ([, page, section]) => `${page ? join(dirname(name), page) : join(name)}#${section}`,
    ),
  );
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter((link) => !sections.includes(link))).toEqual([]);
});

test('every GraphQL sample fits the schema', () => {
  const schema = buildSchema(readFileSync(join(root, 'schema.graphql'), 'utf8'));
  const samples = pages.flatMap(([name, text]) =>
    [...text.matchAll(/^ *```graphql\n([^]*?)^ *```/gm)].map(([, code]) => [name, parse(code)]),
  );
  const faultsOf = ([name, document]) => validate(schema, document).map(({ message }) => `${name}: ${message}`);
  expect(samples.length).toBeGreaterThan(0);
  expect(samples.flatMap(faultsOf)).toEqual([]);
});

test('every TypeScript sample passes the type checker', async () => {
  // Inside the package, where `waybill/...` resolves to its own exports.
  mkdirSync(join(root, '.scratch'), { recursive: true });
  const folder = mkdtempSync(join(root, '.scratch', 'samples-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const samples = pages.flatMap(([name, text]) =>
    [...text.matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code], at) => [
      `${name.replace(/\W/g, '-')}-${at + 1}.ts`,
      code,
    ]),
  );
  for (const [file, code] of samples) writeFileSync(join(folder, file), `${code}\nexport {};\n`);
  const compilerOptions = {
    target: 'es2023',
    module: 'nodenext',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const report = await new Promise((resolve) =>
    execFile(process.execPath, [tsc, '--project', folder], (error, output) =>
      resolve(error ? output || error.message : ''),
    ),
  );
  expect(samples.length).toBeGreaterThan(0);
  expect(report).toBe('');
});

test('every file of the repository that a page names exists', () => {
  const named = pages
    .filter(([name]) => /contributing|README/.test(name))
    .flatMap(([, text]) => [...text.matchAll(/`((?:src|web|test)\/[\w./-]+)`/g)].map(([, path]) => path));
  expect(named).toContain('src/warehouse/subjects.ts');
  expect(named.filter((path) => !path.endsWith('/N') && !existsSync(join(root, path)))).toEqual([]);
});

/** The code blocks of a text that are not inside a list. */
const blocksOf = (text) =>
  [...text.matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(([, language, code]) => ({ language, code }));
const textOf = (page) => pages.find(([name]) => name === `docs/${page}.md`)[1];
const openingOf = (page) => textOf(page).split(/^## /m)[0];
const manual = pages.slice(1).map(([name]) => name.slice('docs/'.length, -'.md'.length));

test.each(manual)('%s opens with what it is for and an example', (page) => {
  expect(openingOf(page)).toMatch(/^# .+\n\n[A-Z`][^]{40,}?\n\n```(sh|ts|graphql)\n/);
});

/** The opening examples that are not run here, and why. */
const NOT_RUN = {
  'getting-started/installing': 'It installs packages. test/external/install does the same.',
  'getting-started/projects': 'It installs packages. test/external/install does the same.',
  'operating/scaling-out': 'It needs three servers. The distributed project does the same.',
  'operating/deploying': 'It needs Docker.',
  'operating/load': 'It forks workers, which takes long. test/load does the same.',
  'operating/running': 'It starts a whole system, as the first order already does.',
  'reference/performance': 'It takes minutes.',
  'contributing/guide': 'It runs tests.',
  'contributing/checks': 'It runs tests.',
  'contributing/stored-formats': 'It runs tests.',
};

describe('the opening example runs', () => {
  const hasTemporal = spawnSync('temporal', ['--version']).status === 0;
  let demo, folder, env;

  beforeAll(async () => {
    demo = await startWaybill({ args: ['--demo', '--webhook-allow', 'http://127.0.0.1:9000/hooks'] });
    // Inside the package, where `waybill/...` resolves to its own exports.
    mkdirSync(join(root, '.scratch'), { recursive: true });
    folder = mkdtempSync(join(root, '.scratch', 'openings-'));
    env = {
      ...cleanEnvironment(),
      WAYBILL_URL: demo.url,
      WAYBILL_TOKEN: demo.admin.token,
      WAYBILL_TEMPORAL_ADDRESS: demo.address,
      TEMPORAL_ADDRESS: demo.address,
    };
    await eventually(async () => (await demo.admin.call('{ stockCounts { totalCount } }')).stockCounts.totalCount);
  });

  afterAll(async () => {
    await demo?.close();
    if (folder) rmSync(folder, { recursive: true, force: true });
  });

  /** Starts a shell script in a new folder, which has the given files and the clone's examples. */
  function start(script, { files = {}, variables } = {}) {
    const cwd = mkdtempSync(join(folder, 'page-'));
    symlinkSync(join(root, 'examples'), join(cwd, 'examples'));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const commands = `waybill() { "${process.execPath}" "${WAYBILL}" "$@"; }\nnpx() { "$@"; }\n`;
    const shell = startProcess('bash', ['-eo', 'pipefail', '-c', commands + script], {
      cwd,
      env: { ...env, ...variables },
    });
    onTestFinished(() => shell.kill());
    return shell;
  }

  async function run(script, options) {
    const shell = start(script, options);
    expect({ code: await shell.exited, output: shell.output() }).toMatchObject({ code: 0 });
    return shell.output();
  }

  /** Starts a server on ports of its own, and waits until it prints its address. */
  async function serve(script, portFlags) {
    const [port, grpcPort] = [await freePort(), await freePort()];
    const command = `${script.trimEnd()} ${portFlags(port, grpcPort)}`;
    const server = start(command, { variables: { WAYBILL_TEMPORAL_ADDRESS: '' } });
    await expect.poll(server.output, { timeout: 60_000 }).toContain(`127.0.0.1:${port}`);
  }

  async function startWorker(script, workflows, name) {
    const worker = start(script, { files: { 'workflows.ts': workflows }, variables: { WAYBILL_TASK_QUEUE: name } });
    const registered = async () =>
      (await demo.admin.call('{ registrations { taskQueue } }')).registrations.some((one) => one.taskQueue === name);
    await eventually(registered).catch((cause) => Promise.reject(new Error(worker.output(), { cause })));
  }

  /** Claims a workflow's work, and gives the answers in turn. Returns the last result. */
  async function play(caller, workflowId, answers) {
    const offered = async () => (await caller.call('{ availableWork { workflowId } }')).availableWork;
    await eventually(async () => (await offered()).some((work) => work.workflowId === workflowId));
    const claim = 'mutation ($workflowId: ID) { claimWork(workflowId: $workflowId) { step { stepId } } }';
    const answer = `mutation ($input: UserDataInput!) {
      userDataInput(input: $input) { accepted finished next { stepId } }
    }`;
    let result = { next: (await caller.call(claim, { workflowId })).claimWork.step };
    for (const data of answers) {
      result = (await caller.call(answer, { input: { workflowId, stepId: result.next.stepId, data } })).userDataInput;
    }
    return result;
  }

  const startFlags = (port, grpcPort) => `--port ${port} --grpc-port ${grpcPort}`;
  const IDLE_WORKFLOW = 'export async function idle(): Promise<void> {}';

  const BY_LANGUAGE = {
    graphql: (code) => demo.admin.call(code),
    sh: (code) => run(code),
    ts: (code) => run('node --import tsx example.mts', { files: { 'example.mts': code } }),
  };

  /** Pages whose example is a server, a worker or a workflow, and so does not simply run to its end. */
  const BY_PAGE = {
    async 'getting-started/first-order'() {
      const [launch, create, look] = blocksOf(textOf('getting-started/first-order')).map(({ code }) => code);
      await serve(launch, startFlags);
      const [{ workflowId }] = (await demo.admin.call(create)).createOrder.workflows;
      const answers = [{ code: 'A-01-01' }, { code: 'MUG-BLUE' }, { quantity: '2' }, { code: 'STAGING' }];
      expect(await play(demo.admin, workflowId, answers)).toMatchObject({ accepted: true, finished: true });
      await expect.poll(async () => (await demo.admin.call(look)).orders.nodes).toMatchObject([{ status: 'PICKED' }]);
    },
    'operating/engine-access': (code) => serve(code, (port) => `--port ${port}`),
    'workflows/workers': (code) => startWorker(code, IDLE_WORKFLOW, 'workers'),
    async 'workflows/versioning'(code, routing) {
      await startWorker(code, IDLE_WORKFLOW, 'versioning');
      await run('until temporal worker deployment describe --name floor; do sleep 0.2; done');
      await run(routing);
    },
    async 'workflows/people-steps'(code) {
      await startWorker('waybill worker', code, 'people-steps');
      const { publishEvent } = await demo.admin.call(blocksOf(openingOf('workflows/events'))[0].code);
      const packer = await demo.admin.addUser(['packer']);
      const result = await play(packer, publishEvent.workflows[0].workflowId, [{ code: 'P-17' }, { grams: 840 }]);
      expect(result).toMatchObject({ accepted: true, finished: true });
    },
    async 'workflows/patterns'(code, calls) {
      await startWorker('waybill worker', code, 'patterns');
      expect(await run(calls)).toMatch(/\{"result":250\}$/);
    },
  };

  for (const page of manual.filter((name) => !(name in NOT_RUN))) {
    const blocks = blocksOf(openingOf(page));
    const needsTemporal = blocks.some(({ code }) => /^temporal /m.test(code));
    test.skipIf(needsTemporal && !hasTemporal)(`on ${page}`, async () => {
      const runExample = BY_PAGE[page] ?? BY_LANGUAGE[blocks[0].language];
      await runExample(...blocks.map(({ code }) => code));
    });
  }
});

// The files of deploy/, against the product: both commands run as the manifests say, and a real Prometheus scrapes them.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { parse, parseAllDocuments, stringify } from 'yaml';
import { FloorWorker } from '../flows/floor.js';
import { ADMIN_TOKEN, apiCaller } from '../support/api-caller.js';
import { eventually, freePort, scratchFolder, startProcess, WAYBILL } from '../support/processes.js';
import { cleanEnvironment } from '../support/waybill-process.js';
import { publish } from '../system/support/calls.js';
import { PROJECT } from '../system/support/observed.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const read = (path) => readFileSync(join(root, path), 'utf8');
const run = (command, ...args) => execFileSync(command, args, { cwd: root, encoding: 'utf8', env: cleanEnvironment() });

const manifests = parseAllDocuments(run('kustomize', 'build', 'deploy/kubernetes')).map((each) => each.toJSON());
const manifest = (kind, name) => manifests.find((each) => each.kind === kind && each.metadata.name.startsWith(name));
const deployments = manifests.filter(({ kind }) => kind === 'Deployment');
const scaler = manifest('ScaledObject', '').spec;
const [apiPod, workerPod] = ['start', 'worker'].map(
  (command) => deployments.find(({ spec }) => spec.template.spec.containers[0].args[0] === command).spec.template,
);

function variablesOf({
  spec: {
    containers: [{ envFrom, env }],
  },
}) {
  const shared = envFrom.map(({ configMapRef }) => manifest('ConfigMap', configMapRef.name).data);
  return Object.assign({}, ...shared, ...env.map(({ name, value }) => ({ [name]: value })));
}

const folder = scratchFolder();
const started = [];
let api, worker, admin, prometheusUrl;

/** Runs a pod's command with its variables. Only its addresses, files and secrets are this machine's. */
async function startPod(pod, local, cwd) {
  const [container] = pod.spec.containers;
  const variables = variablesOf(pod);
  const ports = {};
  for (const { name, containerPort } of container.ports) {
    const [variable] = Object.entries(variables).find(([, value]) => value === String(containerPort));
    variables[variable] = ports[name] = String(await freePort());
  }
  const env = {
    ...cleanEnvironment(),
    ...variables,
    WAYBILL_HOST: '127.0.0.1',
    WAYBILL_METRICS_HOST: '127.0.0.1',
    ...local,
  };
  const child = startProcess(process.execPath, [WAYBILL, ...container.args], { env, cwd });
  started.push(child);
  for (const { httpGet } of [container.startupProbe, container.livenessProbe, container.readinessProbe]) {
    const isUp = async () => (await fetch(`http://127.0.0.1:${ports[httpGet.port]}${httpGet.path}`)).ok;
    await eventually(isUp, { timeoutMs: 100_000 }).catch(() => expect.fail(child.output()));
  }
  const scraped = container.ports.find(
    ({ containerPort }) => String(containerPort) === pod.metadata.annotations['prometheus.io/port'],
  );
  return { ...child, ports, target: `127.0.0.1:${ports[scraped.name]}` };
}

async function startPrometheus(targetByJob) {
  const config = parse(read('deploy/prometheus/prometheus.yaml'));
  Object.assign(config.global, { scrape_interval: '1s', evaluation_interval: '1s' });
  for (const job of config.scrape_configs) job.static_configs = [{ targets: [targetByJob[job.job_name]] }];
  for (const file of config.rule_files) copyFileSync(join(root, 'deploy/prometheus', file), join(folder.path, file));
  writeFileSync(join(folder.path, 'prometheus.yaml'), stringify(config));
  const address = `127.0.0.1:${await freePort()}`;
  const flags = ['--config.file=prometheus.yaml', '--storage.tsdb.path=tsdb', `--web.listen-address=${address}`];
  started.push(startProcess('prometheus', flags, { cwd: folder.path }));
  return `http://${address}`;
}

beforeAll(async () => {
  const grpcPort = String(await freePort());
  const embedded = {
    WAYBILL_TEMPORAL_ADDRESS: '',
    WAYBILL_DATABASE_URL: '',
    WAYBILL_NATS_URL: '',
    WAYBILL_GRPC_PORT: grpcPort,
  };
  api = await startPod(apiPod, {
    ...embedded,
    WAYBILL_DATA: join(folder.path, 'data'),
    WAYBILL_ADMIN_TOKEN: ADMIN_TOKEN,
  });
  admin = apiCaller(`http://127.0.0.1:${api.ports.http}`, ADMIN_TOKEN);
  const access = {
    WAYBILL_URL: admin.url,
    WAYBILL_TOKEN: ADMIN_TOKEN,
    WAYBILL_TEMPORAL_ADDRESS: `127.0.0.1:${grpcPort}`,
  };
  worker = await startPod(workerPod, access, PROJECT);
  prometheusUrl = await startPrometheus({ waybill: api.target, 'waybill-worker': worker.target });
}, 240_000);

afterAll(async () => {
  await Promise.all(started.map((child) => child.kill()));
  folder.remove();
});

/** The finite numbers that a query gives. */
async function numbersOf(query) {
  const reply = await (await fetch(`${prometheusUrl}/api/v1/query?${new URLSearchParams({ query })}`)).json();
  expect(reply, query).toMatchObject({ status: 'success' });
  return reply.data.result.map(({ value }) => Number(value[1])).filter(Number.isFinite);
}

test('the manifests fit the schemas of Kubernetes and KEDA', async () => {
  const moduleOf = ({ apiVersion, kind }) =>
    `${apiVersion.startsWith('keda') ? '@kubernetes-models/keda' : 'kubernetes-models'}/${apiVersion}/${kind}`;
  for (const each of manifests) new (await import(moduleOf(each)))[each.kind](each).validate();

  // Those checks pass over a misspelt field. The types that were made from the same schemas do not.
  mkdirSync(join(root, '.scratch'), { recursive: true });
  const typed = mkdtempSync(join(root, '.scratch', 'manifests-'));
  onTestFinished(() => rmSync(typed, { recursive: true }));
  const lines = manifests.map(
    (each, at) => `export const m${at}: import('${moduleOf(each)}').I${each.kind} = ${JSON.stringify(each)};`,
  );
  writeFileSync(join(typed, 'manifests.ts'), lines.join('\n'));
  const compilerOptions = { module: 'nodenext', strict: true, skipLibCheck: true, noEmit: true, types: [] };
  writeFileSync(join(typed, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const tsc = spawnSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-p', typed], {
    encoding: 'utf8',
  });
  expect(tsc).toMatchObject({ stdout: '', status: 0 });
});

test('the manifests and the compose file set only variables that the commands have, and refer to one another', () => {
  const { services } = parse(read('compose.yaml'), { merge: true });
  const ofCompose = Object.keys(services['waybill-1'].environment).filter((name) => name.startsWith('WAYBILL_'));
  for (const [command, names] of [
    ['start', [...Object.keys(variablesOf(apiPod)), ...ofCompose]],
    ['worker', Object.keys(variablesOf(workerPod))],
  ]) {
    const known = run(process.execPath, WAYBILL, command, '--help').match(/WAYBILL_\w+/g);
    expect(known).toEqual(expect.arrayContaining(names));
  }
  const [{ targets }] = parse(read('deploy/prometheus/prometheus.yaml')).scrape_configs[0].static_configs;
  expect(targets).toEqual(
    ['waybill-1', 'waybill-2'].map((name) => `${name}:${services[name].environment.WAYBILL_METRICS_PORT}`),
  );
  for (const volume of services.grafana.volumes) expect(read(volume.split(':')[0])).not.toBe('');

  const { metadata, spec } = manifest('Service', '');
  expect(spec.selector).toEqual(apiPod.metadata.labels);
  expect(variablesOf(workerPod).WAYBILL_URL).toBe(`http://${metadata.name}:${spec.ports[0].port}`);
  expect(manifest('Deployment', scaler.scaleTargetRef.name).spec.template).toBe(workerPod);
  for (const pod of [apiPod, workerPod]) expect(pod.spec.enableServiceLinks).toBe(false);
});

test('under traffic, every query of the dashboard and the alert rules gives numbers', async () => {
  const { panels, templating } = JSON.parse(read('deploy/grafana/dashboard.json'));
  const ofPanels = panels
    .flatMap(({ targets = [] }) => targets)
    .map(({ expr }) => expr.replaceAll('$__rate_interval', '1m').replaceAll(/\$(namespace|task_queue)/g, '.*'));
  const ofVariables = templating.list
    .filter(({ type }) => type === 'query')
    .map(({ query }) => query.replace(/^label_values\((\w+), (\w+)\)$/, '$1{$2!=""}'));
  // A healthy system has nothing beyond a rule's threshold, so the threshold is taken off.
  const [{ rules }] = parse(read('deploy/prometheus/alerts.yaml')).groups;
  const ofRules = rules.map(({ expr }) => expr.replace(/\s+(>|==) [\d.]+$/, ''));
  let silent = [...ofPanels, ...ofVariables, ...ofRules];
  expect(silent.length).toBeGreaterThan(40);

  await publish(admin, 'Hit', 'bug');
  await publish(admin, 'Sold', 'unclaimed', { needsApproval: true });
  let round = 0;
  async function trafficLeavesNoneSilent() {
    const id = String(round++);
    await publish(admin, 'Sold', `declined-${id}`, { isDeclined: true, isFinal: round % 2 === 1 });
    await publish(admin, 'Sold', id, { needsApproval: true });
    await (await FloorWorker.claim(admin, `Sale_Sold_${id}`)).answer('Approve', {}, { approved: true });
    const counts = await Promise.all(silent.map(async (query) => (await numbersOf(query)).length));
    silent = silent.filter((_, at) => counts[at] === 0);
    return silent.length === 0;
  }
  await eventually(trafficLeavesNoneSilent, { everyMs: 500, timeoutMs: 80_000 }).catch((cause) => {
    throw new Error(`No numbers from:\n${silent.join('\n')}`, { cause });
  });
  await eventually(
    async () => (await numbersOf('ALERTS{alertname="WaybillCompensationFailed", alertstate="firing"}')).length,
  );
});

test("the autoscaler's queries ask for more pods under a backlog, and a worker that is stopped finishes its activities", async () => {
  const until = join(folder.path, 'go');
  const slots = Number(variablesOf(workerPod).WAYBILL_MAX_ACTIVITIES);
  const wishes = () =>
    Promise.all(
      scaler.triggers.map(async ({ metadata }) => Math.ceil((await numbersOf(metadata.query))[0] / metadata.threshold)),
    );
  await eventually(async () => (await wishes()).every((pods) => pods <= 1));
  await publish(admin, 'Held', 'many', { until, count: slots + 70 });
  await eventually(async () => (await wishes()).every((pods) => pods === 2), { everyMs: 250 });

  // As Kubernetes does, this signals only the container's first process.
  process.kill(worker.pid, 'SIGTERM');
  await eventually(async () => (await fetch(`http://${worker.target}/readyz`)).status === 503);
  writeFileSync(until, '');
  expect(await worker.exited).toBe(0);
  expect(worker.output()).not.toMatch(/"activityType":"hold"/);
  process.kill(api.pid, 'SIGTERM');
  expect(await api.exited).toBe(0);
});

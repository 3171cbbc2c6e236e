// `npm run fixtures` makes the next numbered set with the version that is built. See docs/contributing/stored-formats.md.
import Sqlite from 'better-sqlite3';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { homedir, hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openDatabase } from '../../../src/database/index.js';
import { createApiServer } from '../../../src/api/index.js';
import { Script } from '../../engine/support/script.js';
import { apiCaller } from '../../support/api-caller.js';
import { dumpOf, startPostgres } from '../../support/postgres.js';
import { eventually, scratchFolder } from '../../support/processes.js';
import { runWaybill, startWaybill } from '../../support/waybill-process.js';
import { filesIn, installWaybill, packSet, ROOT, setNumbers } from '../sets.js';
import { connectTo, shiftedClock, startProjectWorker } from '../site.js';
import { fillEngine } from './engine.js';
import { runProject } from './project.js';
import { recordCalls, recordLists } from './record.js';
import { fillWarehouse, order, runFlows } from './warehouse.js';

/** Every set is made at this date, so that from its first day it is opened long after its timers fell due. */
const START_MS = Date.parse('2026-01-01T08:00:00Z');
/** The cursor over ended workflows is written only after a minute or two. */
const PAUSE_MS = 180_000;
const REPEATED = {
  query: 'mutation { receiveStock(input: { sku: "CUP", location: "BIN", quantity: 1 }) { stock { onHand } } }',
  headers: { 'idempotency-key': 'repeated' },
};

const scratch = scratchFolder();
const set = (...names) => join(scratch.path, 'set', ...names);
/** @type {(() => unknown)[]} */
const cleanUps = [scratch.remove];
const shiftFile = join(scratch.path, 'shift');
const shiftMs = START_MS - Date.now();
const env = shiftedClock(shiftFile);
env.NODE_OPTIONS += ` --import ${new URL('anonymous.js', import.meta.url).href}`;

async function waybill(args, { url, admin } = {}) {
  const { code, output } = await runWaybill(args, { ...env, WAYBILL_URL: url, WAYBILL_TOKEN: admin?.token });
  if (code !== 0) throw new Error(`waybill ${args[0]} failed: ${output}`);
}

/** It stands for a webhook's receiver, a Temporal and a NATS, all out of order. */
async function startBrokenServer() {
  const server = createServer((_request, response) => response.writeHead(500).end()).listen(0, '127.0.0.1');
  cleanUps.push(() => server.close());
  await once(server, 'listening');
  return `127.0.0.1:${server.address().port}`;
}

/** A task that is left over would time out while the set is being compared with its record. */
async function isIdle(client) {
  for await (const { workflowId } of client.workflow.list({ query: "ExecutionStatus = 'Running'" })) {
    const { raw } = await client.workflow.getHandle(workflowId).describe();
    if (raw.pendingWorkflowTask || raw.pendingActivities.length > 0) return false;
  }
  return true;
}

async function fill(system, temporal, webhookUrl) {
  const { admin } = system;
  const worker = startProjectWorker(system, set('project'), env);
  cleanUps.push(() => worker.kill());
  const attachment = await fillWarehouse(admin, webhookUrl);
  const repeated = { ...REPEATED, data: await admin.call(REPEATED.query, {}, REPEATED.headers) };
  const suppliers = join(scratch.path, 'suppliers.csv');
  writeFileSync(suppliers, 'Vendor,name\nMAPPED,Mapped\n');
  await waybill(['import', 'suppliers', suppliers, '--column', 'code=Vendor', '--save-mapping', 'erp'], system);
  await waybill(['load', 'steady', '--count', '1', '--failure-percent', '0'], system);
  const openFlows = await runFlows(admin, temporal.client);
  const held = await runProject(system, temporal.client).catch((cause) => {
    throw new Error(`The project's worker said: ${worker.output()}`, { cause });
  });
  await eventually(async () => (await isIdle(temporal.client)) && (await isIdle(temporal.client)));
  await worker.kill('SIGTERM');
  return { attachment, repeated, openFlows, held, calls: await fillEngine(temporal) };
}

/** Steps the clock, and waits until the system has nothing left to write by itself. */
async function comeToRest(system) {
  writeFileSync(shiftFile, String(shiftMs + PAUSE_MS));
  process.kill(system.pid(), 'SIGUSR2');
  const sqlite = new Sqlite(join(system.data, 'warehouse.db'), { readonly: true });
  const isAtRest = sqlite.prepare(`select exists (select 1 from workflow_end_cursors)
    and not exists (select 1 from event_deliveries where outcome = 'PENDING')
    and not exists (select 1 from outbox where routed_at is null)`);
  await eventually(() => isAtRest.pluck().get()).finally(() => sqlite.close());
}

/** Leaves a task running with a signal buffered behind it, a delivery pending, an event unrouted and unpublished, a check of work due, and both logs. */
async function crash(system, { send }, brokenAddress) {
  const running = new Script(send, 'running');
  await running.start();
  await running.task();
  await running.signal();
  await system.kill();
  await system.start(['--no-worker', '--temporal-address', brokenAddress, '--nats-url', `nats://${brokenAddress}`]);
  const finished = 'workflowId: "running", workflowName: "Script", runId: "gone", title: "Finished", finished: true';
  await system.admin.call(`mutation { reportWork(input: { ${finished} }) }`);
  await order(system.admin, 'UNDELIVERED', { LATE: 1 });
  await system.kill();

  const database = await openDatabase({ file: join(system.data, 'warehouse.db') });
  const server = createApiServer({ services: { database } });
  await order(apiCaller(await server.listen({ host: '127.0.0.1', port: 0 }), system.admin.token), 'UNROUTED', {
    LATE: 1,
  });
  cpSync(system.data, set('data'), { recursive: true });
  await server.close();
  await database.close();
  for (const name of ['warehouse.db-shm', 'warehouse.db.lock']) rmSync(set('data', name));
}

async function dumpPostgres(data) {
  const postgres = await startPostgres();
  cleanUps.push(() => postgres.close());
  await waybill(['copy-to-postgres', '--data', data, '--database-url', postgres.url]);
  writeFileSync(set('warehouse.sql'), dumpOf(postgres.url));
}

function checkSet(data, histories, registrations) {
  for (const name of ['warehouse.db', 'engine.db']) {
    const sqlite = new Sqlite(join(data, name));
    const tables = sqlite.prepare("select name from sqlite_schema where type = 'table'").pluck().all();
    const empty = tables.filter(
      (table) => !sqlite.prepare(`select 1 from "${table}"`).get() && !table.startsWith('sqlite_'),
    );
    sqlite.close();
    if (empty.length > 0) throw new Error(`Nothing fills these tables of ${name}: ${empty.join(', ')}.`);
  }
  const unrun = registrations.filter(
    ({ name, taskQueue }) => taskQueue === 'waybill-flows' && !histories.some(({ type }) => type === name),
  );
  if (unrun.length > 0) throw new Error(`Nothing runs the bundled flow ${unrun[0].name}.`);
  for (const name of filesIn(set())) {
    const bytes = readFileSync(set(name));
    const trace = [`@${hostname()}`, ROOT, `${tmpdir()}/`, `${homedir()}/`, 'node_modules'].find((text) =>
      bytes.includes(text),
    );
    if (trace)
      throw new Error(
        `${name} tells of this machine: ${bytes.toString('latin1').substr(bytes.indexOf(trace) - 100, 300)}`,
      );
  }
}

async function makeSet(number) {
  writeFileSync(shiftFile, String(shiftMs));
  mkdirSync(set(), { recursive: true });
  installWaybill(scratch.path);
  cpSync(fileURLToPath(new URL('../project', import.meta.url)), set('project'), { recursive: true });
  writeFileSync(set('project/package.json'), '{ "type": "module" }\n');
  await waybill(['bpmn', 'compile', set('project/handover.bpmn'), '--out', set('project/diagram')]);

  const brokenAddress = await startBrokenServer();
  const webhookUrl = `http://${brokenAddress}/printed`;
  const args = ['--time-zone', 'Europe/Berlin', '--webhook-allow', webhookUrl, '--delivery-attempts', '1'];
  const system = await startWaybill({ args, env, probe: '/healthz' });
  const temporal = connectTo(system);
  cleanUps.push(() => Promise.all([system.close(), temporal.connection.close()]));
  const untilReady = () => eventually(async () => (await fetch(`${system.url}/readyz`)).ok);
  await untilReady();
  const { calls, ...facts } = await fill(system, temporal, webhookUrl);

  // A clean stop empties the logs, which keeps the set small.
  async function restart() {
    await system.kill('SIGTERM');
    await system.start(['--no-worker']);
    await untilReady();
  }
  await restart();
  await comeToRest(system);
  // A start rings at once the alarms that the step has made due.
  await restart();
  const { answers, histories } = await recordCalls(temporal, calls);
  const lists = await recordLists(system.admin);
  const { registrations } = await system.admin.call('{ registrations { name taskQueue } }');
  await waybill(['backup', set('backup')], system);
  const timeMs = Date.now() + shiftMs + PAUSE_MS;
  await crash(system, temporal, brokenAddress);
  await dumpPostgres(system.data);

  writeFileSync(set('recorded.json'), JSON.stringify({ timeMs, ...facts, lists, answers, histories }));
  checkSet(system.data, histories, registrations);
  packSet(set(), number);
}

const number = process.argv[2] ?? String(Math.max(0, ...setNumbers().map(Number)) + 1);
try {
  if (!/^\d+$/.test(number) || setNumbers().includes(number))
    throw new Error(`"${number}" is not the number of a new set.`);
  await makeSet(number);
  console.log(`Made the set ${number}.`);
} finally {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
}

// The same function of three steps on each system. Each gives `run(n)`, which must come to n + 3, and `close`.
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { createServer } from 'node:http2';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import pg from 'pg';
import { startPostgres } from '../../test/support/postgres.js';
import { eventually, freePort, startProcess, WAYBILL } from '../../test/support/processes.js';

const STEPS = ['first', 'second', 'third'];

async function threeSteps(start, step) {
  let value = start;
  for (const name of STEPS) value = await step(name, async () => value + 1);
  return value;
}

async function waybill(where) {
  const { durable, startRunner } = await import('../../dist/sdk/durable/index.js');
  const count = durable('count', (n, context) => threeSteps(n, (name, body) => context.step(name, body)));
  const runner = await startRunner({ functions: [count], ...where });
  return { run: (n) => runner.execute(count, n), close: () => runner.close() };
}

/** The SQLite file is in WAL mode with `synchronous = FULL`, which the engine has no setting to relax. */
function inProcess({ folder }) {
  return waybill({ db: join(folder, 'engine.db') });
}

async function overGrpc({ folder }) {
  const port = String(await freePort());
  const flags = ['server', 'start-dev', '--headless', '--port', port, '--db-filename', join(folder, 'engine.db')];
  const server = startProcess(process.execPath, [WAYBILL, ...flags]);
  const { run, close } = await eventually(() => waybill({ address: `127.0.0.1:${port}` }));
  return { run, close: () => close().finally(() => server.kill()) };
}

const agent = new Agent({ keepAlive: true });

async function post(port, path, body) {
  const headers = { 'content-type': 'application/json' };
  const sent = request({ host: '127.0.0.1', port, path, method: 'POST', agent, headers }).end(JSON.stringify(body));
  const [response] = await once(sent, 'response');
  const reply = await text(response);
  if (response.statusCode >= 300) throw new Error(`${path}: ${response.statusCode} ${reply}`);
  return JSON.parse(reply);
}

/** A plain service, which is Restate's cheapest kind of handler. Its log is synced unless told otherwise. */
async function restate({ folder, peers }) {
  Promise.withResolvers ??= () => {
    const made = {};
    made.promise = new Promise((resolve, reject) => Object.assign(made, { resolve, reject }));
    return made;
  };
  process.env.RESTATE_LOGGING = 'ERROR';
  const require = createRequire(join(peers, 'package.json'));
  const sdk = require('@restatedev/restate-sdk');
  const count = (context, n) => threeSteps(n, (name, body) => context.run(name, body));
  const services = [sdk.service({ name: 'bench', handlers: { count } })];
  const endpoint = createServer(sdk.createEndpointHandler({ services })).listen(0, '127.0.0.1');
  await once(endpoint, 'listening');

  const program = join(peers, `node_modules/@restatedev/restate-server-linux-${process.arch}/bin/restate-server`);
  const flags = [
    '--base-dir',
    folder,
    '--bind-ip',
    '127.0.0.1',
    '--default-num-partitions',
    '2',
    '--log-filter',
    'warn',
  ];
  const server = startProcess(program, flags, { env: { ...process.env, RESTATE_DISABLE_TELEMETRY: 'true' } });
  // The network namespace is this benchmark's own, so Restate's usual ports are free.
  const run = (n) => post(8080, '/bench/count', n);
  try {
    await eventually(() => post(9070, '/deployments', { uri: `http://127.0.0.1:${endpoint.address().port}` }));
    await eventually(() => run(0));
  } catch (cause) {
    await server.kill();
    throw new Error(`Restate did not start: ${server.output()}`, { cause });
  }
  return { run, close: () => server.kill() };
}

async function dbos({ peers }) {
  const { DBOS } = createRequire(join(peers, 'package.json'))('@dbos-inc/dbos-sdk');
  const postgres = await startPostgres({ fsync: 'on' });
  const client = new pg.Client(postgres.url);
  await client.connect();
  const { rows } = await client.query("select current_setting('fsync') a, current_setting('synchronous_commit') b");
  await client.end();
  if (rows[0].a !== 'on' || rows[0].b !== 'on') throw new Error('PostgreSQL does not sync its commits.');

  const count = (n) => threeSteps(n, (name, body) => DBOS.runStep(body, { name }));
  const run = DBOS.registerWorkflow(count, { name: 'count' });
  const systemDatabaseUrl = await postgres.createDatabase();
  const systemDatabasePoolSize = Number(process.env.DBOS_POOL_SIZE ?? 10);
  DBOS.setConfig({ name: 'bench', systemDatabaseUrl, systemDatabasePoolSize, logLevel: 'error', enableOTLP: false });
  await DBOS.launch();
  return { run: (n) => run(n), close: () => DBOS.shutdown().finally(() => postgres.close()) };
}

export const SYSTEMS = { 'in-process': inProcess, grpc: overGrpc, restate, dbos };

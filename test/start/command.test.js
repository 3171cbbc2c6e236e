import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { apiCaller } from '../support/api-caller.js';
import { makeCertificate } from '../support/certificates.js';
import { eventually, pollUntil, scratchFolder, startProcess, WAYBILL } from '../support/processes.js';
import { cleanEnvironment, startWaybill } from '../support/waybill-process.js';
import { claim, mutate, outcomes, register } from '../system/support/calls.js';
import { stockUp } from '../system/support/picking.js';

const folder = scratchFolder();
let runCount = 0;

afterAll(folder.remove);

function run(args, env = {}) {
  const defaults = { WAYBILL_DATA: join(folder.path, `data-${runCount++}`), WAYBILL_PORT: '0', WAYBILL_GRPC_PORT: '0' };
  const child = startProcess(process.execPath, [WAYBILL, 'start', ...args], {
    env: { ...cleanEnvironment(), ...defaults, ...env },
  });
  onTestFinished(() => child.kill());
  return child;
}

async function expectRefusal(args, message, env) {
  const child = run(['--no-worker', ...args], env);
  expect(await child.exited).toBe(1);
  expect(child.output()).toMatch(message);
  expect(child.output()).not.toMatch(/^\s+at /m);
}

test('a first start prints a link that signs in, refuses a second process, serves a new tenant, and drains on SIGTERM', async () => {
  const data = join(folder.path, 'demo');
  const child = run(['--data', data], { WAYBILL_DEMO: 'true', WAYBILL_NO_WORKER: 'false', WAYBILL_NATS_URL: '' });
  const [, url, token] = await eventually(() => /(http:\S+)\/floor#token=(\S+)/.exec(child.output()));
  const admin = apiCaller(url, token);
  expect((await fetch(`${url}/readyz`)).status).toBe(200);
  expect((await pollUntil(() => claim(admin))).workflowId).toEqual(expect.any(String));
  expect((await fetch(`${url}/console/api/session`)).status).toBe(401);

  await expectRefusal(['--data', data], /another process is using it/);
  await expectRefusal(['--port', new URL(url).port], /the port is in use/);

  const tenant = await admin.addTenant('second');
  await stockUp(tenant, 1, 5);
  await mutate(tenant, 'createOrder', { reference: 'SO-1', lines: [{ sku: 'SKU-0', quantity: 1 }] }, '__typename');
  const picker = await tenant.addUser(['picker']);
  expect((await pollUntil(() => claim(picker))).title).toContain('SO-1');

  expect(await child.kill('SIGTERM')).toBe(0);
});

test.for([
  [['--port', '70000'], /A port is a number/],
  [['--database-url', 'warehouse.db'], /must begin with postgres:/],
  [['--nats-url', 'localhost'], /The NATS URL must look like/],
  [['--temporal-address', 'not an address'], /is a host and a port/],
  [['--webhook-allow', 'anywhere'], /is an http or https URL/],
])('refuses %j', ([args, message]) => expectRefusal(args, message));

describe('on a Temporal that asks for TLS and a key', () => {
  const authority = makeCertificate('authority');
  const [server, client] = ['server', 'client'].map((name) => makeCertificate(name, authority));
  const tlsFlags = Object.entries({ ca: authority.cert, cert: client.cert, key: client.key }).flatMap(([name, pem]) => {
    writeFileSync(join(folder.path, name), pem);
    return [`--temporal-tls-${name}`, join(folder.path, name)];
  });

  async function secured(apiKeys) {
    const tls = { cert: server.cert, key: server.key, clientCa: authority.cert };
    const engine = await startEngine({ port: 0, apiKeys, tls });
    onTestFinished(() => engine.close());
    return ['--temporal-address', engine.address, ...tlsFlags, '--temporal-namespace', 'site'];
  }

  test('it creates its namespace and search attributes, and the bundled worker connects', async () => {
    const args = await secured([{ key: 'right-key-for-this-test' }]);
    await expectRefusal(
      [...args, '--temporal-api-key', 'wrong-key-for-this-test'],
      /Temporal refuses access to the namespace site/,
    );
    const system = await startWaybill({ args, env: { WAYBILL_TEMPORAL_API_KEY: 'right-key-for-this-test' } });
    onTestFinished(() => system.close());
    await register(system.admin, 'Any_Ping');
    expect(await outcomes(system.admin, 'Ping')).toEqual(['STARTED']);
  });
});

import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { Connection } from '@temporalio/client';
import { NativeConnection } from '@temporalio/worker';
import { describe, expect, onTestFinished, test } from 'vitest';
import { accessFrom } from '../../src/cli/engine/access.js';
import { checkExposure } from '../../src/engine/auth/options.js';
import { startEngine } from '../../src/engine/index.js';
import { METHODS } from '../../src/engine/service/dispatcher.js';
import { ADMIN_TOKEN } from '../support/api-caller.js';
import { makeCertificate } from '../support/certificates.js';
import { eventually, scratchFolder, startProcess, WAYBILL } from '../support/processes.js';
import { startWaybill } from '../support/waybill-process.js';

const [NOT_FOUND, PERMISSION_DENIED, UNAVAILABLE, UNAUTHENTICATED] = [5, 7, 14, 16];
const ADMIN = 'admin-key-for-this-test';
const NORTH = 'north-key-for-this-test';
const apiKeys = [{ key: ADMIN }, { key: NORTH, namespaces: ['north'] }];

const authority = makeCertificate('authority');
const server = makeCertificate('server', authority);
const trust = { serverRootCACertificate: Buffer.from(authority.cert), serverNameOverride: 'localhost' };
const holding = ({ cert, key }) => ({ ...trust, clientCertPair: { crt: Buffer.from(cert), key: Buffer.from(key) } });

async function start(options) {
  const engine = await startEngine({ port: 0, namespaces: ['north', 'south'], ...options });
  onTestFinished(() => engine.close());
  return engine;
}

function client({ address }, options) {
  const connection = Connection.lazy({ address, tls: false, interceptors: [], ...options });
  onTestFinished(() => connection.close());
  return connection;
}

const codeOf = (promise) =>
  promise.then(
    () => 0,
    ({ code }) => code,
  );
const reach = (connection, namespace = 'north') => codeOf(connection.workflowService.describeNamespace({ namespace }));

describe('API keys', () => {
  test('every call but the health check needs a key', async () => {
    const engine = await start({ apiKeys });
    expect(await reach(client(engine))).toBe(UNAUTHENTICATED);
    expect(await reach(client(engine, { apiKey: `${ADMIN}x` }))).toBe(UNAUTHENTICATED);
    expect(await reach(client(engine, { apiKey: ADMIN }), 'south')).toBe(0);
    expect((await client(engine).healthService.check({})).status).toBe(1);
    expect((await engine.call('describeNamespace', { namespace: 'south' })).namespaceInfo.name).toBe('south');
  });

  test("a namespace's key is refused every call in another namespace, and every call about the engine", async () => {
    const { workflowService, operatorService } = client(await start({ apiKeys }), { apiKey: NORTH });
    const allowed = [];
    for (const { name, path } of METHODS.filter((method) => /workflowservice|operatorservice/.test(method.path))) {
      const service = path.includes('operatorservice') ? operatorService : workflowService;
      if ((await codeOf(service[name]({ namespace: 'south' }))) !== PERMISSION_DENIED) allowed.push(name);
    }
    expect(allowed.sort((a, b) => a.localeCompare(b))).toEqual([
      'getClusterInfo',
      'getSearchAttributes',
      'getSystemInfo',
      'listNamespaces',
    ]);
    const { namespaces } = await workflowService.listNamespaces({});
    expect(namespaces.map(({ namespaceInfo }) => namespaceInfo.name)).toEqual(['north']);
  });

  test("another namespace's id, task token or worker is of no use either", async () => {
    const engine = await start({ apiKeys });
    const { workflowService: north } = client(engine, { apiKey: NORTH });
    const { id } = (await engine.call('describeNamespace', { namespace: 'south' })).namespaceInfo;
    expect(await codeOf(north.describeNamespace({ id }))).toBe(PERMISSION_DENIED);
    await north.shutdownWorker({ namespace: 'north', workerInstanceKey: 'southern' });
    const south = { namespace: 'south', taskQueue: { name: 'q' } };
    await engine.call('startWorkflowExecution', { ...south, workflowId: 'w', workflowType: { name: 'W' } });
    const { taskToken } = await engine.call('pollWorkflowTaskQueue', { ...south, workerInstanceKey: 'southern' });
    expect(await codeOf(north.respondWorkflowTaskCompleted({ namespace: 'north', taskToken }))).toBe(NOT_FOUND);
    await engine.call('respondWorkflowTaskCompleted', { namespace: 'south', taskToken });
  });

  test.each([
    [[{ key: 'short' }], 'API key number 1 must have at least 16 characters.'],
    [[{ key: ADMIN }, { key: 'with a space in the middle' }], 'API key number 2 may have only letters'],
    [[{ key: ADMIN }, { key: ADMIN, namespaces: ['north'] }], 'API key number 2 is the same as an earlier one.'],
    [[{ key: NORTH, namespaces: [] }], 'empty list of namespaces'],
  ])('the keys %j are refused', async (keys, message) => {
    await expect(start({ apiKeys: keys })).rejects.toThrow(message);
  });
});

describe('addresses', () => {
  test.each(['127.0.0.1', '127.8.0.1', '::1', '::ffff:127.0.0.1', 'localhost'])('%s is open', (host) => {
    expect(() => checkExposure(host, {})).not.toThrow();
  });

  test.each(['0.0.0.0', '::', '', '192.0.2.1', 'localhost.example', '127.0.0.1.example'])(
    '"%s" needs protection',
    (host) => {
      for (const options of [{}, { apiKeys: [] }, { tls: server }]) {
        expect(() => checkExposure(host, options)).toThrow('--grpc-api-key');
      }
      for (const options of [{ apiKeys }, { insecure: true }, { tls: { ...server, clientCa: authority.cert } }]) {
        expect(() => checkExposure(host, options)).not.toThrow();
      }
    },
  );
});

describe('TLS', () => {
  test('clients and workers connect with it, and not without', async () => {
    const engine = await start({ tls: server, apiKeys });
    expect(await reach(client(engine, { tls: trust, apiKey: NORTH }))).toBe(0);
    expect(await reach(client(engine, { apiKey: NORTH }))).toBe(UNAVAILABLE);
    const native = await NativeConnection.connect({ address: engine.address, tls: trust, apiKey: NORTH });
    expect(await reach(native)).toBe(0);
    await native.close();
  });

  test("mutual TLS admits only the authority's clients", async () => {
    const engine = await start({ tls: { ...server, clientCa: authority.cert } });
    expect(await reach(client(engine, { tls: holding(makeCertificate('worker', authority)) }))).toBe(0);
    const stranger = makeCertificate('stranger', makeCertificate('other'));
    for (const tls of [trust, holding(stranger)]) expect(await reach(client(engine, { tls }))).toBe(UNAVAILABLE);
  });

  test('a client that never finishes its handshake does not hold up closing', async () => {
    const engine = await start({ tls: server });
    const socket = connect(Number(engine.address.split(':')[1]), '127.0.0.1').on('error', () => {});
    await once(socket, 'connect');
    await reach(client(engine, { tls: trust }));
    await expect(engine.close()).resolves.toBeUndefined();
  });

  test.each([
    [{ ...server, cert: server.key }, 'The TLS certificate is not'],
    [{ ...server, key: authority.key }, 'The TLS key is not'],
    [{ ...server, key: '' }, 'The TLS key is not'],
    [{ ...server, clientCa: '' }, 'The client CA is not'],
  ])('a wrong file is named (%#)', async (tls, message) => {
    await expect(start({ tls })).rejects.toThrow(message);
  });
});

describe('the command line', () => {
  function pemFiles(encode = (text) => text) {
    const folder = scratchFolder();
    onTestFinished(folder.remove);
    const [grpcTlsCert, grpcTlsKey] = ['cert', 'key'].map((part) => join(folder.path, part));
    writeFileSync(grpcTlsCert, encode(server.cert));
    writeFileSync(grpcTlsKey, encode(server.key));
    return { grpcTlsCert, grpcTlsKey };
  }

  const windows = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;
  test.each([
    ['a byte order mark and CRLF', windows],
    ['UTF-16', (text) => Buffer.from(windows(text), 'utf16le')],
    ['CR alone', (text) => text.replaceAll('\n', '\r')],
  ])('certificates saved with %s read the same', (_, encode) => {
    expect(accessFrom(pemFiles(encode)).tls).toEqual({ cert: Buffer.from(server.cert), key: Buffer.from(server.key) });
  });

  test('start-dev takes keys from its variable, serves metrics, and keeps its console shut', async () => {
    const files = pemFiles();
    const args = ['--port', '0', '--metrics-port', '0', '-n', 'north', '--grpc-tls-cert', files.grpcTlsCert];
    const env = {
      ...process.env,
      WAYBILL_GRPC_API_KEY: `${ADMIN} ${NORTH}:north,east`,
      WAYBILL_GRPC_TLS_KEY: files.grpcTlsKey,
    };
    const dev = startProcess(process.execPath, [WAYBILL, 'server', 'start-dev', ...args], { env });
    onTestFinished(() => dev.kill());
    const [, address, url] = await eventually(() =>
      /Server: +(\S+)\nMetrics: (\S+)\nConsole: not served/.exec(dev.output()),
    );
    const north = client({ address }, { tls: trust, apiKey: NORTH });
    expect([await reach(north), await reach(north, 'default')]).toEqual([0, PERMISSION_DENIED]);
    expect(await (await fetch(url)).text()).toContain(
      'calls_total{method="describeNamespace",code="PermissionDenied"} 1',
    );
  });

  test('waybill start guards its engine, and its own parts still reach it', async () => {
    const { grpcTlsCert, grpcTlsKey } = pemFiles();
    const args = ['--no-worker', '--grpc-api-key', ADMIN, '--grpc-tls-cert', grpcTlsCert, '--grpc-tls-key', grpcTlsKey];
    const system = await startWaybill({ args });
    onTestFinished(() => system.close());
    expect(await reach(client(system, { tls: trust }), 'default')).toBe(UNAUTHENTICATED);
    expect(await reach(client(system, { tls: trust, apiKey: ADMIN }), 'default')).toBe(0);
    const runs = await fetch(`${system.url}/console/api/runs`, { headers: { authorization: `Bearer ${ADMIN_TOKEN}` } });
    expect(runs.status).toBe(200);
  });

  // The check does not know this short form of 127.0.0.1, so even if it failed nothing would leave loopback.
  test.each(['--ip', '--ui-ip'])('start-dev refuses an unprotected %s', async (flag) => {
    const env = { ...process.env, WAYBILL_GRPC_INSECURE: 'false' };
    const dev = startProcess(process.execPath, [WAYBILL, 'server', 'start-dev', '--port', '0', flag, '127.1'], {
      env,
    });
    onTestFinished(() => dev.kill());
    expect(await dev.exited).toBe(1);
    expect(dev.output()).toContain('--grpc-insecure');
  });
});

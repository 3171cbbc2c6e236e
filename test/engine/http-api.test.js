import { once } from 'node:events';
import { get } from 'node:http';
import { get as getSecurely } from 'node:https';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { fromJson, parseExactly, printExactly, toJson } from '../../src/engine/protocol/json.js';
import { api, common } from '../../src/engine/protocol/proto.js';
import { makeCertificate } from '../support/certificates.js';
import { pollUntil, startProcess, WAYBILL } from '../support/processes.js';

const START = { workflowType: { name: 'Flow' }, taskQueue: { name: 'flows' } };

async function start(options) {
  const engine = await startEngine({ port: false, httpPort: 0, ...options });
  onTestFinished(() => engine.close());
  return engine;
}

async function call(address, path, body, headers) {
  const init =
    body === undefined
      ? { headers }
      : { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body), headers };
  const response = await fetch(`http://${address}/api/v1/${path}`, init);
  return { status: response.status, text: await response.text() };
}

async function statusOf(request) {
  const [response] = await once(request, 'response');
  return response.resume().statusCode;
}

test('the command serves it, with exact numbers, any workflow id, and the details of a refusal', async () => {
  const server = startProcess(process.execPath, [
    WAYBILL,
    ...'server start-dev --headless --port 0 --http-port 0'.split(' '),
  ]);
  onTestFinished(() => server.kill());
  const [, address] = await pollUntil(() => /HTTP: +(\S+)/.exec(server.output()));
  const flow = `namespaces/default/workflows/${encodeURIComponent('a/b ü?')}`;
  const body = `${JSON.stringify(START).slice(0, -1)}, "input": [{ "id": 9007199254740993, "text": "12345678901234567890" }, []] }`;
  expect((await call(address, flow, body)).status).toBe(200);
  const { text } = await call(address, `${flow}/history`);
  expect(text).toContain('"input":[{"id":9007199254740993,"text":"12345678901234567890"},[]]');
  expect(text).toContain('"workflowId":"a/b ü?"');
  const again = await call(address, flow, START);
  expect([again.status, JSON.parse(again.text).details[0]['@type']]).toEqual([
    409,
    expect.stringContaining('AlreadyStartedFailure'),
  ]);
});

test('it asks for the same keys as gRPC', async () => {
  const key = 'north-key-for-this-test';
  const { httpAddress } = await start({ namespaces: ['north'], apiKeys: [{ key, namespaces: ['north'] }] });
  const asNorth = { authorization: `Bearer ${key}`, origin: 'http://localhost:3000' };
  const statuses = [
    await call(httpAddress, 'namespaces/north'),
    await call(httpAddress, 'namespaces/north', undefined, { authorization: 'Bearer another-key-for-this-test' }),
    await call(httpAddress, 'namespaces/default', undefined, asNorth),
    await call(httpAddress, 'namespaces/default/workflows/one', { ...START, namespace: 'north' }, asNorth),
    await call(httpAddress, 'namespaces/north/workflows/one', START, asNorth),
  ].map(({ status }) => status);
  expect(statuses).toEqual([401, 401, 403, 403, 200]);
});

test('without keys, a web page cannot call it', async () => {
  const engine = await start();
  const { httpAddress } = engine;
  const fromPage = await call(httpAddress, 'namespaces/default/workflows/one', START, {
    origin: 'http://localhost:3000',
  });
  expect(fromPage).toEqual({ status: 403, text: expect.stringContaining('only with an API key') });
  expect(Number((await engine.call('countWorkflowExecutions', { namespace: 'default' })).count)).toBe(0);
  const named = (host) => statusOf(get(`http://${httpAddress}/api/v1/system-info`, { headers: { host } }));
  expect([await named('shop.example:7243'), await named('localhost:7243')]).toEqual([403, 200]);
});

test('it uses the TLS of the gRPC port, and a port that is taken fails the start', async () => {
  const authority = makeCertificate('authority');
  const { cert, key } = makeCertificate('server', authority);
  const { httpAddress } = await start({ tls: { cert, key } });
  const trust = { ca: authority.cert, servername: 'localhost' };
  expect(await statusOf(getSecurely(`https://${httpAddress}/api/v1/system-info`, trust))).toBe(200);
  await expect(startEngine({ port: 0, httpPort: Number(httpAddress.split(':')[1]) })).rejects.toThrow(
    'the port is in use',
  );
});

test('any JSON value comes back from the shorthand as it went in', () => {
  const shorthand = { hasShorthand: true };
  const property = fc.property(
    fc.jsonValue({ stringUnit: 'binary' }).filter((value) => value !== null),
    (value) => {
      const text = JSON.stringify([value]);
      expect(
        printExactly(toJson(common.Payloads, fromJson(common.Payloads, parseExactly(text), shorthand), shorthand)),
      ).toBe(text);
    },
  );
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test('any request is answered or refused as bad input', async () => {
  const { httpAddress } = await start();
  const names = fc.constantFrom(...Object.keys(api.StartWorkflowExecutionRequest.fields), '__proto__', 'constructor');
  const bodies = fc.sample(fc.dictionary(names, fc.jsonValue({ maxDepth: 2 }), { maxKeys: 2 }), {
    seed: 5,
    numRuns: 150,
  });
  const statuses = new Set();
  for (const [at, body] of [...bodies, { input: [JSON.parse('['.repeat(2000) + ']'.repeat(2000))] }].entries()) {
    statuses.add((await call(httpAddress, `namespaces/default/workflows/${at}`, { ...START, ...body })).status);
  }
  for (const query of [
    'execution=1',
    'execution.runId.x=1',
    '__proto__.x=1',
    'maximumPageSize=1e99',
    'nextPageToken=%25',
  ]) {
    statuses.add((await call(httpAddress, `namespaces/default/workflows/150/history?${query}`)).status);
  }
  expect(statuses).toEqual(new Set([200, 400]));
});

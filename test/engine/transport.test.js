// Speaks HTTP/2 to an engine of its own, to send what no SDK would.
import { once } from 'node:events';
import { connect } from 'node:http2';
import { connect as connectSocket } from 'node:net';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { METHODS } from '../../src/engine/service/dispatcher.js';

const SERVICE = '/temporal.api.workflowservice.v1.WorkflowService';
const logged = [];
let engine, session;

function framed(message, flag = 0) {
  const prefix = Buffer.from([flag, 0, 0, 0, 0]);
  prefix.writeUInt32BE(message.length, 1);
  return Buffer.concat([prefix, message]);
}

function encoded(name, request) {
  return Buffer.from(
    METHODS.find((method) => method.name === name)
      .request.encode(request)
      .finish(),
  );
}

function open(path, body, headers) {
  const stream = session.request({ ':method': 'POST', ':path': path, 'content-type': 'application/grpc', ...headers });
  return stream
    .on('error', () => {})
    .end(body)
    .resume();
}

async function send(path, body, headers) {
  const stream = open(path, body, headers);
  const seen = {};
  for (const event of ['response', 'trailers']) stream.on(event, (fields) => Object.assign(seen, fields));
  await once(stream, 'end');
  return {
    http: seen[':status'],
    code: Number(seen['grpc-status']),
    message: decodeURIComponent(seen['grpc-message'] ?? ''),
  };
}

beforeAll(async () => {
  engine = await startEngine({ port: 0, log: (...line) => logged.push(line) });
  session = connect(`http://${engine.address}`);
});
afterEach(async () => {
  expect((await send(`${SERVICE}/GetSystemInfo`, framed(Buffer.alloc(0)))).code).toBe(0);
  expect(logged).toEqual([]);
});
afterAll(async () => {
  session.destroy();
  await engine.close();
});

const gzip = { 'grpc-encoding': 'gzip' };
const describeDefault = encoded('describeNamespace', { namespace: 'default' });

test.for([
  ['a gzipped message', framed(gzipSync(describeDefault), 1), gzip, 0, ''],
  ['no message', Buffer.alloc(0), {}, 3, 'not exactly one'],
  ['half a message', framed(describeDefault).subarray(0, 8), {}, 3, 'not exactly one'],
  ['two messages', Buffer.concat([framed(describeDefault), framed(describeDefault)]), {}, 3, 'not exactly one'],
  ['bytes that are no message', framed(Buffer.from([0x0a, 0xff, 0x01])), {}, 3, 'cannot be decoded'],
  ['broken gzip', framed(describeDefault, 1), gzip, 3, 'cannot be decompressed'],
  ['an unknown compression', framed(describeDefault, 1), { 'grpc-encoding': 'snappy' }, 12, 'snappy'],
  ['a malformed deadline', framed(describeDefault), { 'grpc-timeout': 'soon' }, 3, 'grpc-timeout'],
  ['more than 4 MiB', framed(Buffer.alloc(5 << 20)), {}, 8, 'larger than max'],
  ['gzip that grows past 4 MiB', framed(gzipSync(Buffer.alloc(50 << 20)), 1), gzip, 8, 'larger than max'],
  [
    'a name in any script',
    framed(encoded('describeNamespace', { namespace: 'Größe 100% 📦' })),
    {},
    5,
    'Größe 100% 📦',
  ],
])('%s', async ([, body, headers, code, message]) => {
  expect(await send(`${SERVICE}/DescribeNamespace`, body, headers)).toMatchObject({
    code,
    message: expect.stringContaining(message),
  });
});

test('an unknown method, another protocol, and noise on the port', async () => {
  expect((await send(`${SERVICE}/Invent`, framed(Buffer.alloc(0)))).code).toBe(12);
  expect((await send('/', undefined, { 'content-type': 'text/html' })).http).toBe(415);
  const socket = connectSocket(Number(engine.address.split(':')[1]), '127.0.0.1').on('error', () => {});
  await new Promise((resolve) => socket.end('GET / HTTP/1.1\r\n\r\n').resume().on('close', resolve));
});

test('a poll needs a deadline, and one that its caller abandoned takes no task', async () => {
  const taskQueue = { name: 'abandoned' };
  const poll = framed(encoded('pollWorkflowTaskQueue', { namespace: 'default', taskQueue }));
  expect((await send(`${SERVICE}/PollWorkflowTaskQueue`, poll)).code).toBe(3);
  expect((await send(`${SERVICE}/PollWorkflowTaskQueue`, poll, { 'grpc-timeout': '1S' })).code).toBe(9);
  const stream = open(`${SERVICE}/PollWorkflowTaskQueue`, poll, { 'grpc-timeout': '60S' });
  const roundTrip = () => send(`${SERVICE}/GetSystemInfo`, framed(Buffer.alloc(0)));
  await roundTrip();
  stream.destroy();
  await roundTrip();
  await roundTrip();
  await engine.call('startWorkflowExecution', {
    namespace: 'default',
    workflowId: 'kept',
    workflowType: { name: 'Flow' },
    taskQueue,
  });
  expect((await engine.call('pollWorkflowTaskQueue', { namespace: 'default', taskQueue })).attempt).toBe(1);
});

/** Messages of any type, with fields left out and with values that are often nearly right. */
function arbitraryMessage(type, depth) {
  const fields = type.fieldsArray.flatMap((field) => {
    const { resolvedType: inner, name } = field.resolve();
    if (inner?.fieldsArray && depth === 0) return [];
    const scalar = {
      string: fc.constantFrom('', 'kept', 'abandoned', '__proto__', "'", '* * * * *', 'x'.repeat(1001)),
      bytes: fc.constantFrom('', '[', '"text"', '["workflow",1]').map((text) => Buffer.from(text)),
      bool: fc.boolean(),
    };
    const one = inner?.fieldsArray
      ? arbitraryMessage(inner, depth - 1)
      : (scalar[field.type] ?? fc.constantFrom(-1, 0, 1, 2, 3, 99, 2 ** 31 - 1));
    if (name === 'namespace') return [[name, fc.constant('default')]];
    const value = field.map
      ? fc.dictionary(field.keyType === 'string' ? scalar.string : fc.constant('1'), one, { maxKeys: 2 })
      : field.repeated
        ? fc.array(one, { maxLength: 2 })
        : one;
    return [[name, fc.option(value, { nil: undefined, freq: 3 })]];
  });
  return fc.record(Object.fromEntries(fields));
}

test('no request of any RPC makes the engine fail', async () => {
  const methods = METHODS.filter(({ name, handler }) => handler && !/^(delete|deprecate|update)Namespace$/.test(name));
  const numRuns = Number(process.env.WAYBILL_SEEDS ?? 30);
  const faults = new Set();
  for (const { name, request } of methods) {
    for (const sample of fc.sample(arbitraryMessage(request, 3), { seed: 1, numRuns })) {
      await engine.call(name, sample, { timeoutMs: 1 }).catch((error) => {
        if ([13, 14, undefined].includes(error.code)) faults.add(`${name}: ${error.message}`);
      });
    }
  }
  expect([...faults]).toEqual([]);
});

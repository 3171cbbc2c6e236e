import { once } from 'node:events';
import { connect } from 'node:net';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { WaybillClient } from '../../src/sdk/client/index.js';
import { eventually } from '../support/processes.js';
import { startWaybill } from '../support/waybill-process.js';
import { answer, claim } from '../system/support/calls.js';
import { rightAnswer, stockUp } from '../system/support/picking.js';
import { order, pickEverything, statusOf } from './site.js';

const MIB = 1024 * 1024;
const QUERY = JSON.stringify({ query: '{ __typename }' });
const sockets = [];
let system, picker, uploadPath;

beforeAll(async () => {
  system = await startWaybill();
  await stockUp(system.admin, 1, 10);
  picker = await system.admin.addUser(['picker']);
  uploadPath = `/attachments?name=file&entity=User&entityId=${picker.id}`;
});
afterAll(() => system?.close());

const hangUp = () => sockets.splice(0).forEach((socket) => socket.destroy());
afterEach(hangUp);

function head(line, { token }, headers = {}) {
  const all = { host: 'localhost', authorization: `Bearer ${token}`, 'content-type': 'application/json', ...headers };
  return `${line} HTTP/1.1\r\n${Object.entries(all)
    .map(([name, value]) => `${name}: ${value}\r\n`)
    .join('')}\r\n`;
}

/** A connection that sends the text and reads only when asked. */
async function open(text) {
  const socket = connect(Number(new URL(system.url).port), '127.0.0.1').on('error', () => {});
  sockets.push(socket);
  await once(socket, 'connect');
  socket.write(text);
  return socket;
}

async function firstBytes(socket) {
  await once(socket, 'readable');
  return String(socket.read(Math.min(socket.readableLength, 1000)));
}

const download = (path, { token }) => fetch(system.url + path, { headers: { authorization: `Bearer ${token}` } });
const upload = (body) =>
  fetch(system.url + uploadPath, {
    method: 'POST',
    headers: { authorization: `Bearer ${system.admin.token}` },
    body,
  });

async function expectOverloaded(response, cause) {
  expect([response.status, response.headers.get('retry-after')]).toEqual([429, '1']);
  expect((await response.json()).errors).toMatchObject([
    { message: expect.stringMatching(cause), extensions: { code: 'UNAVAILABLE' } },
  ]);
}

test('a flood of requests is refused with 429, spares other callers, and the client waits it out', async () => {
  const flooder = await system.admin.addUser(['reader']);
  const unfinished = head('POST /graphql', flooder, { 'content-length': QUERY.length });
  for (let count = 0; count < 1000; count++) await open(unfinished);
  await eventually(async () => (await flooder.send('{ __typename }')).status === 429);
  await expectOverloaded(await download('/export/items', flooder), /1000 requests are in progress/);
  expect(await statusOf(system, '/readyz')).toBe(200);
  await order(system.admin, 'SO-1');
  const patient = new WaybillClient({ url: system.url, token: flooder.token, retries: 100 });
  const waiting = patient.query('items', {}, { totalCount: true });
  await pickEverything(system.admin, [picker]);
  hangUp();
  expect(await waiting).toEqual({ totalCount: 1 });
});

test('uploads are refused by their bytes, before they are read', async () => {
  const unfinished = head(`POST ${uploadPath}`, system.admin, { 'content-length': 8 * MIB });
  for (let count = 0; count < 8; count++) await open(unfinished);
  const refusal = await eventually(async () => {
    const response = await upload(Buffer.alloc(MIB / 8));
    return response.status !== 201 && response;
  });
  await expectOverloaded(refusal, /being uploaded/);
  expect((await upload('A small one.')).status).toBe(201);
  hangUp();
  await eventually(async () => (await upload(Buffer.alloc(MIB / 8))).status === 201);
});

test('readers that do not read hold a bounded number of bytes, and free them when they go', async () => {
  const path = (await upload(Buffer.alloc(10 * MIB))).headers.get('location');
  const request = head(`GET ${path}`, system.admin);
  // A reply that waits behind another on its connection counts too.
  await firstBytes(await open(request.repeat(3)));
  const replies = [];
  for (let count = 0; count < 6; count++) replies.push((await firstBytes(await open(request))).slice(9, 12));
  expect(replies).toEqual(['200', '200', '200', '429', '429', '429']);
  await expectOverloaded(await download(path, system.admin), /being downloaded/);
  expect((await picker.send('{ __typename }')).status).toBe(200);
  hangUp();
  await eventually(async () => {
    hangUp();
    for (let count = 0; count < 6; count++)
      if (!(await firstBytes(await open(request))).includes(' 200 ')) return false;
    return true;
  });
});

const SUBSCRIPTION = JSON.stringify({ query: 'subscription { workChanged { kind } }' });
const subscribe = (caller) =>
  open(
    head('POST /graphql', caller, { accept: 'text/event-stream', 'content-length': SUBSCRIPTION.length }) +
      SUBSCRIPTION,
  );

test('one subscription too many gets 429', async () => {
  const listener = await system.admin.addUser(['picker']);
  for (let count = 0; count < 100; count++) expect(await firstBytes(await subscribe(listener))).toMatch(/^HTTP\S+ 200/);
  expect(await firstBytes(await subscribe(listener))).toMatch(/^HTTP\S+ 429.*retry-after: 5/s);
});

test('SIGTERM turns /readyz to 503, lets an answer in progress run its activity, and exits with 0', async () => {
  await order(system.admin, 'SO-2');
  const claimed = await eventually(async () => {
    const work = await claim(picker);
    return work?.step && work;
  });
  const { workflowId } = claimed;
  let { step } = claimed;
  for (let count = 0; count < 2; count++) step = (await answer(picker, workflowId, step, rightAnswer(step))).next;
  const body = JSON.stringify({
    query: 'mutation ($input: UserDataInput!) { userDataInput(input: $input) { accepted next { nextActivityName } } }',
    variables: { input: { workflowId, stepId: step.stepId, data: rightAnswer(step) } },
  });
  const inProgress = await open(
    head('POST /graphql', picker, { 'content-length': body.length, expect: '100-continue' }),
  );
  expect(await firstBytes(inProgress)).toMatch(/100 Continue/);
  await firstBytes(await subscribe(picker));
  await open('');

  const exited = system.kill('SIGTERM');
  await eventually(async () => (await statusOf(system, '/readyz')) === 503);
  expect(await picker.send('{ __typename }')).toMatchObject({
    status: 503,
    errors: [{ message: expect.stringMatching(/shutting down/) }],
  });
  inProgress.write(body);
  expect((await inProgress.toArray()).join('')).toMatch(/^HTTP\S+ 200.*"accepted":true.*ScanStaging/s);
  expect(await exited).toBe(0);

  await system.start();
  expect(await pickEverything(system.admin, [picker])).toContain('SO-2');
});

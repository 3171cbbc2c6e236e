import { fileURLToPath } from 'node:url';
import { jetstreamManager } from '@nats-io/jetstream';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { connect, nanos } from '@nats-io/transport-node';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startNats } from '../../support/nats.js';
import { eventually, startProcess } from '../../support/processes.js';
import { startWaybill } from '../../support/waybill-process.js';
import { order, pickEverything } from '../../faults/site.js';
import { allNodes, stockUp } from '../../system/support/picking.js';
import { mutate, publish, register, settled } from '../../system/support/calls.js';
import { startReceiver } from '../../system/support/observed.js';

let nats, receiver, system, admin;

beforeAll(async () => {
  nats = await startNats();
  receiver = await startReceiver();
  system = await startWaybill({ args: ['--nats-url', nats.url], env: receiver.env });
  admin = system.admin;
  await register(admin, 'Any_Ping');
});

afterAll(async () => {
  await system?.close();
  await nats?.close();
  receiver?.close();
});

async function withJetStream(use) {
  const connection = await connect({ servers: nats.url });
  try {
    return await use(await jetstreamManager(connection));
  } finally {
    await connection.close();
  }
}

/** Every message of the stream, once the event with that id is its last. */
function messagesUpTo(id) {
  return eventually(() =>
    withJetStream(async (manager) => {
      const { state } = await manager.streams.info('waybill');
      const read = (seq) => manager.streams.getMessage('waybill', { seq });
      if ((await read(state.last_seq)).json().id !== id) return undefined;
      const length = state.last_seq - state.first_seq + 1;
      return (await Promise.all(Array.from({ length }, (_, index) => read(state.first_seq + index)))).filter(Boolean);
    }),
  );
}

const eventIds = async () => (await allNodes(admin, 'events', 'id')).map(({ id }) => id);
const idsOf = (messages) => messages.map(({ header }) => header.get('Nats-Msg-Id'));
const configure = (settings) => withJetStream((manager) => manager.streams.update('waybill', settings));

async function unpublished() {
  const response = await fetch(`${system.url}/metrics`, { headers: { authorization: `Bearer ${admin.token}` } });
  return Number(/^waybill_events_unpublished (\d+)/m.exec(await response.text())[1]);
}

test('an event is in the stream under its id, and a message from elsewhere makes nothing happen', async () => {
  const id = await publish(admin, 'Ping', 'one', { n: 1 });
  const message = (await messagesUpTo(id)).at(-1);
  expect(message.subject).toMatch(/^waybill\.events\.[\w-]+\.Ping$/);
  expect(message.json()).toMatchObject({ id, type: 'Ping', entityId: 'one', after: { n: 1 } });
  await withJetStream(async (manager) => {
    const send = (msgID) => manager.jetstream().publish(message.subject, message.data, { msgID });
    expect((await send(id)).duplicate).toBe(true);
    await manager.streams.deleteMessage('waybill', (await send('not an event')).seq);
  });
  await settled(admin, id);
  expect((await admin.call('{ eventDeliveries { totalCount } }')).eventDeliveries.totalCount).toBe(1);
});

test("a trace goes on in the stream's headers, and in a worker of another SDK", async () => {
  const script = fileURLToPath(new URL('traced_worker.py', import.meta.url));
  const python = startProcess('python3', ['-B', script, system.address]);
  onTestFinished(() => python.kill());
  await register(admin, 'Python_Traced');
  const traceId = 'ab'.repeat(16);
  await mutate(admin, 'publishEvent', { type: 'Traced' }, 'eventId', {
    traceparent: `00-${traceId}-${'1'.repeat(16)}-01`,
  });
  await eventually(() => python.output().includes(`trace ${traceId}`)).catch(() => expect.fail(python.output()));
  const { header } = await eventually(() =>
    withJetStream((manager) => manager.streams.getMessage('waybill', { last_by_subj: 'waybill.events.*.Traced' })),
  );
  expect(header.get('traceparent')).toContain(traceId);
});

test('with NATS down orders are picked, and when it returns it gets each event once, in order', async () => {
  // So short that only the outlet itself can keep a repeat out of the stream.
  await configure({ duplicate_window: nanos(100) });
  await stockUp(admin, 1, 10);
  const picker = await admin.addUser(['picker']);
  await messagesUpTo((await eventIds()).at(-1));
  await nats.kill();
  await system.kill();
  // As if the process had died before it could store how far it had come.
  new Sqlite(join(system.data, 'warehouse.db')).exec('update stream_cursors set sequence = 0').close();
  await system.start();

  await order(admin, 'SO-1');
  await order(admin, 'SO-2');
  expect(await pickEverything(admin, [picker])).toEqual(['SO-1', 'SO-2']);
  const burst = Array.from({ length: 150 }, (_, n) => `e${n}: publishEvent(input: { type: "Burst" }) { eventId }`);
  for (const _ of [1, 2]) await admin.call(`mutation { ${burst.join(' ')} }`);
  expect(await unpublished()).toBeGreaterThan(300);

  await nats.start();
  const ids = await eventIds();
  expect(idsOf(await messagesUpTo(ids.at(-1)))).toEqual(ids);
  await eventually(async () => (await unpublished()) === 0);
});

test('a stream that is lost is made again, and gets the events that were waiting', async () => {
  await nats.kill();
  const id = await publish(admin, 'Ping', 'two');
  expect(await settled(admin, id)).toMatchObject([{ outcome: 'STARTED' }]);
  nats.wipe();
  await nats.start();
  expect(idsOf(await messagesUpTo(id))).toEqual([id]);
});

test('only an event that is too large for the server or the stream is shortened', async () => {
  const sizes = [1024 * 1024 - 500, 5000];
  const ids = [];
  for (const size of sizes) ids.push(await publish(admin, 'Ping', `size-${size}`, 'x'.repeat(size)));
  await messagesUpTo(ids.at(-1));
  await configure({ max_msg_size: 2000 });
  for (const size of [5000, 50]) ids.push(await publish(admin, 'Ping', `limited-${size}`, 'x'.repeat(size)));
  const sent = (await messagesUpTo(ids.at(-1))).slice(-4).map((message) => message.json());
  expect(sent.map(({ after, truncated }) => after?.length ?? truncated)).toEqual([true, 5000, true, 50]);
  for (const id of ids) expect(await settled(admin, id)).toMatchObject([{ outcome: 'STARTED' }]);
});

test('a full stream stops no workflow, and gets the rest when it has room', async () => {
  const { state } = await withJetStream((manager) => manager.streams.info('waybill'));
  await configure({ max_msgs: state.messages, discard: 'new' });
  const ids = [await publish(admin, 'Ping', 'full-1'), await publish(admin, 'Ping', 'full-2')];
  for (const id of ids) expect(await settled(admin, id)).toMatchObject([{ outcome: 'STARTED' }]);
  await eventually(() => system.output().includes('Cannot publish events to NATS: maximum messages exceeded'));
  await configure({ max_msgs: -1 });
  expect(idsOf(await messagesUpTo(ids[1])).slice(state.messages)).toEqual(ids);
});

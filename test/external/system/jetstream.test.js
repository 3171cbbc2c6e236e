import { fileURLToPath } from 'node:url';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startNats } from '../../support/nats.js';
import { eventually, startProcess } from '../../support/processes.js';
import { startWaybill } from '../../support/waybill-process.js';
import { mutate, outcomes, publish, register, settled } from '../../system/support/calls.js';
import { startReceiver } from '../../system/support/observed.js';

let nats, receiver, system, admin;

beforeAll(async () => {
  nats = await startNats();
  receiver = await startReceiver();
  system = await startWaybill({ args: ['--no-worker', '--nats-url', nats.url], env: receiver.env });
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

test('an event is in the stream under its id, and the durable consumer acknowledges it', async () => {
  const id = await publish(admin, 'Ping', 'one', { n: 1 });
  await settled(admin, id);
  await withJetStream(async (manager) => {
    const message = await manager.streams.getMessage('waybill', { last_by_subj: 'waybill.events.*.Ping' });
    expect(message.json()).toMatchObject({ id, type: 'Ping', entityId: 'one', after: { n: 1 } });
    const send = (msgID) => manager.jetstream().publish(message.subject, message.data, { msgID });
    expect((await send(id)).duplicate).toBe(true);
    const { seq } = await send('not an event');
    await eventually(async () => (await manager.consumers.info('waybill', 'router')).ack_floor.stream_seq >= seq);
  });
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
  const { header } = await withJetStream((manager) =>
    manager.streams.getMessage('waybill', { last_by_subj: 'waybill.events.*.Traced' }),
  );
  expect(header.get('traceparent')).toContain(traceId);
});

test('events wait while NATS is down, and arrive even if it comes back empty', async () => {
  await nats.kill();
  const { eventId, workflows } = await mutate(
    admin,
    'publishEvent',
    { type: 'Ping', entityId: 'two' },
    'eventId workflows { workflowId outcome }',
  );
  expect(workflows).toEqual([{ workflowId: 'Any_Ping_two', outcome: 'PENDING' }]);
  nats.wipe();
  await nats.start();
  expect(await settled(admin, eventId)).toMatchObject([{ outcome: 'STARTED' }]);
});

test('a consumer that was deleted is made again', async () => {
  await withJetStream((manager) => manager.consumers.delete('waybill', 'router'));
  expect(await outcomes(admin, 'Ping', 'three')).toEqual(['STARTED']);
});

test('an event too large for NATS is still delivered', async () => {
  expect(await outcomes(admin, 'Ping', 'four', 'x'.repeat(1024 * 1024 - 500))).toEqual(['STARTED']);
});

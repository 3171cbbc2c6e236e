import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { openEngine } from '../../src/cli/start/engine.js';
import { parseEvent } from '../../src/database/index.js';
import { routeEvents } from '../../src/events/routing.js';
import { sendToWorkflow } from '../../src/events/send-to-workflow.js';
import { startTestApi } from '../support/api.js';
import { scratchFolder } from '../support/processes.js';
import { publish, register } from '../system/support/calls.js';

test("a run that ends between an event's start and its signal is replaced, so the event is not lost", async () => {
  const folder = scratchFolder();
  const engine = await openEngine({ data: folder.path, grpcHost: '127.0.0.1', grpcPort: 0 }, pino({ level: 'silent' }));
  const api = await startTestApi();
  onTestFinished(async () => {
    await api.close();
    await engine.close();
    folder.remove();
  });
  const { admin, database } = api;
  await register(
    admin,
    'Both',
    ['START', 'INTERMEDIATE'].map((kind) => ({ event: 'News', kind })),
  );
  const eventId = await publish(admin, 'News', 'one');
  const { db } = database;
  const event = parseEvent(await db.selectFrom('outbox').selectAll().where('id', '=', eventId).executeTakeFirst());
  await routeEvents(database, event.tenantId);
  const deliveries = db.selectFrom('eventDeliveries').selectAll().where('eventId', '=', eventId);
  const [start, signal] = await deliveries.orderBy('sequence').execute();

  async function signalAfter(outcome) {
    await db.updateTable('eventDeliveries').set({ outcome }).where('id', '=', start.id).execute();
    return (await sendToWorkflow(database, engine.namespaces, signal, event)).outcome;
  }
  expect(await signalAfter('STARTED')).toBe('NOT_RUNNING');
  expect(await signalAfter('ALREADY_RUNNING')).toBe('STARTED');
});

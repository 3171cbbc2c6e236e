import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { ensureFirstTenant, systemCaller } from '../../src/access/index.js';
import { openDatabase, recordEvent } from '../../src/database/index.js';
import { deliveriesOf, registerWorkflow } from '../../src/events/index.js';
import { nextDueTime, settle, takeDue } from '../../src/events/lanes.js';
import { routeEvents, unroutedEvents } from '../../src/events/routing.js';
import { assignedWork, claimWork, reportWork } from '../../src/work/index.js';
import { scratchFolder } from '../support/processes.js';

test('routing an event and claiming work read only the rows that they need', async () => {
  const folder = scratchFolder();
  const file = join(folder.path, 'warehouse.db');
  const queries = [];
  const database = await openDatabase({ file, onQuery: (text) => queries.push(text) });
  const reader = new Sqlite(file, { readonly: true });
  onTestFinished(async () => {
    reader.close();
    await database.close();
    folder.remove();
  });
  const caller = { ...systemCaller((await ensureFirstTenant(database)).tenant), roles: ['picker'] };
  const change = (work) => database.change(caller, work);
  await change((each) => registerWorkflow(each, { name: 'Any_Ping', taskQueue: 'any' }));
  queries.length = 0;

  const eventId = await change((each) => recordEvent(each, { type: 'Ping', entityId: 'one' }));
  await unroutedEvents(database).select(['sequence', 'tenantId', 'type']).execute();
  await routeEvents(database, caller.tenantId);
  await nextDueTime(database, 'workflow', []);
  const [delivery] = await takeDue(database, 'workflow', 1, ['other']);
  await settle(database, caller.tenantId, [[delivery, { outcome: 'STARTED', dueAt: null }]]);
  await deliveriesOf(database, caller.tenantId, [eventId]);
  const report = { workflowId: 'one', workflowName: 'Any', runId: 'run', title: 'Work', role: 'picker' };
  await change((each) => reportWork(each, report));
  await change((each) => claimWork(each));
  await assignedWork(database.scope(caller));

  const plans = queries.flatMap((text) =>
    reader.prepare(`explain query plan ${text}`).all(Array.from(text.matchAll(/\?/g), () => 1)),
  );
  const steps = plans.map(({ detail }) => detail);
  expect(steps.filter((step) => /^SCAN (?!taken|outbox USING INDEX outbox_unrouted)|rowid[<>]/.test(step))).toEqual([]);
  expect(new Set(steps.flatMap((step) => /INDEX (?!sqlite_)(\w+)/.exec(step)?.[1] ?? []))).toEqual(
    new Set([
      'outbox_unrouted',
      'triggers_by_event',
      'event_deliveries_by_lane',
      'event_deliveries_due',
      'event_deliveries_by_event',
      'work_by_workflow',
      'work_in_pool',
      'work_by_assignee',
    ]),
  );
});

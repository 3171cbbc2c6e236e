import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ensureFirstTenant, systemCaller } from '../../src/access/index.js';
import { recordEvent } from '../../src/database/index.js';
import { registerWorkflow } from '../../src/events/index.js';
import { endLeases, settle, takeDue } from '../../src/events/lanes.js';
import { routeEvents } from '../../src/events/routing.js';
import { openTestDatabase } from '../support/database.js';

const DONE = { outcome: 'SIGNALLED', runId: null, error: null, failures: 0, dueAt: null };
let opened, database, caller;

beforeAll(async () => {
  opened = await openTestDatabase();
  database = opened.database;
  caller = systemCaller((await ensureFirstTenant(database)).tenant);
  const triggers = [{ event: 'Tick', kind: 'INTERMEDIATE' }];
  await database.change(caller, (change) => registerWorkflow(change, { name: 'Lane', taskQueue: 'any', triggers }));
});

afterAll(() => opened.close());

test('through crashes and late verdicts, each lane offers its deliveries one at a time, in order, and none twice once it is settled', async () => {
  const action = fc.constantFrom('raise', 'raise', 'route', 'take', 'take', 'succeed', 'succeed', 'fail', 'crash');
  const run = fc.asyncProperty(
    fc.array(fc.tuple(action, fc.nat(5)), { minLength: 20, maxLength: 60 }),
    async (steps) => {
      const unsettled = new Map();
      const attempts = [];
      const latest = new Map();
      const route = () => routeEvents(database, caller.tenantId);
      const take = async (limit) => {
        for (const delivery of await takeDue(database, 'workflow', limit, [])) {
          expect(delivery.eventId).toBe(unsettled.get(delivery.lane)[0]);
          attempts.push(delivery);
          latest.set(delivery.id, delivery);
        }
      };
      const conclude = async (index, succeeds) => {
        const [delivery] = attempts.splice(index, 1);
        if (!delivery) return;
        const retry = { ...DONE, outcome: 'PENDING', dueAt: new Date(0).toISOString() };
        await settle(database, caller.tenantId, [[delivery, succeeds ? DONE : retry]]);
        if (succeeds && latest.get(delivery.id) === delivery) unsettled.get(delivery.lane).shift();
      };
      const actions = {
        async raise(n) {
          const entityId = `e${n % 3}`;
          const id = await database.change(caller, (change) => recordEvent(change, { type: 'Tick', entityId }));
          unsettled.set(`Lane_${entityId}`, [...(unsettled.get(`Lane_${entityId}`) ?? []), id]);
        },
        route: () => Promise.all([route(), route()]),
        take: (n) => take(n + 1),
        succeed: (n) => conclude(n % attempts.length, true),
        fail: (n) => conclude(n % attempts.length, false),
        // The attempts that were under way stay in the list: their verdicts come late.
        crash: () => endLeases(database),
      };
      for (const [name, n] of steps) await actions[name](n);

      await route();
      do {
        while (attempts.length > 0) await conclude(0, true);
        await take(10);
      } while (attempts.length > 0);
      expect([...unsettled.values()].flat()).toEqual([]);
    },
  );
  await fc.assert(run, { seed: 11, numRuns: 25, endOnFailure: true });
});

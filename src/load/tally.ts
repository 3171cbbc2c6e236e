import { sql } from 'kysely';
import type { Queries } from '../database/index.js';
import { type Tally, workflowIdPrefix } from './model.js';
import type { Effect } from './services.js';
import { loadTables } from './tables.js';

/** How often each effect has happened. */
export type Effects = Record<Effect, number>;

const NONE: Effects = {
  validate: 0,
  reserve: 0,
  charge: 0,
  decline: 0,
  flag: 0,
  ship: 0,
  notify: 0,
  refund: 0,
  release: 0,
};
const EFFECTS = Object.keys(NONE) as Effect[];
const LISTED_FAULTS = 10;
const ORDERS_PER_QUERY = 1000;

export async function countEffects(queries: Queries, runId: string): Promise<Effects> {
  const rows = await loadTables(queries)
    .selectFrom('loadEffects')
    .select(['effect', sql<number>`count(*)`.as('count')])
    .where('runId', '=', runId)
    .groupBy('effect')
    .execute();
  return { ...NONE, ...Object.fromEntries(rows.map(({ effect, count }) => [effect, count])) };
}

function verdictOf(effects: Effects, isOpen: boolean): 'completed' | 'compensated' | 'lost' | 'doubled' {
  if (Object.values(effects).some((count) => count > 1)) return 'doubled';
  if (isOpen) return 'lost';
  const { validate, reserve, charge, decline, flag, ship, notify, refund, release } = effects;
  if (validate && reserve && charge && ship && notify && decline + flag + refund + release === 0) return 'completed';
  return release && refund === charge && ship + notify === 0 ? 'compensated' : 'lost';
}

/** Judges orders 1 to `orders` by what the services recorded. One whose workflow is in `openIds` has not finished. */
export async function makeTally(queries: Queries, runId: string, orders: number, openIds: Set<string>): Promise<Tally> {
  const verdicts = { completed: 0, compensated: 0, lost: 0, doubled: 0 };
  const tally: Tally = { orders, ...verdicts, charges: 0, refunds: 0, releases: 0, repeatedCalls: 0, faults: [] };
  for (let first = 1; first <= orders; first += ORDERS_PER_QUERY) {
    const page = Array.from({ length: Math.min(ORDERS_PER_QUERY, orders - first + 1) }, () => ({ ...NONE }));
    const rows = await loadTables(queries)
      .selectFrom('loadEffects')
      .select(['orderNumber', 'effect', 'calls'])
      .where('runId', '=', runId)
      // Listing every effect lets the primary key's index find the range of orders.
      .where('effect', 'in', EFFECTS)
      .where((row) => row.between('orderNumber', first, first + page.length - 1))
      .execute();
    for (const { orderNumber, effect, calls } of rows) {
      page[orderNumber - first]![effect as Effect]++;
      if (effect !== 'flag') tally.repeatedCalls += calls - 1;
    }
    for (const [index, effects] of page.entries()) {
      const workflowId = workflowIdPrefix(runId) + (first + index);
      const verdict = verdictOf(effects, openIds.has(workflowId));
      tally[verdict]++;
      tally.charges += effects.charge;
      tally.refunds += effects.refund;
      tally.releases += effects.release;
      if ((verdict === 'lost' || verdict === 'doubled') && tally.faults.length < LISTED_FAULTS) {
        const done = EFFECTS.flatMap((effect) => Array<string>(effects[effect]).fill(effect));
        tally.faults.push({ workflowId, verdict, effects: done });
      }
    }
  }
  return tally;
}

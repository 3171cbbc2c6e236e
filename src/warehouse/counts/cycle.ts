// Cycle counts: the more often a location's items are picked, the more often it is counted.
import { z } from 'zod';
import { type Change, codeInput, getEntityByKey, type TenantScope, timeFromNow } from '../../database/index.js';
import { locations } from '../locations/locations.js';
import { isWithin } from '../locations/tree.js';
import { groupBy, MAX_LINES, priorityInput } from '../shared/common.js';
import type { StockCount } from './counts.js';
import { openCount } from './lifecycle.js';
import { getCountPolicy } from './policy.js';

const DAY_MS = 86_400_000;
const RANKING_DAYS = 90;
const SHARE_OF_A = 0.8;
const SHARE_OF_A_AND_B = 0.95;
const DEFAULT_LIMIT = 20;
const CYCLE_PRIORITY = 4;

export const abcClass = z.enum(['A', 'B', 'C']).meta({
  title: 'AbcClass',
  description: `The most picked items that make up 80% of the last ${RANKING_DAYS} days' picks are A, the next 15% B, and the rest C.`,
});
type AbcClass = z.output<typeof abcClass>;

export const dueFields = {
  location: codeInput.nullish().describe('Only this location and those below it.'),
  limit: z.int().min(1).max(MAX_LINES).nullish().describe(`Default: ${DEFAULT_LIMIT}.`),
};
export const createCycleCountsInput = z
  .object({ ...dueFields, priority: priorityInput.nullish().describe(`Default: ${CYCLE_PRIORITY}.`) })
  .meta({ title: 'CreateCycleCountsInput' });

export interface DueCount {
  locationId: string;
  location: string;
  class: AbcClass;
  lastCountedAt: string | null;
}

/** An item that is missing here was not picked, and is of class C. */
async function classesOfItems({ db, caller }: TenantScope): Promise<Map<string, AbcClass>> {
  const ranked = await db
    .selectFrom('movements')
    .select((eb) => ['itemId', eb.fn.countAll<number>().as('picks')])
    .where((eb) => eb.and({ tenantId: caller.tenantId, kind: 'PICK', status: 'EXECUTED' }))
    .where('closedAt', '>=', timeFromNow(-RANKING_DAYS * DAY_MS))
    .groupBy('itemId')
    .orderBy('picks', 'desc')
    .orderBy('itemId')
    .execute();
  const total = ranked.reduce((sum, { picks }) => sum + picks, 0);
  const classes = new Map<string, AbcClass>();
  let before = 0;
  for (const { itemId, picks } of ranked) {
    classes.set(itemId, before < total * SHARE_OF_A ? 'A' : before < total * SHARE_OF_A_AND_B ? 'B' : 'C');
    before += picks;
  }
  return classes;
}

/** One row for each item in each bin or container that has no open count of everything in it. */
async function stockedLocations(scope: TenantScope, within: string | null | undefined) {
  const { db, caller } = scope;
  const top = within && (await getEntityByKey(scope, locations, within));
  const wholeCounts = db.selectFrom('stockCounts').where('stockCounts.itemId', 'is', null);
  const stocked = db
    .selectFrom('balances')
    .innerJoin('locations', 'locations.id', 'balances.locationId')
    .select(['locations.id as locationId', 'locations.code as location', 'locations.walk', 'balances.itemId'])
    .select((eb) =>
      wholeCounts
        .select((counts) => counts.fn.max('completedAt').as('last'))
        .where('stockCounts.locationId', '=', eb.ref('locations.id'))
        .as('lastCountedAt'),
    )
    .distinct()
    .where('locations.tenantId', '=', caller.tenantId)
    .where('locations.kind', 'in', ['BIN', 'CONTAINER'])
    .where('locations.id', 'not in', wholeCounts.select('stockCounts.locationId').where('status', '=', 'OPEN'))
    .orderBy('locations.walk');
  if (!top) return await stocked.execute();
  const { path } = await db.selectFrom('locations').select('path').where('id', '=', top.id).executeTakeFirstOrThrow();
  return await stocked.where(isWithin('locations.path', path)).execute();
}

/** A location has the class of its most picked item. Class A comes first, and then whatever was counted longest ago. */
export async function dueCounts(
  scope: TenantScope,
  { location, limit }: z.output<z.ZodObject<typeof dueFields>>,
): Promise<DueCount[]> {
  const stocked = await stockedLocations(scope, location);
  const policy = await getCountPolicy(scope);
  const classes = await classesOfItems(scope);
  const due: DueCount[] = [];
  for (const rows of groupBy(stocked, ({ locationId }) => locationId).values()) {
    const best = abcClass.options.find((each) => rows.some(({ itemId }) => classes.get(itemId) === each)) ?? 'C';
    const { locationId, location: code, lastCountedAt } = rows[0]!;
    if (lastCountedAt === null || lastCountedAt <= timeFromNow(-policy[`daysFor${best}`] * DAY_MS)) {
      due.push({ locationId, location: code, class: best, lastCountedAt });
    }
  }
  const rank = (each: DueCount): string => `${each.class} ${each.lastCountedAt ?? ''}`;
  return due.sort((first, second) => rank(first).localeCompare(rank(second))).slice(0, limit ?? DEFAULT_LIMIT);
}

export async function createCycleCounts(
  change: Change,
  input: z.output<typeof createCycleCountsInput>,
): Promise<StockCount[]> {
  const counts: StockCount[] = [];
  for (const { locationId } of await dueCounts(change, input)) {
    counts.push(await openCount(change, { locationId, itemId: null, priority: input.priority ?? CYCLE_PRIORITY }));
  }
  return counts;
}

import { z } from 'zod';
import { type Change, recordEvent, type TenantScope, unchangedIfNull } from '../../database/index.js';
import { groupBy } from '../shared/common.js';
import { formatQuantity, quantityOrZeroInput, sum, toMicros } from '../shared/quantity.js';
import { differenceOf, expectedOf, type Tally } from './tally.js';

export interface CountPolicy {
  toleranceQuantity: string;
  tolerancePercent: number;
  daysForA: number;
  daysForB: number;
  daysForC: number;
}

const DEFAULTS: CountPolicy = {
  toleranceQuantity: '20',
  tolerancePercent: 10,
  daysForA: 30,
  daysForB: 90,
  daysForC: 365,
};

const days = unchangedIfNull(z.int().min(1).max(3650));

export const updateCountPolicyInput = z
  .object({
    toleranceQuantity: unchangedIfNull(quantityOrZeroInput),
    tolerancePercent: unchangedIfNull(z.int().min(0).max(100)),
    daysForA: days,
    daysForB: days,
    daysForC: days,
  })
  .meta({ title: 'UpdateCountPolicyInput' });

export async function getCountPolicy({ db, caller }: TenantScope): Promise<CountPolicy> {
  const row = await db
    .selectFrom('countPolicies')
    .select(['toleranceQuantity', 'tolerancePercent', 'daysForA', 'daysForB', 'daysForC'])
    .where('tenantId', '=', caller.tenantId)
    .executeTakeFirst();
  return row ? { ...row, toleranceQuantity: formatQuantity(row.toleranceQuantity) } : DEFAULTS;
}

export async function updateCountPolicy(
  change: Change,
  input: z.output<typeof updateCountPolicyInput>,
): Promise<CountPolicy> {
  const { tenantId } = change.caller;
  const before = await getCountPolicy(change);
  const values = {
    toleranceQuantity: input.toleranceQuantity ?? toMicros(before.toleranceQuantity),
    tolerancePercent: input.tolerancePercent ?? before.tolerancePercent,
    daysForA: input.daysForA ?? before.daysForA,
    daysForB: input.daysForB ?? before.daysForB,
    daysForC: input.daysForC ?? before.daysForC,
  };
  await change.db
    .insertInto('countPolicies')
    .values({ tenantId, ...values })
    .onConflict((conflict) => conflict.column('tenantId').doUpdateSet(values))
    .execute();
  const after = await getCountPolicy(change);
  await recordEvent(change, { type: 'CountPolicyUpdate', entityId: tenantId, before, after });
  return after;
}

/** An item's differences are added up without their signs, so that a surplus in one lot hides no shortage in another. */
export function isBeyondTolerance({ toleranceQuantity, tolerancePercent }: CountPolicy, tallies: Tally[]): boolean {
  return [...groupBy(tallies, ({ position }) => position.itemId).values()].some((ofItem) => {
    const difference = sum(ofItem.map((tally) => Math.abs(differenceOf(tally))));
    const share = (sum(ofItem.map(expectedOf)) * tolerancePercent) / 100;
    return difference > toMicros(toleranceQuantity) && difference > share;
  });
}

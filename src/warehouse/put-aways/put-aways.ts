import { sql } from 'kysely';
import type { z } from 'zod';
import {
  defineEntity,
  entityView,
  type EntityView,
  enumField,
  idField,
  type Queries,
  textField,
} from '../../database/index.js';
import { isWithin } from '../locations/tree.js';
import { requireStatus, taskStatus } from '../shared/common.js';
import { type BalanceQuery, balancesOf } from '../stock/balances.js';

export interface PutAway extends EntityView {
  status: z.output<typeof taskStatus>;
  locationId: string;
  location: string;
  siteId: string;
  isContainer: boolean;
}

export const putAways = defineEntity({
  name: 'PutAway',
  label: 'put-away',
  table: 'putAways',
  source: (db) =>
    db
      .selectFrom('putAways')
      .innerJoin('locations', 'locations.id', 'locationId')
      .selectAll('putAways')
      .select(['locations.code as location', 'locations.siteId', 'locations.kind']),
  fields: { status: enumField(taskStatus), locationId: idField, location: textField, siteId: idField },
  searched: ['location'],
  views: (rows): PutAway[] =>
    rows.map(({ status, locationId, location, siteId, kind, ...row }) => ({
      ...entityView(row),
      status,
      locationId,
      location,
      siteId,
      isContainer: kind === 'CONTAINER',
    })),
  beforeDelete: async (_change, { status }) => requireStatus('The put-away', status, ['COMPLETED', 'CANCELLED']),
});

/** The goods that are neither blocked nor reserved: all in a container, or the loose ones of any other place. */
export function waitingGoods(
  scope: Queries,
  { locationId, isContainer }: Pick<PutAway, 'locationId' | 'isContainer'>,
): BalanceQuery {
  const free = balancesOf(scope)
    .where('balances.blockReason', 'is', null)
    .whereRef('balances.reserved', '<', 'balances.onHand');
  return isContainer
    ? free.where(isWithin('locations.path', sql`(select path from locations where id = ${locationId})`))
    : free.where('balances.locationId', '=', locationId);
}

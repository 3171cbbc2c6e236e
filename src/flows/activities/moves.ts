import type { Schema, WaybillClient } from '../../sdk/client/index.js';
import { oncePerBooking, orDetailedRefusal, type PersonId, refusalOf, type Refused } from './calls.js';
import { requestCount } from './picks.js';

/** Goods on a carrier. */
export interface Load {
  /** One for each lot. */
  movementIds: string[];
  siteId: string | undefined;
}

export interface TakeRefusal extends Refused {
  /** Set if the location has less than that. */
  available?: string;
  unusable?: boolean;
}

export function moveActivities(client: WaybillClient) {
  return {
    /** `reachedAt` is when the person came to the location. */
    takeGoods: (input: Schema.TakeStockInput, reachedAt: string, by: PersonId, name: string) =>
      orDetailedRefusal<Load, TakeRefusal>(async () => {
        const { from, sku } = input;
        const once = oncePerBooking('take', name, by);
        const { movements } = await client.mutate('takeStock', { input }, { movements: { id: true } }, once);
        // A count that was booked while the goods were in hand has written them off, and now they have left twice.
        const where = {
          location: { eq: from },
          sku: { eq: sku },
          kind: { eq: 'COUNT' },
          time: { gte: reachedAt },
        } as const;
        if ((await client.query('ledger', { where }, { totalCount: true })).totalCount > 0) {
          await requestCount(client, { from, sku }, name);
        }
        const location = await client.query('location', { code: from }, { site: { id: true } });
        return { movementIds: movements.map(({ id }) => id), siteId: location?.site.id };
      }),

    moveContainer: (input: Schema.MoveContainerInput, by: PersonId, name: string) =>
      refusalOf(
        client.mutate('moveContainer', { input }, { location: { id: true } }, oncePerBooking('move', name, by)),
      ),
  };
}

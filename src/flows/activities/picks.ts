import type { Schema, Selected, WaybillClient } from '../../sdk/client/index.js';
import {
  type BookingName,
  oncePerActivity,
  oncePerBooking,
  orRefusal,
  type PersonId,
  refusalOf,
  type Refused,
} from './calls.js';

export const PICK = {
  id: true,
  sku: true,
  item: { name: true, unit: true },
  from: true,
  slot: true,
  to: true,
  lot: true,
  expiresOn: true,
  serial: true,
  quantity: true,
} as const;

/** Less urgent than the orders and refills that someone is waiting for. */
const RECOUNT_PRIORITY = 4;

export type Pick = Selected<Schema.Movement, typeof PICK>;

/** What a person took for a pick. */
export interface Taken {
  quantity: string;
  reason?: string | undefined;
  serial?: string | undefined;
  /**
   * The person says that the goods are not there at all. The rest of the pick is then blocked, which a short pick does
   * not do.
   */
  isMissing?: boolean;
  carrier?: string;
}

export interface OrderPlan {
  reference: string;
  status: Schema.OrderStatus;
  priority: number;
  dueAt: string | null;
  picks: Pick[];
}

export async function requestCount(
  client: WaybillClient,
  { from: location, sku }: { from: string; sku: string },
  name: BookingName,
): Promise<void> {
  const where = { location: { eq: location }, sku: { eq: sku }, status: { eq: 'OPEN' } } as const;
  if ((await client.query('stockCounts', { where }, { totalCount: true })).totalCount > 0) return;
  const input = { location, sku, priority: RECOUNT_PRIORITY };
  await refusalOf(
    client.mutate('createStockCount', { input }, { stockCount: { id: true } }, oncePerBooking('count', name)),
  );
}

export function pickActivities(client: WaybillClient) {
  const orderId = { order: { id: true } } as const;

  return {
    allocateOrder: (id: string): Promise<OrderPlan | Refused> =>
      orRefusal(async () => {
        const order = { reference: true, status: true, priority: true, dueAt: true, picks: PICK } as const;
        return (await client.mutate('allocateOrder', { input: { id } }, { order }, oncePerActivity('allocate'))).order;
      }),
    startPick: (id: string) => refusalOf(client.mutate('startMovement', { id }, { movement: { id: true } })),
    stageOrder: (id: string, by: PersonId) =>
      refusalOf(client.mutate('stageOrder', { id }, orderId, { onBehalfOf: by })),
    releaseOrder: (id: string) => refusalOf(client.mutate('releaseOrder', { id }, orderId)),

    /** Books a pick. One that comes up short shows the books to be wrong, so its bin is put up for a count. */
    async bookPick(
      pick: Pick,
      { isMissing, ...taken }: Taken,
      by: PersonId,
      name: BookingName,
    ): Promise<string | undefined> {
      const input = { id: pick.id, ...taken, blockRest: isMissing };
      const refusal = await refusalOf(
        client.mutate('executeMovement', { input }, { movement: { id: true } }, oncePerBooking('book', name, by)),
      );
      if (!refusal && taken.quantity !== pick.quantity) await requestCount(client, pick, name);
      return refusal;
    },
    /** Books goods off a carrier, into `to` or else the place that they were meant for. */
    putDown: (id: string, to: string | undefined, by: PersonId) =>
      refusalOf(
        client.mutate(
          'executeMovement',
          { input: { id, to } },
          { movement: { id: true } },
          oncePerBooking('put', id, by),
        ),
      ),
    releaseCarrier: (carrier: string) =>
      refusalOf(client.mutate('releaseCarrier', { input: { carrier } }, { __typename: true })),

    allocateReplenishment: (id: string): Promise<{ picks: Pick[] } | Refused> =>
      orRefusal(async () => {
        const selection = { replenishmentOrder: { picks: PICK } } as const;
        const result = await client.mutate(
          'allocateReplenishmentOrder',
          { input: { id } },
          selection,
          oncePerActivity('allocate'),
        );
        return result.replenishmentOrder;
      }),
    /** Completes it if anything was moved, and cancels it otherwise. */
    async closeReplenishment(id: string): Promise<void> {
      const order = await client.query('replenishmentOrder', { id }, { moved: true });
      const close = order?.moved === '0' ? 'cancelReplenishmentOrder' : 'completeReplenishmentOrder';
      await refusalOf(client.mutate(close, { id }, { replenishmentOrder: { id: true } }));
    },
  };
}

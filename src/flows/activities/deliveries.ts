import type { Schema, Selected, WaybillClient } from '../../sdk/client/index.js';
import { type BookingName, oncePerBooking, orRefusal, type PersonId, refusalOf, type Refused } from './calls.js';

/** Where a delivery that names no location is unloaded. It is made when it is first needed. */
const DEFAULT_DOCK = 'RECEIVING';

const DELIVERY = {
  reference: true,
  status: true,
  location: true,
  lines: { sku: true, item: { name: true }, lot: true, expiresOn: true, received: true, remaining: true },
} as const;

type Read = Selected<Schema.InboundDelivery, typeof DELIVERY>;
export type DeliveryLine = Read['lines'][number];

export interface Delivery {
  reference: string;
  dock: string;
  lines: DeliveryLine[];
}

export function deliveryActivities(client: WaybillClient) {
  return {
    /** Undefined once the delivery is over. */
    async readDelivery(id: string): Promise<Delivery | undefined> {
      const delivery = await client.query('inboundDelivery', { id }, DELIVERY);
      if (!delivery || delivery.status === 'CLOSED' || delivery.status === 'CANCELLED') return undefined;
      if (!delivery.location) {
        const input = { code: DEFAULT_DOCK, kind: 'DOCK' } as const;
        await refusalOf(client.mutate('createLocation', { input }, { location: { id: true } }));
      }
      return { reference: delivery.reference, dock: delivery.location ?? DEFAULT_DOCK, lines: delivery.lines };
    },

    /** Books goods onto the dock, and suggests a bin for them. */
    receiveGoods: (
      input: Schema.ReceiveInboundDeliveryInput,
      by: PersonId,
      name: BookingName,
    ): Promise<{ bin: string | undefined } | Refused> =>
      orRefusal(async () => {
        const bins = await client.query('putAwayLocations', { sku: input.sku }, { code: true });
        await client.mutate(
          'receiveInboundDelivery',
          { input },
          { inboundDelivery: { id: true } },
          oncePerBooking('receive', name, by),
        );
        return { bin: bins.find(({ code }) => code !== input.location)?.code };
      }),
    putAway: (input: Schema.MoveStockInput, by: PersonId, name: BookingName) =>
      refusalOf(client.mutate('moveStock', { input }, { stock: { onHand: true } }, oncePerBooking('move', name, by))),
    closeDelivery: (id: string) =>
      refusalOf(client.mutate('closeInboundDelivery', { id }, { inboundDelivery: { id: true } })),
  };
}

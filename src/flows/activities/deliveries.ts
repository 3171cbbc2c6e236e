import { ApiError, type Schema, type Selected, type WaybillClient } from '../../sdk/client/index.js';
import type { Text } from '../../sdk/workflow/index.js';
import { MAX_LISTED_LINES } from '../shared/labels.js';
import { type BookingName, oncePerBooking, type PersonId, refusalOf } from './calls.js';

const DELIVERY = {
  reference: true,
  status: true,
  location: true,
  site: { code: true },
  lines: { sku: true, item: { name: true }, lot: true, expiresOn: true, sscc: true, received: true, remaining: true },
} as const;
const DELIVERY_ID = { inboundDelivery: { id: true } } as const;

export type DeliveryLine = Selected<Schema.InboundDelivery, typeof DELIVERY>['lines'][number];

export interface Delivery {
  reference: string;
  dock: string;
  lines: DeliveryLine[];
}

export interface LoadedContainer {
  container: string;
  contents: { sku: string; name: string; quantity: string }[];
  /** A suggestion. */
  slot: string | null;
}

/** The refusals that a person can mend, by the detail that marks each. */
const ADVICE: Record<string, Text> = {
  otherLot: {
    en: 'This lot was not announced. If it is right, choose the remark "Another lot than announced".',
    de: 'Diese Charge ist nicht avisiert. Wenn sie stimmt, bitte „Andere Charge als avisiert“ wählen.',
  },
  full: { en: 'This slot is full. Scan another.', de: 'Dieser Platz ist voll. Bitte einen anderen scannen.' },
  otherSite: { en: 'This location is at another site.', de: 'Dieser Lagerplatz gehört zu einem anderen Standort.' },
};

async function objectionTo(call: Promise<unknown>): Promise<Text | undefined> {
  const error = await call.then(
    () => undefined,
    (reason: unknown) => reason,
  );
  const advice = error instanceof ApiError && Object.keys(ADVICE).find((detail) => error.details[detail]);
  return advice ? ADVICE[advice] : await refusalOf(call);
}

export async function suggestBin(client: WaybillClient, sku: string, dock: string): Promise<string | undefined> {
  const site = (await client.query('location', { code: dock }, { site: { code: true } }))?.site.code;
  return (await client.query('putAwayLocations', { sku, site }, { code: true })).find(({ code }) => code !== dock)
    ?.code;
}

export function deliveryActivities(client: WaybillClient) {
  async function dockOf(site: string): Promise<string> {
    return (await client.mutate('ensureDock', { input: { site } }, { location: { code: true } })).location.code;
  }

  return {
    /** Undefined once the delivery is over. */
    async readDelivery(id: string): Promise<Delivery | undefined> {
      const delivery = await client.query('inboundDelivery', { id }, DELIVERY);
      if (!delivery || delivery.status === 'CLOSED' || delivery.status === 'CANCELLED') return undefined;
      const { reference, location, site, lines } = delivery;
      return { reference, dock: location ?? (await dockOf(site.code)), lines };
    },

    /** Books goods in, and suggests a bin for them. A receipt that an earlier release asked for has no carrier. */
    async receiveGoods(
      input: Schema.ReceiveInboundDeliveryInput,
      by: PersonId,
      name: BookingName,
    ): Promise<{ bin: string | undefined; carrier?: string | null } | { refusal: Text }> {
      const refusal = await objectionTo(
        client.mutate('receiveInboundDelivery', { input }, DELIVERY_ID, oncePerBooking('receive', name, by)),
      );
      return refusal
        ? { refusal }
        : { bin: await suggestBin(client, input.sku, input.location!), carrier: input.carrier };
    },
    receiveContainer: (input: Schema.ReceiveContainerInput, by: PersonId) =>
      objectionTo(client.mutate('receiveContainer', { input }, DELIVERY_ID, oncePerBooking('receive', input.sscc, by))),
    closeDelivery: (id: string) => refusalOf(client.mutate('closeInboundDelivery', { id }, DELIVERY_ID)),

    /** The container with that code or SSCC, unless it is unknown or empty. */
    async findLoadedContainer(code: string): Promise<LoadedContainer | undefined> {
      const contents = { $args: { first: MAX_LISTED_LINES }, sku: true, item: { name: true }, onHand: true } as const;
      const { location } = await client.query('scan', { code }, { location: { code: true, kind: true, contents } });
      if (location?.kind !== 'CONTAINER' || location.contents.length === 0) return undefined;
      const [slot] = await client.query('putAwaySlots', { container: location.code }, { code: true });
      return {
        container: location.code,
        contents: location.contents.map(({ sku, item, onHand }) => ({ sku, name: item.name, quantity: onHand })),
        slot: slot?.code ?? null,
      };
    },
    putAway: (input: Schema.MoveStockInput, by: PersonId, name: BookingName) =>
      objectionTo(client.mutate('moveStock', { input }, { stock: { onHand: true } }, oncePerBooking('move', name, by))),
    putContainerAway: (input: Schema.MoveContainerInput, by: PersonId, name: string) =>
      objectionTo(
        client.mutate('moveContainer', { input }, { location: { id: true } }, oncePerBooking('move', name, by)),
      ),
  };
}

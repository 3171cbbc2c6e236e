import { Decimal } from 'decimal.js';
import type { Schema, WaybillClient } from '../../sdk/client/index.js';
import {
  type BookingName,
  oncePerActivity,
  oncePerBooking,
  orRefusal,
  type PersonId,
  refusalOf,
  type Refused,
} from '../activities/calls.js';

/** What the books have in a location, without the quantities: a count is blind. */
export interface BookedItem {
  sku: string;
  name: string;
  /** Null stands for stock without a lot. */
  lots: (string | null)[];
  hasDates: boolean;
}

type Subject = Pick<Schema.StockCount, 'id' | 'location' | 'sku'>;

function totalsBySku(lines: { sku: string; quantity: string | number }[]): Map<string, Decimal> {
  const totals = new Map<string, Decimal>();
  for (const { sku, quantity } of lines) totals.set(sku, Decimal.add(totals.get(sku) ?? 0, quantity));
  return totals;
}

export function legacyCountActivities(client: WaybillClient) {
  async function balancesOf({ location, sku }: Subject) {
    const where = { location: { eq: location }, ...(sku && { sku: { eq: sku } }) };
    const fields = { sku: true, item: { name: true }, lot: true, expiresOn: true, onHand: true } as const;
    const balances = [];
    for await (const balance of client.list('balances', { where, first: 500 }, fields)) balances.push(balance);
    return balances;
  }
  const countId = { stockCount: { id: true } } as const;

  return {
    startCount: (count: Subject): Promise<BookedItem[] | Refused> =>
      orRefusal(async () => {
        await client.mutate('startStockCount', { id: count.id }, countId, oncePerActivity('start'));
        const booked = new Map<string, BookedItem>();
        for (const { sku, item, lot, expiresOn } of await balancesOf(count)) {
          const { lots = [], hasDates = false } = booked.get(sku) ?? {};
          booked.set(sku, {
            sku,
            name: item.name,
            lots: [...new Set([...lots, lot])],
            hasDates: hasDates || !!expiresOn,
          });
        }
        return [...booked.values()];
      }),

    /** The items whose counted total is not that of the books. */
    async findDifferences(count: Subject, lines: Schema.CountLineInput[]): Promise<{ sku: string; counted: string }[]> {
      const booked = totalsBySku((await balancesOf(count)).map(({ sku, onHand }) => ({ sku, quantity: onHand })));
      const counted = totalsBySku(lines);
      return [...new Set([...booked.keys(), ...counted.keys()])]
        .map((sku) => ({ sku, counted: counted.get(sku)?.toFixed() ?? '0' }))
        .filter((line) => !new Decimal(line.counted).equals(booked.get(line.sku) ?? 0));
    },
    completeCount: (id: string, lines: Schema.CountLineInput[], by: PersonId, name: BookingName) =>
      refusalOf(
        client.mutate('completeStockCount', { input: { id, lines } }, countId, oncePerBooking('complete', name, by)),
      ),
  };
}

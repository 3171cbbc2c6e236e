import { patched } from '@temporalio/workflow';
import { field, type Person, type Text } from '../../sdk/workflow/index.js';
import type { Delivery, DeliveryLine } from '../activities/deliveries.js';
import { factsOfScan, goodsOf, goodsScreen } from '../shared/goods-form.js';
import { MAX_LISTED_LINES } from '../shared/labels.js';
import type { Load } from '../shared/put-away.js';
import type { ItemScan } from '../shared/scanning.js';
import { ownCarrier } from '../shared/walk.js';
import { warehouse } from '../shared/warehouse.js';

/** One person's work on one delivery, as it was last read. */
export interface Receiving {
  person: Person;
  id: string;
  delivery: Delivery;
}

export type Expected = { sku: string; name: string; remaining: string }[];

const remark = field.optional(
  field.choice(
    {
      damaged: { en: 'Damaged', de: 'Beschädigt' },
      expired: { en: 'Expired', de: 'Abgelaufen' },
      excess: { en: 'More than announced', de: 'Mehr als avisiert' },
      otherLot: { en: 'Another lot than announced', de: 'Andere Charge als avisiert' },
    },
    { label: { en: 'Only if something is wrong', de: 'Nur bei Abweichung' } },
  ),
);

export function stillToCome(lines: DeliveryLine[]): Expected {
  return lines
    .filter(({ remaining }) => remaining !== '0')
    .slice(0, MAX_LISTED_LINES)
    .map(({ sku, item, remaining }) => ({ sku, name: item.name, remaining }));
}

export function objectionToItem({ lines }: Delivery, { sku, name }: ItemScan['item']): Text | undefined {
  if (lines.some((line) => line.sku === sku)) return undefined;
  return { en: `${name} is not on this delivery.`, de: `${name} gehört nicht zu dieser Lieferung.` };
}

/**
 * Names the next receipt of an item by what the delivery had received of it before. Every receipt changes that, so two
 * equal receipts get different names, and one that a reset repeats gets the same.
 */
function receiptName(deliveryId: string, sku: string, lines: DeliveryLine[]): string {
  return JSON.stringify([deliveryId, sku, lines.map(({ received, remaining }) => [received, remaining])]);
}

/** Asks how much has come, and books it, onto the pallet if there is an `sscc`. Undefined if the person enters 0. */
export async function receive(
  { person, id, delivery }: Receiving,
  scan: ItemScan,
  sscc?: string,
): Promise<Load | undefined> {
  const { sku, tracksLots, tracksExpiry } = scan.item;
  const ofItem = delivery.lines.filter((line) => line.sku === sku);
  const onPallet = ofItem.filter((line) => sscc && line.sscc === sscc);
  const lines = onPallet.length > 0 ? onPallet : ofItem;
  const lots = new Set(lines.map((line) => line.lot));
  // If the scan names no lot and the delivery announces only one, that lot and its expiry date are assumed.
  const announced =
    scan.lot === null && lots.size === 1 ? (lines.find((line) => line.remaining !== '0') ?? lines[0]) : undefined;
  const known = {
    ...scan,
    lot: scan.lot ?? announced?.lot ?? null,
    expiresOn: scan.expiresOn ?? announced?.expiresOn ?? null,
  };
  const needsDate = tracksExpiry && lines.every((line) => line.expiresOn === null) && patched('receipt-needs-expiry');
  const screen = goodsScreen({
    name: 'EnterReceipt',
    title: { en: 'How much has come?', de: 'Wie viel ist gekommen?' },
    scan: known,
    lot: tracksLots || !lots.has(null) ? 'required' : lots.size > 1 ? 'optional' : undefined,
    expiresOn: needsDate ? 'required' : tracksExpiry || tracksLots ? 'optional' : undefined,
    extra: { remark },
  });

  const facts = factsOfScan(known);
  const name = receiptName(id, sku, ofItem);
  let receipt: Load | undefined;
  await person.ask(screen, facts, {
    async check(answer, user) {
      if (answer.quantity === '0') return undefined;
      const isBlocked = answer.remark === 'damaged' || answer.remark === 'expired';
      const goods = { ...goodsOf(facts, answer), blockReason: isBlocked ? answer.remark!.toUpperCase() : undefined };
      // There is one remark for a receipt, and goods of another lot may be damaged or too many as well.
      const allowances = { allowExcess: answer.remark === 'excess', allowOtherLot: answer.remark && true };
      const input = { id, location: delivery.dock, carrier: ownCarrier(), sscc, ...allowances, ...goods };
      const booked = await warehouse.receiveGoods(input, user?.id, name);
      if ('refusal' in booked) return booked.refusal;
      const { quantity, lot, expiresOn, serials } = goods;
      const shown = { ...facts, quantity, lot, expiresOn, serial: serials?.[0] ?? null };
      // Blocked goods do not belong among those that are picked from, so no bin is suggested for them.
      receipt = {
        name,
        facts: shown,
        goods,
        from: delivery.dock,
        carrier: booked.carrier,
        bin: isBlocked ? undefined : booked.bin,
      };
      return undefined;
    },
  });
  return receipt;
}

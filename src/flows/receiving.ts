import { defineScreen, field, offerWork, type Person, setTriggers, type WaybillEvent } from '../sdk/workflow/index.js';
import type { Delivery, DeliveryLine } from './activities/deliveries.js';
import { factsOfScan, goodsOf, goodsScreen } from './shared/goods-form.js';
import { MAX_LISTED_LINES } from './shared/labels.js';
import { lifetimeTriggers, continueAsNewIfLong, untilEnded } from './shared/lifetime.js';
import { type Load, putAway } from './shared/put-away.js';
import { askForItem, type ItemScan } from './shared/scanning.js';
import { warehouse } from './shared/warehouse.js';

interface Outstanding {
  dock: string;
  expected: { sku: string; name: string; remaining: string }[];
}

const ScanDeliveryItem = defineScreen<Outstanding>()({
  name: 'ScanDeliveryItem',
  title: { en: 'Scan an item of the delivery', de: 'Artikel der Lieferung scannen' },
  show: { dock: { en: 'Dock', de: 'Rampe' }, expected: { en: 'Still to come', de: 'Noch offen' } },
  answer: { code: field.scan() },
  actions: { done: { en: 'Close the delivery', de: 'Lieferung abschließen' } },
});

const ConfirmShortDelivery = defineScreen<Outstanding>()({
  name: 'ConfirmShortDelivery',
  title: { en: 'Close it without these?', de: 'Ohne diese Ware abschließen?' },
  show: { expected: { en: 'Not received', de: 'Nicht erhalten' } },
  answer: {},
  actions: { resume: { en: 'Go on receiving', de: 'Weiter annehmen' } },
});

const remark = field.optional(
  field.choice(
    {
      damaged: { en: 'Damaged', de: 'Beschädigt' },
      expired: { en: 'Expired', de: 'Abgelaufen' },
      excess: { en: 'More than announced', de: 'Mehr als avisiert' },
    },
    { label: { en: 'Only if something is wrong', de: 'Nur bei Abweichung' } },
  ),
);

const TRIGGERS = lifetimeTriggers('InboundDeliveryCreate', [
  { event: 'InboundDeliveryCancel' },
  { event: 'InboundDeliveryClose' },
]);

type Receipt = Omit<Load, 'from'>;

/**
 * Names the next receipt of an item by what the delivery had received of it before. Every receipt changes that, so two
 * equal receipts get different names, and one that a reset repeats gets the same.
 */
function receiptName(deliveryId: string, sku: string, lines: DeliveryLine[]): string {
  return JSON.stringify([deliveryId, sku, lines.map(({ received, remaining }) => [received, remaining])]);
}

/** Asks how much has come, and books it onto the dock. Undefined if the person enters 0. */
async function receive(person: Person, id: string, delivery: Delivery, scan: ItemScan): Promise<Receipt | undefined> {
  const { sku, tracksLots, tracksExpiry } = scan.item;
  const lines = delivery.lines.filter((line) => line.sku === sku);
  const lots = new Set(lines.map((line) => line.lot));
  // If the scan names no lot and the delivery announces only one, that lot and its expiry date are assumed.
  const announced =
    scan.lot === null && lots.size === 1 ? (lines.find((line) => line.remaining !== '0') ?? lines[0]) : undefined;
  const known = {
    ...scan,
    lot: scan.lot ?? announced?.lot ?? null,
    expiresOn: scan.expiresOn ?? announced?.expiresOn ?? null,
  };
  const screen = goodsScreen({
    name: 'EnterReceipt',
    title: { en: 'How much has come?', de: 'Wie viel ist gekommen?' },
    scan: known,
    lot: tracksLots || !lots.has(null) ? 'required' : lots.size > 1 ? 'optional' : undefined,
    expiresOn: tracksExpiry || tracksLots ? 'optional' : undefined,
    extra: { remark },
  });

  const facts = factsOfScan(known);
  const name = receiptName(id, sku, lines);
  let receipt: Receipt | undefined;
  await person.ask(screen, facts, {
    async check(answer, user) {
      if (answer.quantity === '0') return undefined;
      const allowExcess = answer.remark === 'excess';
      const goods = { ...goodsOf(facts, answer), blockReason: allowExcess ? undefined : answer.remark?.toUpperCase() };
      const booked = await warehouse.receiveGoods(
        { id, location: delivery.dock, allowExcess, ...goods },
        user?.id,
        name,
      );
      if ('refusal' in booked) return booked.refusal;
      const { quantity, lot, expiresOn, serials } = goods;
      // Blocked goods do not belong among those that are picked from, so no bin is suggested for them.
      const bin = goods.blockReason ? undefined : booked.bin;
      receipt = { name, facts: { ...facts, quantity, lot, expiresOn, serial: serials?.[0] ?? null }, goods, bin };
      return undefined;
    },
  });
  return receipt;
}

/** Has each item of a delivery counted at the dock and put away, and then closes the delivery. */
export async function Receiving_InboundDeliveryCreate(event: WaybillEvent): Promise<void> {
  const id = event.entityId;
  const person = await offerWork({ key: 'receiving', role: 'receiver', title: 'Receiving' });
  await untilEnded({ triggers: TRIGGERS, person, signalsItself: true }, async () => {
    let delivery = await warehouse.readDelivery(id);
    const reference = delivery?.reference;
    await person.reassign({ title: { en: `Receive delivery ${reference}`, de: `Lieferung ${reference} annehmen` } });
    for (; delivery; delivery = await warehouse.readDelivery(id)) {
      const { dock, lines } = delivery;
      const open = lines.filter(({ remaining }) => remaining !== '0');
      if (open.length === 0) break;
      const expected = open
        .slice(0, MAX_LISTED_LINES)
        .map(({ sku, item, remaining }) => ({ sku, name: item.name, remaining }));
      const properties = { dock, expected, progress: { done: lines.length - open.length, total: lines.length } };
      const scan = await askForItem(person, ScanDeliveryItem, properties, ({ item }) =>
        lines.some(({ sku }) => sku === item.sku)
          ? undefined
          : { en: `${item.name} is not on this delivery.`, de: `${item.name} gehört nicht zu dieser Lieferung.` },
      );
      if (!scan) {
        if ('resume' in (await person.ask(ConfirmShortDelivery, properties))) continue;
        break;
      }
      const receipt = await receive(person, id, delivery, scan);
      if (receipt) await putAway(person, { ...receipt, from: dock });
      await continueAsNewIfLong(event);
    }
    await warehouse.closeDelivery(id);
  });
}
setTriggers(Receiving_InboundDeliveryCreate, TRIGGERS);

import type { Schema } from '../sdk/client/index.js';
import {
  continueAsNewIfLong,
  defineScreen,
  field,
  offerWork,
  setTriggers,
  type Text,
  type WaybillEvent,
} from '../sdk/workflow/index.js';
import type { Delivery } from './activities/deliveries.js';
import type { Scan } from './activities/scans.js';
import { countPallet, receivePallet } from './inbound/pallet.js';
import { type Expected, objectionToItem, receive, type Receiving, stillToCome } from './inbound/receipt.js';
import { lifetimeTriggers, untilEnded } from './shared/lifetime.js';
import { putAway } from './shared/put-away.js';
import { unknownItem } from './shared/scanning.js';
import { readScan, warehouse } from './shared/warehouse.js';

interface Outstanding {
  dock: string;
  expected: Expected;
}

const ScanDeliveryItem = defineScreen<Outstanding>()({
  name: 'ScanDeliveryItem',
  title: { en: 'Scan an item of the delivery', de: 'Artikel der Lieferung scannen' },
  description: { en: 'For a whole pallet, scan its SSCC.', de: 'Bei einer ganzen Palette die SSCC scannen.' },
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

const TRIGGERS = lifetimeTriggers('InboundDeliveryCreate', [
  { event: 'InboundDeliveryCancel' },
  { event: 'InboundDeliveryClose' },
]);

async function objectionToScan(delivery: Delivery, scan: Scan): Promise<Text | undefined> {
  if (scan.sscc && scan.location && (await warehouse.findLoadedContainer(scan.sscc))) {
    return { en: 'This pallet has been received already.', de: 'Diese Palette wurde schon angenommen.' };
  }
  if (scan.item) return objectionToItem(delivery, scan.item);
  return scan.sscc ? undefined : unknownItem(scan);
}

/** Asks for an item or a pallet. Undefined when the person says that there are no more. */
async function askForGoods({ person, delivery }: Receiving, properties: Outstanding): Promise<Scan | undefined> {
  let accepted: Scan | undefined;
  await person.ask(ScanDeliveryItem, properties, {
    async check(answer) {
      if ('done' in answer) return undefined;
      const scan = await readScan(answer.code);
      if ('refusal' in scan) return scan.refusal;
      const objection = await objectionToScan(delivery, scan);
      if (!objection) accepted = scan;
      return objection;
    },
  });
  return accepted;
}

/**
 * Has each item or pallet of a delivery taken in at the dock and put away, and then closes the delivery. `openPallet` is
 * the SSCC of one that an earlier run was counting.
 */
export async function Receiving_InboundDeliveryCreate(
  event: WaybillEvent<Schema.InboundDelivery & { siteId?: string }>,
  openPallet?: string,
): Promise<void> {
  const id = event.entityId;
  const person = await offerWork({ key: 'receiving', role: 'receiver', site: event.after?.siteId, title: 'Receiving' });
  await untilEnded({ triggers: TRIGGERS, person, signalsItself: true }, async () => {
    let delivery = await warehouse.readDelivery(id);
    const reference = delivery?.reference;
    await person.reassign({ title: { en: `Receive delivery ${reference}`, de: `Lieferung ${reference} annehmen` } });
    if (delivery && openPallet) {
      await countPallet({ person, id, delivery }, openPallet, () => continueAsNewIfLong(event, openPallet));
      delivery = await warehouse.readDelivery(id);
    }
    for (; delivery; delivery = await warehouse.readDelivery(id)) {
      const work = { person, id, delivery };
      const { dock, lines } = delivery;
      const done = lines.filter(({ remaining }) => remaining === '0').length;
      if (done === lines.length) break;
      const properties = { dock, expected: stillToCome(lines), progress: { done, total: lines.length } };
      const scan = await askForGoods(work, properties);
      if (!scan) {
        if ('resume' in (await person.ask(ConfirmShortDelivery, properties))) continue;
        break;
      }
      const { sscc, item } = scan;
      if (sscc) await receivePallet(work, { ...scan, sscc }, () => continueAsNewIfLong(event, sscc));
      else {
        const receipt = await receive(work, { ...scan, item: item! });
        if (receipt) await putAway(person, receipt);
      }
      await continueAsNewIfLong(event);
    }
    await warehouse.closeDelivery(id);
  });
}
setTriggers(Receiving_InboundDeliveryCreate, TRIGGERS);

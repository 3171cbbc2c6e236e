import { defineScreen, field } from '../../sdk/workflow/index.js';
import type { Scan } from '../activities/scans.js';
import { putContainerAway } from '../shared/put-away.js';
import { askForItem } from '../shared/scanning.js';
import { ownCarrier } from '../shared/walk.js';
import { warehouse } from '../shared/warehouse.js';
import { type Expected, objectionToItem, receive, type Receiving, stillToCome } from './receipt.js';

interface Pallet {
  sscc: string;
  expected: Expected;
}

const ConfirmPallet = defineScreen<Pallet>()({
  name: 'ConfirmPallet',
  title: { en: 'Is the pallet as announced?', de: 'Ist die Palette wie avisiert?' },
  show: { sscc: 'SSCC', expected: { en: 'Announced', de: 'Avisiert' } },
  answer: {},
  actions: { count: { en: 'Count what is on it', de: 'Inhalt zählen' } },
});

const ScanPalletItem = defineScreen<Pallet>()({
  name: 'ScanPalletItem',
  title: { en: 'Scan an item on the pallet', de: 'Artikel auf der Palette scannen' },
  show: { sscc: 'SSCC', expected: { en: 'Still to come', de: 'Noch offen' } },
  answer: { code: field.scan() },
  actions: { done: { en: 'Nothing more is on it', de: 'Palette ist erfasst' } },
});

async function storePallet({ person, delivery }: Receiving, sscc: string): Promise<void> {
  const container = await warehouse.findLoadedContainer(sscc);
  // A pallet that was emptied can be received again, and must then have another name.
  const name = JSON.stringify([sscc, delivery.lines.map(({ received }) => received)]);
  if (container) await putContainerAway(person, container, { name, from: delivery.dock });
}

/** Has a pallet's goods entered one by one, and then has it put away. `onPause` is called between two of them. */
export async function countPallet(work: Receiving, sscc: string, onPause: () => Promise<void>): Promise<void> {
  for (let { delivery } = work; ;) {
    const announced = delivery.lines.filter((line) => line.sscc === sscc);
    const expected = stillToCome(announced.length > 0 ? announced : delivery.lines);
    const scan = await askForItem(work.person, ScanPalletItem, { sscc, expected }, ({ item }) =>
      objectionToItem(delivery, item),
    );
    if (!scan) return await storePallet(work, sscc);
    await receive({ ...work, delivery }, scan, sscc);
    await onPause();
    delivery = (await warehouse.readDelivery(work.id)) ?? delivery;
  }
}

/** Takes in the pallet whose label was scanned: as announced, as its label says, or by counting what is on it. */
export async function receivePallet(
  work: Receiving,
  label: Scan & { sscc: string },
  onPause: () => Promise<void>,
): Promise<void> {
  const { person, id, delivery } = work;
  const { sscc, item } = label;
  const expected = stillToCome(delivery.lines.filter((line) => line.sscc === sscc));
  if (expected.length > 0) {
    const answer = await person.ask(
      ConfirmPallet,
      { sscc, expected },
      {
        check: (given, user) =>
          'count' in given
            ? undefined
            : warehouse.receiveContainer({ id, sscc, location: delivery.dock, carrier: ownCarrier() }, user?.id),
      },
    );
    if ('count' in answer) return await countPallet(work, sscc, onPause);
  } else if (item) await receive(work, { ...label, item }, sscc);
  else return await countPallet(work, sscc, onPause);
  await storePallet(work, sscc);
}

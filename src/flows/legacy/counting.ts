// The counting flow of the first release, which kept its lines in the workflow. It is here for the runs that began then.
import type { Schema } from '../../sdk/client/index.js';
import { defineScreen, field, offerWork, type Person, type Text, type WaybillEvent } from '../../sdk/workflow/index.js';
import type { BookedItem } from './count-activities.js';
import { factsOfScan, type Goods, goodsOf, goodsScreen } from '../shared/goods-form.js';
import { LABELS, MAX_LISTED_LINES } from '../shared/labels.js';
import { lifetimeTriggers, untilEnded } from '../shared/lifetime.js';
import { changeTrigger, followChanges } from '../shared/offer-changes.js';
import { askForItem, askForLocation, type ItemScan, locationScreen } from '../shared/scanning.js';
import { warehouse } from '../shared/warehouse.js';

const ScanLocation = locationScreen('ScanLocation', { en: 'Go to the location', de: 'Zum Lagerplatz gehen' });

const ScanCountedItem = defineScreen<{ location: string; uncounted: { sku: string; name: string }[] }>()({
  name: 'ScanCountedItem',
  title: { en: 'Scan an item to count', de: 'Artikel zum Zählen scannen' },
  show: { location: LABELS.location, uncounted: { en: 'Not counted yet', de: 'Noch nicht gezählt' } },
  answer: { code: field.scan() },
  actions: { done: { en: 'Nothing else here', de: 'Sonst nichts hier' } },
});

const ConfirmCount = defineScreen<{ location: string; differences: { sku: string; counted: string }[] }>()({
  name: 'ConfirmCount',
  title: { en: 'Are these counts right?', de: 'Stimmen diese Mengen?' },
  description: { en: 'They differ from the books.', de: 'Sie weichen vom Bestand ab.' },
  show: { location: LABELS.location, differences: { en: 'You counted', de: 'Gezählt' } },
  answer: {},
  actions: { recount: { en: 'Count again', de: 'Neu zählen' } },
});

const CountAgain = defineScreen<{ reason: string }>()({
  name: 'CountAgain',
  title: { en: 'Count again', de: 'Bitte neu zählen' },
  show: { reason: LABELS.reason },
  answer: {},
});

const TRIGGERS = lifetimeTriggers('StockCountCreate', [{ event: 'StockCountCancel' }, { event: 'StockCountComplete' }]);
const CHANGED = changeTrigger('StockCountUpdate', 'priority');

function repeatedPiece(lines: Goods[], sku: string, serial: string | null | undefined): Text | undefined {
  const isRepeat = serial && lines.some((line) => line.sku === sku && line.serials?.[0] === serial);
  return isRepeat ? { en: 'This piece is counted already.', de: 'Dieses Stück ist schon gezählt.' } : undefined;
}

async function enterCount(
  person: Person,
  scan: ItemScan,
  booked: BookedItem | undefined,
  earlier: Goods[],
): Promise<Goods> {
  const { tracksLots, tracksExpiry } = scan.item;
  const lots = booked?.lots ?? [];
  const hasLots = lots.some((lot) => lot !== null);
  const screen = goodsScreen({
    name: 'EnterCount',
    title: { en: 'How many are there?', de: 'Wie viel ist da?' },
    scan,
    lot:
      (lots.length > 1 && !lots.includes(null)) || (tracksLots && !booked)
        ? 'required'
        : hasLots
          ? 'optional'
          : undefined,
    expiresOn: tracksExpiry && !booked ? 'required' : tracksExpiry || booked?.hasDates ? 'optional' : undefined,
  });
  // The quantity on a label is not filled in, because the person would confirm it without counting.
  const facts = { ...factsOfScan(scan), quantity: null };
  const answer = await person.ask(screen, facts, {
    check: (given) => repeatedPiece(earlier, facts.sku, given.serial),
  });
  return goodsOf(facts, answer);
}

/** Everything that the person finds. Counting an item a second time adds to it. */
async function countLocation(person: Person, count: Schema.StockCount, booked: BookedItem[]): Promise<Goods[]> {
  const lines: Goods[] = [];
  for (;;) {
    const uncounted = booked
      .filter(({ sku }) => !lines.some((line) => line.sku === sku))
      .slice(0, MAX_LISTED_LINES)
      .map(({ sku, name }) => ({ sku, name }));
    const scan = await askForItem(
      person,
      ScanCountedItem,
      { location: count.location, uncounted },
      ({ item, serial }) => {
        if (count.sku && item.sku !== count.sku)
          return { en: `Count only ${count.sku}.`, de: `Nur ${count.sku} zählen.` };
        return repeatedPiece(lines, item.sku, serial);
      },
    );
    if (!scan) return lines;
    const bookedItem = booked.find(({ sku }) => sku === scan.item.sku);
    lines.push(await enterCount(person, scan, bookedItem, lines));
  }
}

export async function countInOneRun(event: WaybillEvent<Schema.StockCount>): Promise<void> {
  const count = event.after!;
  const { id, location, priority } = count;
  const person = await offerWork({
    role: 'counter',
    title: { en: `Count ${location}`, de: `${location} zählen` },
    priority,
  });
  followChanges(person, CHANGED, (changed: Schema.StockCount) => ({ priority: changed.priority }));
  await untilEnded({ triggers: TRIGGERS, person, signalsItself: true }, async () => {
    await askForLocation(person, ScanLocation, location);
    for (;;) {
      const booked = await warehouse.startCount(count);
      if ('refusal' in booked) return;
      const lines = await countLocation(person, count, booked);
      const differences = await warehouse.findDifferences(count, lines);
      if (differences.length > 0 && 'recount' in (await person.ask(ConfirmCount, { location, differences }))) continue;
      const refusal = await warehouse.completeCount(id, lines, person.user?.id, id);
      if (!refusal) return;
      await person.ask(CountAgain, { reason: refusal });
    }
  });
}

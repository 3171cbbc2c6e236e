import type { Person, Text } from '../../sdk/workflow/index.js';
import type { Count, CountRefusal, Uncounted } from '../activities/counts.js';
import { factsOfScan, type Goods, goodsOf, goodsScreen } from '../shared/goods-form.js';
import { MAX_LISTED_LINES } from '../shared/labels.js';
import { askForLocation, type ItemScan, readItem } from '../shared/scanning.js';
import { warehouse } from '../shared/warehouse.js';
import { ConfirmCount, ConfirmNewLot, COUNT_AGAIN, ScanCountedItem, ScanLocation } from './screens.js';

/** All that a new run needs in order to go on. What was counted is in the warehouse. */
export interface Progress {
  /** The count's version when this person began. With `sent`, it names each line that is recorded. */
  round: number;
  sent: number;
  uncounted: Uncounted;
  containers: string[];
  last: string | null;
}

interface Counter {
  person: Person;
  count: Count;
  progress: Progress;
}

async function record(
  { count, progress }: Counter,
  goods: Goods,
  by: string | undefined,
  allowNewLots = false,
): Promise<CountRefusal | undefined> {
  const input = { id: count.id, lines: [goods], allowNewLots };
  const result = await warehouse.recordCount(input, by, `${progress.round} ${progress.sent++}`);
  if ('refusal' in result) return result;
  progress.uncounted = result.uncounted;
  progress.last = goods.serials?.[0] ?? `${goods.quantity} × ${goods.sku}`;
  return undefined;
}

function objectionTo(refused: CountRefusal | undefined): Text | undefined {
  if (!refused?.repeatedSerial) return refused?.refusal;
  return { en: 'This piece is counted already.', de: 'Dieses Stück ist schon gezählt.' };
}

async function formFor({ count }: Counter, scan: ItemScan) {
  const { sku, tracksLots, tracksExpiry, tracksSerials } = scan.item;
  const { lots, hasDates } = await warehouse.readBookedLots(count.location, sku);
  // A serial number that is in the books tells its lot and its date.
  const isNew = lots.length === 0 && !tracksSerials;
  const needsChoice = lots.length > 1 && !lots.includes(null) && !tracksSerials;
  const hasLots = tracksLots || lots.some((lot) => lot !== null);
  return goodsScreen<unknown, 'back'>({
    name: 'EnterCount',
    title: { en: 'How many are there?', de: 'Wie viel ist da?' },
    scan,
    lot: needsChoice || (tracksLots && isNew) ? 'required' : hasLots ? 'optional' : undefined,
    expiresOn: tracksExpiry && isNew ? 'required' : tracksExpiry || hasDates ? 'optional' : undefined,
    actions: { back: { en: 'Back', de: 'Zurück' } },
  });
}

async function enterCount(counter: Counter, scan: ItemScan): Promise<void> {
  const { person } = counter;
  const form = await formFor(counter, scan);
  // The quantity on a label is not filled in, because the person would confirm it without counting.
  const facts = { ...factsOfScan(scan), quantity: null };
  for (;;) {
    let refused: CountRefusal | undefined;
    const entered = await person.ask(form, facts, {
      async check(answer, user) {
        refused = 'back' in answer ? undefined : await record(counter, goodsOf(facts, answer), user?.id);
        return refused?.newLot ? undefined : objectionTo(refused);
      },
    });
    if ('back' in entered || !refused?.newLot) return;

    const lot = { sku: facts.sku, lot: refused.newLot, similarLot: refused.similarLot ?? null };
    const decision = await person.ask(ConfirmNewLot, lot, {
      check: async (answer, user) =>
        'back' in answer ? undefined : objectionTo(await record(counter, goodsOf(facts, entered), user?.id, true)),
    });
    if (!('back' in decision)) return;
  }
}

/** Counts one item or piece. False when the person says that there is nothing else. */
async function countNext(counter: Counter): Promise<boolean> {
  const { person, count, progress } = counter;
  const { uncounted, containers, last } = progress;
  let needsDetails: ItemScan | undefined;
  const scanned = await person.ask(
    ScanCountedItem,
    { location: count.location, uncounted, containers, last },
    {
      async check(answer, user) {
        if ('done' in answer) return undefined;
        const scan = await readItem(answer.code);
        if ('refusal' in scan) return scan.refusal;
        if (count.sku && scan.item.sku !== count.sku) {
          return { en: `Count only ${count.sku}.`, de: `Nur ${count.sku} zählen.` };
        }
        // A piece takes one scan, unless the warehouse needs to know more about it.
        const isPiece = scan.item.tracksSerials && scan.serial;
        const refused = isPiece ? await record(counter, goodsOf(factsOfScan(scan), {}), user?.id) : undefined;
        if (refused?.repeatedSerial) return objectionTo(refused);
        if (!isPiece || refused) needsDetails = scan;
        return undefined;
      },
    },
  );
  if (needsDetails) await enterCount(counter, needsDetails);
  return !('done' in scanned);
}

/** Shows the differences for a second look, and submits the count. Gives the count if there is more to do on it. */
async function conclude({ person, count }: Counter): Promise<Count | undefined> {
  const { id, location } = count;
  const { differences, total } = await warehouse.readDifferences(id);
  if (total > 0) {
    const answer = await person.ask(ConfirmCount, {
      location,
      // A count is blind, so what the books have is left out.
      differences: differences.map(({ sku, lot, serial, counted }) => ({ sku, lot, serial, counted })),
      more: total - differences.length || null,
    });
    if ('recount' in answer || 'recountDifferences' in answer) {
      const again = await ('recount' in answer ? warehouse.beginCount(id) : warehouse.recountDifferences(id));
      return 'refusal' in again ? undefined : again;
    }
  }
  const verdict = await warehouse.submitCount(id, person.user?.id);
  if ('refusal' in verdict || verdict.outcome === 'BOOKED' || verdict.outcome === 'AWAITS_APPROVAL') return undefined;
  const { screen, reason } = COUNT_AGAIN[verdict.outcome];
  await person.ask(screen, { location, skus: verdict.skus.slice(0, MAX_LISTED_LINES), reason });
  // This also takes in a pick that was booked while the person waited, so they count its item only once more.
  const again = await warehouse.resumeCount(id);
  return 'refusal' in again ? undefined : again;
}

async function arrive(person: Person, count: Count): Promise<Progress | undefined> {
  await askForLocation(person, ScanLocation, count.location);
  // After a supervisor has asked for a recount, the items that agreed with the books stand.
  const begun = count.isStarted ? await warehouse.resumeCount(count.id) : await warehouse.beginCount(count.id);
  if ('refusal' in begun) return undefined;
  const containers = await warehouse.readContainersIn(count.location);
  return { round: begun.version, sent: 0, uncounted: begun.uncounted, containers, last: null };
}

/** Leads a person through a blind count, until it is submitted. `onPause` is called between items. */
export async function countLocation(
  person: Person,
  count: Count,
  carried: Progress | undefined,
  onPause: (progress: Progress) => Promise<void>,
): Promise<void> {
  const progress = carried ?? (await arrive(person, count));
  if (!progress) return;
  const counter = { person, count, progress };
  for (;;) {
    await onPause(progress);
    if (await countNext(counter)) continue;
    const reopened = await conclude(counter);
    if (!reopened) return;
    Object.assign(progress, { uncounted: reopened.uncounted, last: null });
  }
}

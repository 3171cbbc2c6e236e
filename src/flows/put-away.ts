import { CancellationScope, condition, defineSignal, isCancellation, setHandler } from '@temporalio/workflow';
import {
  continueAsNewIfLong,
  defineScreen,
  field,
  offerWork,
  type Person,
  setTriggers,
  type WaybillEvent,
} from '../sdk/workflow/index.js';
import type { PutAwayTask, Waiting } from './activities/put-aways.js';
import { type GoodsFacts, LABELS, SHOW_GOODS } from './shared/labels.js';
import { lifetimeTriggers } from './shared/lifetime.js';
import { putAway, putContainerAway } from './shared/put-away.js';
import { checkLocation, readItem } from './shared/scanning.js';
import { ownCarrier } from './shared/walk.js';
import { warehouse } from './shared/warehouse.js';

const ENDINGS = ['PutAwayComplete', 'PutAwayCancel'];
const TRIGGERS = lifetimeTriggers(
  'PutAwayCreate',
  ENDINGS.map((event) => ({ event })),
);

const missing = { en: 'Not there', de: 'Nicht da' };

const ScanWaitingItem = defineScreen<{
  location: string;
  waiting: { sku: string; name: string; quantity: string }[];
}>()({
  name: 'ScanWaitingItem',
  title: { en: 'Scan an item to put away', de: 'Artikel zum Einlagern scannen' },
  show: { location: LABELS.location, waiting: { en: 'To put away', de: 'Einzulagern' } },
  answer: { code: field.scan() },
  actions: { missing: { en: 'None of these is there', de: 'Nichts davon ist da' } },
});

const ConfirmTaken = defineScreen<GoodsFacts>()({
  name: 'ConfirmTaken',
  title: { en: 'How many do you take?', de: 'Wie viel wird mitgenommen?' },
  show: SHOW_GOODS,
  answer: { quantity: field.quantity({ label: LABELS.quantity, expects: 'quantity', max: 'quantity' }) },
});

const ScanWaitingContainer = defineScreen<{ location: string; container: string }>()({
  name: 'ScanWaitingContainer',
  title: { en: 'Scan the container to put away', de: 'Ladungsträger zum Einlagern scannen' },
  show: { location: LABELS.location, container: { en: 'Container', de: 'Ladungsträger' } },
  answer: { code: field.scan({ expects: 'container' }) },
  actions: { missing },
});

/** One load's way from the dock. `name` tells it from the other loads of the work. */
interface Trip {
  person: Person;
  task: PutAwayTask;
  name: string;
}

/** Leads the person to put down what they have taken. */
type PutDown = () => Promise<void>;

async function takeContainer({ person, task, name }: Trip): Promise<PutDown | undefined> {
  const { id, location: container, place } = task;
  const carrier = ownCarrier();
  const answer = await person.ask(
    ScanWaitingContainer,
    { location: place, container },
    {
      async check(given, user) {
        if ('missing' in given) return undefined;
        return (
          (await checkLocation(given.code, container)) ??
          (await warehouse.takeForPutAway({ id, carrier }, user?.id, name))
        );
      },
    },
  );
  if ('missing' in answer) return () => warehouse.giveUpPutAway(task);
  return async () => {
    const loaded = (await warehouse.findLoadedContainer(container)) ?? { container, contents: [], slot: null };
    await putContainerAway(person, loaded, { name, from: place });
  };
}

/** Undefined if the person finds nothing of what is listed. */
async function askForWaiting({ person, task }: Trip): Promise<Waiting | undefined> {
  const waiting = task.waiting.map(({ sku, item, quantity }) => ({ sku, name: item.name, quantity }));
  let found: Waiting | undefined;
  await person.ask(
    ScanWaitingItem,
    { location: task.place, waiting },
    {
      async check(answer) {
        if ('missing' in answer) return undefined;
        const scan = await readItem(answer.code);
        if ('refusal' in scan) return scan.refusal;
        const { item, lot } = scan;
        const serial = item.tracksSerials ? scan.serial : null;
        if (item.tracksSerials && !serial)
          return { en: 'Scan the serial number.', de: 'Bitte die Seriennummer scannen.' };
        found = await warehouse.findWaiting(task.id, { sku: item.sku, lot, serial });
        return found
          ? undefined
          : { en: 'These goods are not waiting here.', de: 'Diese Ware ist hier nicht einzulagern.' };
      },
    },
  );
  return found;
}

async function takeGoods(trip: Trip): Promise<PutDown | undefined> {
  const { person, task, name } = trip;
  const found = await askForWaiting(trip);
  if (!found) return () => warehouse.giveUpPutAway(task);
  const { sku, item, lot, expiresOn, serial } = found;
  const facts = { sku, ...item, lot, expiresOn, serial, quantity: found.quantity };
  const goodsOf = (quantity: string) => ({ sku, quantity, lot, expiresOn, serials: serial ? [serial] : null });
  const carrier = ownCarrier();
  const { quantity } = await person.ask(ConfirmTaken, facts, {
    check: (answer, user) =>
      answer.quantity === '0'
        ? undefined
        : warehouse.takeForPutAway({ id: task.id, carrier, goods: goodsOf(answer.quantity) }, user?.id, name),
  });
  if (quantity === '0') return undefined;
  return async () => {
    const bin = await warehouse.suggestBin(sku, task.place);
    await putAway(person, {
      name,
      facts: { ...facts, quantity },
      goods: goodsOf(quantity),
      from: task.place,
      carrier,
      bin,
    });
  };
}

/** Has a container, or the loose goods of a dock, taken into storage. `trips` counts those of earlier runs. */
export async function PutAway_PutAwayCreate(
  event: WaybillEvent<{ location: string; siteId: string }>,
  trips = 0,
): Promise<void> {
  const { location, siteId: site } = event.after!;
  const title = { en: `Put away ${location}`, de: `${location} einlagern` };
  const person = await offerWork({ key: 'put-away', role: 'receiver', site, title });

  // An ending interrupts only a person whose hands are empty. Their own last put-down is such an ending.
  let hasEnded = false;
  let taking: CancellationScope | undefined;
  for (const ending of ENDINGS) {
    setHandler(defineSignal(ending), () => {
      hasEnded = true;
      taking?.cancel();
    });
  }
  for (let trip = trips; ; await continueAsNewIfLong(event, ++trip)) {
    const task = await warehouse.readPutAway(event.entityId);
    if (!task || hasEnded) break;
    const take = task.isContainer ? takeContainer : takeGoods;
    taking = new CancellationScope();
    const putDown = await taking
      .run(() => take({ person, task, name: String(trip) }))
      .catch((error: unknown) => {
        if (!hasEnded || !isCancellation(error)) throw error;
      });
    await putDown?.();
  }
  await person.finish();
  // If the signal came while the run was closing, the workflow task would fail, and the reply to the last answer with it.
  await condition(() => hasEnded, '30s');
}
setTriggers(PutAway_PutAwayCreate, TRIGGERS);

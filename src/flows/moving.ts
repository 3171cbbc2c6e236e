import {
  type AskOptions,
  continueAsNewIfLong,
  defineScreen,
  field,
  offerWork,
  type Person,
  type Screen,
  setManualStart,
  type StartRequest,
  StepTimeoutError,
  type Text,
} from '../sdk/workflow/index.js';
import type { Load } from './activities/moves.js';
import type { Scan } from './activities/scans.js';
import { factsOfScan, goodsOf, goodsScreen } from './shared/goods-form.js';
import { type GoodsFacts, LABELS, SHOW_GOODS } from './shared/labels.js';
import type { ItemScan } from './shared/scanning.js';
import { ownCarrier } from './shared/walk.js';
import { readScan, warehouse } from './shared/warehouse.js';

const TITLE = { en: 'Move goods or a container', de: 'Ware oder Ladungsträger umlagern' };
/** People walk away from this work without closing it. It ends if their hands are empty, and goes to their role if not. */
const PATIENCE = '15m';

const code = field.scan();
const back = { en: 'Back', de: 'Zurück' };

const ScanSource = defineScreen<{ name?: string }>()({
  name: 'ScanSource',
  title: { en: 'Scan the location or container', de: 'Lagerplatz oder Ladungsträger scannen' },
  show: { name: LABELS.name },
  answer: { code },
  actions: { done: { en: 'Done', de: 'Fertig' } },
});

function scanMoved(name: string, title: Text, description: Text) {
  const show = { location: LABELS.location };
  return defineScreen<{ location: string }>()({ name, title, description, show, answer: { code }, actions: { back } });
}

const ScanMovedItem = scanMoved(
  'ScanMovedItem',
  { en: 'Scan the item to move', de: 'Artikel zum Umlagern scannen' },
  { en: 'Or scan a container, to move that.', de: 'Oder einen Ladungsträger scannen, um ihn umzulagern.' },
);
const ScanContainerTarget = scanMoved(
  'ScanContainerTarget',
  { en: 'Scan where {location} goes', de: 'Zielplatz für {location} scannen' },
  { en: 'Or scan an item, to take it out.', de: 'Oder einen Artikel scannen, um ihn zu entnehmen.' },
);

const ScanTarget = defineScreen<GoodsFacts & { from: string }>()({
  name: 'ScanTarget',
  title: { en: 'Scan where the goods go', de: 'Zielplatz scannen' },
  show: { ...SHOW_GOODS, from: { en: 'Taken from', de: 'Entnommen aus' } },
  answer: { code },
  actions: { abandon: { en: 'Have them put back', de: 'Zurücklegen lassen' } },
});

const NO_PLACE = { en: 'This is not a location to store goods in.', de: 'Das ist kein Lagerplatz.' };
const NOTHING_TO_MOVE = { en: 'Scan an item or a container.', de: 'Bitte einen Artikel oder Ladungsträger scannen.' };

type Place = NonNullable<Scan['location']>;
type Verdict = Text | undefined;

interface Mover {
  person: Person;
  role: string;
  /** Counts the bookings that were tried, and so names each. */
  tries: number;
}

function storageOf({ location }: Scan): Place | undefined {
  return location && ['BIN', 'CONTAINER', 'DOCK'].includes(location.kind) ? location : undefined;
}

/** Asks for a scan that `check` accepts. Undefined if the person presses the screen's button. */
async function askForScan<Properties extends object>(
  person: Person,
  screen: Screen<Properties, { code: string } | object>,
  properties: Properties,
  check: (scan: Scan, by: string | undefined) => Verdict | Promise<Verdict>,
  options: AskOptions<unknown> = { timeout: PATIENCE },
): Promise<Scan | undefined> {
  let last: Scan | undefined;
  const answer = await person.ask(screen, properties, {
    ...options,
    async check(given, user) {
      if (!('code' in given)) return undefined;
      const scan = await readScan(given.code);
      return 'refusal' in scan ? scan.refusal : await check((last = scan), user?.id);
    },
  });
  return 'code' in answer ? last : undefined;
}

/** Books what the person takes onto the carrier. Undefined if they go back. */
async function take(
  mover: Mover,
  from: string,
  scan: ItemScan,
  reachedAt: string,
): Promise<(Load & { facts: GoodsFacts }) | undefined> {
  const { tracksSerials, tracksExpiry, sku } = scan.item;
  const { lots, hasDates } = await warehouse.readBookedLots(from, sku);
  const hasChoice = lots.length > 1 && !tracksSerials;
  const form = goodsScreen<unknown, 'back'>({
    name: 'EnterMove',
    title: { en: 'How many do you take?', de: 'Wie viel wird entnommen?' },
    scan,
    lot: hasChoice ? (lots.includes(null) ? 'optional' : 'required') : undefined,
    expiresOn: lots.includes(null) && (hasDates || tracksExpiry) && !tracksSerials ? 'optional' : undefined,
    actions: { back },
  });
  const facts = factsOfScan(scan);
  let load: (Load & { facts: GoodsFacts }) | undefined;
  await mover.person.ask(form, facts, {
    timeout: PATIENCE,
    async check(answer, user) {
      if ('back' in answer || answer.quantity === '0') return undefined;
      const { serials, ...goods } = goodsOf(facts, answer);
      const input = { ...goods, serials, from, carrier: ownCarrier() };
      const taken = await warehouse.takeGoods(input, reachedAt, user?.id, String(mover.tries++));
      if (!('refusal' in taken)) {
        load = { ...taken, facts: { ...facts, ...goods, serial: serials?.[0] ?? null } };
        return undefined;
      }
      const { available, unusable, refusal } = taken;
      if (unusable)
        return { en: 'This lot has expired or is blocked.', de: 'Diese Charge ist abgelaufen oder gesperrt.' };
      if (available === undefined) return refusal;
      return {
        en: `Only ${available} of these are free to move from ${from}.`,
        de: `In ${from} sind davon nur ${available} frei zum Umlagern.`,
      };
    },
  });
  return load;
}

/** False if the person leaves the goods on the carrier. */
async function moveGoods(mover: Mover, from: string, scan: ItemScan, reachedAt: string): Promise<boolean> {
  const load = await take(mover, from, scan, reachedAt);
  if (!load) return true;
  const { movementIds, siteId: site, facts } = load;
  async function putDown(target: Scan, by: string | undefined): Promise<Verdict> {
    const place = storageOf(target);
    if (!place) return NO_PLACE;
    for (; movementIds.length > 0; movementIds.shift()) {
      const refusal = await warehouse.putDown(movementIds[0]!, place.code, by);
      if (refusal) return refusal;
    }
    return undefined;
  }
  const escalate = { after: PATIENCE, to: { role: mover.role, site } } as const;
  return (await askForScan(mover.person, ScanTarget, { ...facts, from }, putDown, { escalate })) !== undefined;
}

/** Gives the item if the person takes that out, and does not move the container. */
async function moveContainer(mover: Mover, container: string): Promise<Scan | undefined> {
  return await askForScan(mover.person, ScanContainerTarget, { location: container }, async (scan, by) => {
    if (scan.item) return undefined;
    const place = storageOf(scan);
    return place ? await warehouse.moveContainer({ container, to: place.code }, by, String(mover.tries++)) : NO_PLACE;
  });
}

/** Leads through one move, of which `first` may be the item or the source. False when the work is over. */
async function moveOnce(mover: Mover, first: Scan | undefined): Promise<boolean> {
  const { person } = mover;
  const isStorage = (scan: Scan): Verdict => (storageOf(scan) ? undefined : NO_PLACE);
  const origin =
    first && storageOf(first) ? first : await askForScan(person, ScanSource, { name: first?.item?.name }, isStorage);
  if (!origin) return false;
  const reachedAt = new Date().toISOString();
  let source = origin.location!;
  let moved = first?.item && first !== origin ? first : undefined;
  if (!moved && source.kind !== 'CONTAINER') {
    const isMovable = ({ item, location }: Scan): Verdict =>
      item || location?.kind === 'CONTAINER' ? undefined : NOTHING_TO_MOVE;
    moved = await askForScan(person, ScanMovedItem, { location: source.code }, isMovable);
    if (!moved) return true;
    if (!moved.item) source = moved.location!;
  }
  if (!moved?.item) moved = await moveContainer(mover, source.code);
  return moved?.item ? await moveGoods(mover, source.code, { ...moved, item: moved.item }, reachedAt) : true;
}

/**
 * Lets a person move goods and containers until they are done. Goods are booked onto a carrier and off it. A container
 * is its own carrier, so it takes one booking. `tries` counts earlier runs' bookings.
 */
export async function MoveGoods(request: StartRequest, tries = 0): Promise<void> {
  const { role, user } = request;
  const person = await offerWork({ key: 'moving', title: TITLE, role, assignee: user.id });
  const mover = { person, role, tries };
  const scan = request.code === null ? undefined : await readScan(request.code);
  let first = scan && 'refusal' in scan ? undefined : scan;
  try {
    while (await moveOnce(mover, first)) {
      first = undefined;
      await continueAsNewIfLong({ role, user: person.user ?? user, code: null }, mover.tries);
    }
  } catch (error) {
    if (!(error instanceof StepTimeoutError)) throw error;
  }
  await person.finish();
  await warehouse.releaseCarrier(ownCarrier());
}
setManualStart(MoveGoods, { title: TITLE, roles: ['replenisher', 'receiver', 'picker', 'supervisor'] });

import { patched } from '@temporalio/workflow';
import { defineScreen, type Escalation, field, type Person, type Text } from '../../sdk/workflow/index.js';
import type { LoadedContainer } from '../activities/deliveries.js';
import type { Goods } from './goods-form.js';
import { type GoodsFacts, LABELS, SHOW_GOODS } from './labels.js';
import { readScan, warehouse } from './warehouse.js';

const FORM = {
  description: { en: 'Scan this location, or another that has room.', de: 'Diesen oder einen freien Platz scannen.' },
  answer: { code: field.scan({ expects: 'location' }) },
  actions: { leave: { en: 'Leave them where they are', de: 'Ware stehen lassen' } },
};

const ScanPutAway = defineScreen<GoodsFacts & { location: string | null }>()({
  name: 'ScanPutAway',
  title: { en: 'Put the goods away', de: 'Ware einlagern' },
  show: { location: LABELS.location, ...SHOW_GOODS },
  ...FORM,
});

const ScanContainerSlot = defineScreen<Pick<LoadedContainer, 'container' | 'contents'> & { location: string | null }>()(
  {
    name: 'ScanContainerSlot',
    title: { en: 'Put the container away', de: 'Ladungsträger einlagern' },
    show: {
      location: LABELS.location,
      container: { en: 'Container', de: 'Ladungsträger' },
      contents: { en: 'Contents', de: 'Inhalt' },
    },
    ...FORM,
  },
);

/** Goods that a person is about to carry to a bin. */
export interface Load {
  /** Names these goods among all that the workflow puts away, so that they are moved only once. */
  name: string;
  facts: GoodsFacts;
  goods: Goods & { blockReason?: string | undefined; reason?: string };
  /** Where they stood, and stay if the person leaves them. */
  from: string;
  /** Where they are booked now. Without one, that is still `from`. */
  carrier?: string | null;
  /** A suggestion. */
  bin: string | undefined;
}

const NO_STORAGE = { en: 'This is not a location to store goods in.', de: 'Das ist kein Lagerplatz.' };

/** The code of the location that the person chose. Leaving the goods chooses the one that they came `from`. */
async function destinationOf(
  answer: { code: string } | { leave: true },
  from: string,
): Promise<string | { refusal: Text }> {
  if ('leave' in answer) return from;
  const scan = await readScan(answer.code);
  if ('refusal' in scan) return scan;
  const { location } = scan;
  if (!location || !['BIN', 'CONTAINER', 'DOCK', 'AREA'].includes(location.kind)) return { refusal: NO_STORAGE };
  if (location.kind !== 'AREA' || location.code === from || !patched('no-put-away-to-an-area')) return location.code;
  const { code } = location;
  return {
    refusal: {
      en: `${code} is an area. Scan a bin in it.`,
      de: `${code} ist ein Bereich. Bitte einen Platz darin scannen.`,
    },
  };
}

/** Books the goods into the location that the person scans. */
export async function putAway(person: Person, load: Load, escalate?: Escalation): Promise<void> {
  const { name, facts, goods, bin } = load;
  const from = load.carrier ?? load.from;
  await person.ask(
    ScanPutAway,
    { ...facts, location: bin ?? null },
    {
      escalate,
      async check(answer, user) {
        const to = await destinationOf(answer, load.from);
        if (typeof to !== 'string') return to.refusal;
        return to === from ? undefined : await warehouse.putAway({ ...goods, from, to }, user?.id, name);
      },
    },
  );
}

/** Books a container, with all that is in it, into the location that the person scans. */
export async function putContainerAway(
  person: Person,
  { container, contents, slot }: LoadedContainer,
  { name, from }: Pick<Load, 'name' | 'from'>,
): Promise<void> {
  await person.ask(
    ScanContainerSlot,
    { container, contents, location: slot },
    {
      async check(answer, user) {
        const to = await destinationOf(answer, from);
        return typeof to === 'string'
          ? await warehouse.putContainerAway({ container, to }, user?.id, name)
          : to.refusal;
      },
    },
  );
}

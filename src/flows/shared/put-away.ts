import { defineScreen, type Escalation, field, type Person } from '../../sdk/workflow/index.js';
import type { Goods } from './goods-form.js';
import { type GoodsFacts, LABELS, SHOW_GOODS } from './labels.js';
import { readScan, warehouse } from './warehouse.js';

const ScanPutAway = defineScreen<GoodsFacts & { location: string | null }>()({
  name: 'ScanPutAway',
  title: { en: 'Put the goods away', de: 'Ware einlagern' },
  description: { en: 'Scan this location, or another that has room.', de: 'Diesen oder einen freien Platz scannen.' },
  show: { location: LABELS.location, ...SHOW_GOODS },
  answer: { code: field.scan({ expects: 'location' }) },
  actions: { leave: { en: 'Leave them where they are', de: 'Ware stehen lassen' } },
});

/** Goods that a person is about to carry to a bin. */
export interface Load {
  /** Names these goods among all that the workflow puts away, so that they are moved only once. */
  name: string;
  facts: GoodsFacts;
  goods: Goods & { blockReason?: string | undefined; reason?: string };
  /** Where the books have them. */
  from: string;
  /** A suggestion. */
  bin: string | undefined;
}

/** Books the goods into the location that the person scans. */
export async function putAway(
  person: Person,
  { name, facts, goods, from, bin }: Load,
  escalate?: Escalation,
): Promise<void> {
  await person.ask(
    ScanPutAway,
    { ...facts, location: bin ?? null },
    {
      escalate,
      async check(answer, user) {
        if ('leave' in answer) return undefined;
        const scan = await readScan(answer.code);
        if ('refusal' in scan) return scan.refusal;
        if (!scan.location || scan.location.kind === 'STAGING') {
          return { en: 'This is not a location to store goods in.', de: 'Das ist kein Lagerplatz.' };
        }
        if (scan.location.code === from) return undefined;
        return await warehouse.putAway({ ...goods, from, to: scan.location.code }, user?.id, name);
      },
    },
  );
}

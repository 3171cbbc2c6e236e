// For runs that began before goods were booked onto carriers. They replay this code, so its commands must not change.
import type { Schema } from '../../sdk/client/index.js';
import {
  continueAsNewIfLong,
  defineScreen,
  field,
  offerWork,
  type Person,
  type WaybillEvent,
} from '../../sdk/workflow/index.js';
import type { Pick } from '../activities/picks.js';
import { LABELS, SHOW_GOODS } from '../shared/labels.js';
import { factsOf, objectionTo } from '../shared/pick-checks.js';
import type { PickFacts } from '../shared/pick-screens.js';
import { putAway } from '../shared/put-away.js';
import { readItem } from '../shared/scanning.js';
import { warehouse } from '../shared/warehouse.js';

const ROLE = 'picker';
/** Work that is assigned to one person never returns to the role by itself, and that person may have gone home. */
const TO_ANY_PICKER = { after: '15m', to: { role: ROLE } } as const;

function scanPickedItem(expects: 'sku' | 'serial') {
  return defineScreen<PickFacts>()({
    name: 'ScanPickedItem',
    title: { en: 'Scan the item to put back', de: 'Artikel zum Zurücklegen scannen' },
    description: { en: 'Its order was cancelled.', de: 'Der Auftrag wurde storniert.' },
    show: { location: LABELS.location, ...SHOW_GOODS },
    answer: { code: field.scan({ expects }) },
    actions: { missing: { en: 'Not there', de: 'Nicht da' } },
  });
}

async function putBack(person: Person, pick: Pick, progress: { done: number; total: number }): Promise<void> {
  const { sku, quantity, lot, expiresOn, serial, from, to } = pick;
  const facts = { ...factsOf(pick), progress };
  const found = await person.ask(scanPickedItem(serial ? 'serial' : 'sku'), facts, {
    escalate: TO_ANY_PICKER,
    async check(answer) {
      if ('missing' in answer || answer.code === (serial ?? sku)) return undefined;
      const scan = await readItem(answer.code, lot);
      if ('refusal' in scan) return scan.refusal;
      const isOtherPiece = serial && scan.item.sku === sku && scan.serial && scan.serial !== serial;
      if (!isOtherPiece) return objectionTo(scan, pick);
      return { en: `Wrong piece: take ${serial}.`, de: `Falsches Stück: Bitte ${serial} nehmen.` };
    },
  });
  if ('missing' in found) return;
  const goods = { sku, quantity, lot, expiresOn, serials: serial ? [serial] : null, reason: 'Order cancelled' };
  await putAway(person, { name: pick.id, facts, goods, from, bin: to ?? undefined }, TO_ANY_PICKER);
}

/** Has what was picked for a cancelled order taken back to stock. `done` counts earlier runs' picks. */
export async function putBackFromStaging(event: WaybillEvent<Schema.Order>, done = 0): Promise<void> {
  const { id, reference, priority, status } = event.before!;
  // Until a round has reached staging, its goods are on the picker's trolley, whatever the books say.
  const assignee = status === 'PICKING' && done === 0 ? await warehouse.findLastPicker(id) : undefined;
  const title = { en: `Put back order ${reference}`, de: `Auftrag ${reference} zurücklegen` };
  const person = await offerWork({ key: 'put-back', role: ROLE, assignee, title, priority });
  for (let hasMore = true; hasMore;) {
    const { picks, total } = await warehouse.planPutBack(id, event.time, done);
    for (const pick of picks) {
      await putBack(person, pick, { done, total });
      if (++done < total) await continueAsNewIfLong(event, done);
    }
    hasMore = done < total;
  }
  await person.finish();
}

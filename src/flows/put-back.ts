import type { Schema } from '../sdk/client/index.js';
import {
  continueAsNewIfLong,
  defineScreen,
  type Escalation,
  field,
  offerWork,
  type Person,
  setTriggers,
  type Text,
  type Trigger,
  type WaybillEvent,
} from '../sdk/workflow/index.js';
import type { PutBack } from './activities/put-backs.js';
import { putBackFromStaging } from './legacy/put-back.js';
import { type GoodsFacts, LABELS, SHOW_GOODS } from './shared/labels.js';
import { onSignals } from './shared/live-plan.js';
import { factsOf, objectionTo } from './shared/pick-checks.js';
import { explain, PLAN_CHANGED } from './shared/reasons.js';
import { readItem } from './shared/scanning.js';
import { ownCarrier } from './shared/walk.js';
import { plans, readScan, warehouse } from './shared/warehouse.js';

/** The `after` of a `PutBackRequest`. */
interface PutBackRequest {
  documentType: 'Order' | 'ReplenishmentOrder' | 'Transfer';
  reference: string | null;
  priority: number;
  siteId: string;
  /** Who has the goods on their carrier. */
  holderId: string | null;
}

type Facts = GoodsFacts & { location: string | null; carrier?: string | null };

interface Helper {
  person: Person;
  escalate: Escalation | undefined;
}

const TRIGGERS: Trigger[] = [
  { event: 'PutBackRequest', kind: 'START' },
  { event: 'PutBackRequest', kind: 'INTERMEDIATE' },
  // A cancellation that an earlier version stored and did not route. Its orders have no `held`.
  {
    event: 'OrderCancel',
    kind: 'START',
    filter: 'before.held = null and (some line in before.lines satisfies line.picked != "0")',
  },
];

function scanPickedItemScreen({ serial, reason }: PutBack) {
  return defineScreen<Facts>()({
    name: 'ScanPickedItem',
    title: { en: 'Scan the item to put back', de: 'Artikel zum Zurücklegen scannen' },
    description: explain(reason) ?? PLAN_CHANGED,
    show: { location: LABELS.location, carrier: LABELS.carrier, ...SHOW_GOODS },
    answer: { code: field.scan({ expects: serial ? 'serial' : 'sku' }) },
    actions: { missing: { en: 'Not there', de: 'Nicht da' } },
  });
}

const ScanPutAway = defineScreen<Facts>()({
  name: 'ScanPutAway',
  title: { en: 'Put the goods away', de: 'Ware einlagern' },
  description: { en: 'Scan this location, or another that has room.', de: 'Diesen oder einen freien Platz scannen.' },
  show: { location: LABELS.location, ...SHOW_GOODS },
  answer: { code: field.scan({ expects: 'location' }) },
  actions: { leave: { en: 'Leave them where they were', de: 'Ware am alten Platz lassen' } },
});

async function objectionToPiece(code: string, goods: PutBack): Promise<Text | undefined> {
  const { sku, lot, serial } = goods;
  if (code === (serial ?? sku)) return undefined;
  const scan = await readItem(code, lot);
  if ('refusal' in scan) return scan.refusal;
  const isOtherPiece = serial && scan.item.sku === sku && scan.serial && scan.serial !== serial;
  if (!isOtherPiece) return objectionTo(scan, goods);
  return { en: `Wrong piece: take ${serial}.`, de: `Falsches Stück: Bitte ${serial} nehmen.` };
}

/** Books the goods onto this work's carrier. False if they are not there. */
async function take({ person, escalate }: Helper, goods: PutBack, facts: Facts): Promise<boolean> {
  const { id, quantity, isCarried } = goods;
  const answer = await person.ask(scanPickedItemScreen(goods), facts, {
    escalate,
    async check(given, user) {
      if ('missing' in given) return undefined;
      const taken = { quantity, carrier: ownCarrier() };
      return (await objectionToPiece(given.code, goods)) ?? (await warehouse.bookPutBack(id, taken, user?.id));
    },
  });
  if ('code' in answer) return true;
  if (isCarried) await warehouse.writeOffPutBack(goods, person.user?.id);
  else await warehouse.dropPutBack(id);
  return false;
}

/** `takenFrom` is where the goods stood before, unless that was a carrier. */
async function putDown({ person, escalate }: Helper, goods: PutBack, facts: Facts, takenFrom?: string): Promise<void> {
  await person.ask(ScanPutAway, facts, {
    escalate,
    async check(answer, user) {
      if ('leave' in answer) {
        if (takenFrom) return await warehouse.putDown(goods.id, takenFrom, user?.id);
        return { en: 'These goods cannot stay on the trolley.', de: 'Diese Ware kann nicht auf dem Wagen bleiben.' };
      }
      const scan = await readScan(answer.code);
      if ('refusal' in scan) return scan.refusal;
      if (!scan.location || !['BIN', 'CONTAINER', 'DOCK'].includes(scan.location.kind)) {
        return { en: 'This is not a location to store goods in.', de: 'Das ist kein Lagerplatz.' };
      }
      return await warehouse.putDown(goods.id, scan.location.code, user?.id);
    },
  });
}

async function offerPutBack(request: PutBackRequest): Promise<Helper> {
  const { documentType, reference, priority, siteId: site, holderId } = request;
  const role = documentType === 'ReplenishmentOrder' ? 'replenisher' : 'picker';
  const title = reference
    ? { en: `Put back order ${reference}`, de: `Auftrag ${reference} zurücklegen` }
    : { en: 'Put goods back', de: 'Ware zurücklegen' };
  const person = await offerWork({ key: 'put-back', role, site, assignee: holderId ?? undefined, title, priority });
  // Work that is assigned to one person never returns to the role by itself, and that person may have gone home.
  return { person, escalate: holderId ? { after: '15m', to: { role } } : undefined };
}

async function putEverythingBack(event: WaybillEvent<PutBackRequest>, doneBefore: number): Promise<void> {
  const helper = await offerPutBack(event.after!);
  let takenFrom: string | undefined;
  for (let done = doneBefore; ;) {
    const { next: goods, count, lastSeen } = await plans.readPutBackPlan(event.entityId, ownCarrier());
    if (!goods) return await helper.person.finish();
    const facts = { ...factsOf(goods), progress: { done, total: done + count } };
    if (goods.from === ownCarrier()) {
      await putDown(helper, goods, { ...facts, location: goods.to }, takenFrom);
    } else {
      takenFrom = goods.isCarried ? undefined : goods.from;
      if (await take(helper, goods, { ...facts, location: takenFrom ?? null, carrier: lastSeen })) continue;
    }
    done++;
    if (count > 1) await continueAsNewIfLong(event, done);
  }
}

/**
 * Has goods returned to stock that were taken for an order or a refill and are no longer wanted, whatever the reason.
 * `done` counts what earlier runs put back.
 */
export async function PutBack_OrderCancel(event: WaybillEvent<unknown>, done = 0): Promise<void> {
  if (event.type === 'OrderCancel') return await putBackFromStaging(event as WaybillEvent<Schema.Order>, done);
  let hasNews = true;
  onSignals(TRIGGERS, () => void (hasNews = true));
  // A request that comes while the work is being finished would start no new run.
  for (let doneBefore = done; hasNews; doneBefore = 0) {
    hasNews = false;
    await putEverythingBack(event as WaybillEvent<PutBackRequest>, doneBefore);
  }
}
setTriggers(PutBack_OrderCancel, TRIGGERS);

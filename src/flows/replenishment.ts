import { CancellationScope, condition, isCancellation, patched } from '@temporalio/workflow';
import type { Schema } from '../sdk/client/index.js';
import {
  continueAsNewIfLong,
  defineScreen,
  field,
  offerWork,
  setTriggers,
  type WaybillEvent,
} from '../sdk/workflow/index.js';
import type { Pick } from './activities/picks.js';
import { refillWithoutCarrier } from './legacy/replenishment.js';
import { LABELS, SHOW_GOODS } from './shared/labels.js';
import { lifetimeTriggers } from './shared/lifetime.js';
import { LivePlan, onSignals } from './shared/live-plan.js';
import { changeTrigger } from './shared/offer-changes.js';
import { factsOf } from './shared/pick-checks.js';
import type { PickFacts } from './shared/pick-screens.js';
import { checkLocation } from './shared/scanning.js';
import { ownCarrier, Walk } from './shared/walk.js';
import { plans, warehouse } from './shared/warehouse.js';

const ScanDestination = defineScreen<PickFacts>()({
  name: 'ScanDestination',
  title: { en: 'Refill this location', de: 'Diesen Lagerplatz auffüllen' },
  show: { location: LABELS.location, ...SHOW_GOODS, carrier: LABELS.carrier },
  answer: { code: field.scan({ expects: 'location' }) },
});

const TRIGGERS = [
  ...lifetimeTriggers('ReplenishmentOrderCreate', [
    { event: 'ReplenishmentOrderCancel' },
    { event: 'ReplenishmentOrderComplete' },
    { event: 'ReplenishmentOrderReplan' },
  ]),
  changeTrigger('ReplenishmentOrderUpdate', 'priority'),
];

async function deliver(plan: LivePlan, walk: Walk, goods: Pick): Promise<void> {
  const { person } = plan;
  const location = goods.to!;
  const facts = { ...factsOf(goods), location, ...walk.carrierFacts() };
  const answer = await plan.askWhile(
    () => plan.now.carried.some(({ id }) => id === goods.id),
    () => person.ask(ScanDestination, facts, { check: ({ code }) => checkLocation(code, location) }),
  );
  if (answer) await warehouse.putDown(goods.id, undefined, person.user?.id);
}

/** Refills a bin from the locations that hold its item in reserve. `done` counts earlier runs' picks. */
export async function Replenishment_ReplenishmentOrderCreate(
  event: WaybillEvent<Schema.ReplenishmentOrder>,
  done = 0,
): Promise<void> {
  if (!patched('carriers')) return await refillWithoutCarrier(event, done);
  const id = event.entityId;
  const person = await offerWork({ key: 'replenishment', role: 'replenisher', title: 'Refill' });
  const plan = new LivePlan(person, async (pickId) => {
    await warehouse.allocateReplenishment(id);
    return await plans.readRefillPlan({ id, carrier: ownCarrier(), pickId });
  });
  onSignals(TRIGGERS, () => void (plan.isStale = true));
  const walk = new Walk(plan, { done });

  try {
    for (await plan.update(); plan.now.carriedCount + plan.now.pickCount > 0; await plan.update()) {
      const [goods] = plan.now.carried;
      await (goods ? deliver(plan, walk, goods) : walk.pickNext());
      plan.isStale = true;
      if (!goods) await continueAsNewIfLong(event, walk.done);
    }
    const isOpen = plan.now.status === 'OPEN';
    if (isOpen) await warehouse.closeReplenishment(id);
    await person.finish();
    // Waits for the signal of that closing. If it arrived while the run was ending, the workflow task would fail, and
    // the reply to the last answer with it.
    if (isOpen) await condition(() => plan.isStale, '30s');
  } catch (error) {
    // An open order would hold its stock, and keep the bin from getting another.
    if (isCancellation(error)) await CancellationScope.nonCancellable(() => warehouse.closeReplenishment(id));
    throw error;
  }
}
setTriggers(Replenishment_ReplenishmentOrderCreate, TRIGGERS);

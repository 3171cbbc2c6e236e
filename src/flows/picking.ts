import { CancellationScope, isCancellation, patched } from '@temporalio/workflow';
import {
  continueAsNewIfLong,
  defineScreen,
  field,
  offerWork,
  setTriggers,
  type Text,
  type Trigger,
  type WaybillEvent,
} from '../sdk/workflow/index.js';
import { pickWithoutCarrier } from './legacy/picking.js';
import { LABELS } from './shared/labels.js';
import { lifetimeTriggers } from './shared/lifetime.js';
import { LivePlan, onSignals } from './shared/live-plan.js';
import { changeTrigger } from './shared/offer-changes.js';
import { type CarrierFacts, SHOW_CARRIER } from './shared/pick-screens.js';
import { explain } from './shared/reasons.js';
import { checkLocation } from './shared/scanning.js';
import { ownCarrier, Walk } from './shared/walk.js';
import { plans, warehouse } from './shared/warehouse.js';

// The filters leave out the events that this flow's own work causes. They would arrive after its run has ended.
const TRIGGERS: Trigger[] = [
  ...lifetimeTriggers('OrderCreate', [
    { event: 'OrderCancel' },
    { event: 'OrderShip', filter: 'before.status != "PICKED"' },
    { event: 'OrderFinishPicking', filter: 'some line in before.lines satisfies line.allocated != "0"' },
    { event: 'OrderReplan' },
  ]),
  changeTrigger('OrderUpdate', 'reference', 'priority', 'dueAt'),
  { event: 'OrderReplan', kind: 'START', filter: 'after.readyToPick' },
];

function scanStagingScreen(notice: Text | undefined) {
  return defineScreen<CarrierFacts & { location: string }>()({
    name: 'ScanStaging',
    title: { en: 'Bring the goods to staging', de: 'Ware bereitstellen' },
    description: notice,
    show: { location: LABELS.location, ...SHOW_CARRIER },
    answer: { code: field.scan({ expects: 'location' }) },
  });
}

/** False if the carrier was emptied meanwhile, by a cancellation for example. */
async function bringToStaging(plan: LivePlan, walk: Walk): Promise<boolean> {
  const location = plan.now.carried[0]!.to!;
  const facts = { location, ...walk.carrierFacts() };
  const answer = await plan.askWhile(
    () => plan.now.carriedCount > 0,
    () =>
      plan.person.ask(scanStagingScreen(walk.notice), facts, { check: ({ code }) => checkLocation(code, location) }),
  );
  return answer !== undefined;
}

async function pickOrder(event: WaybillEvent, plan: LivePlan, done: number): Promise<void> {
  const id = event.entityId;
  const walk = new Walk(plan, { done, onRefusal: () => warehouse.allocateOrder(id) });
  let isAtStaging = false;
  while (!isAtStaging) {
    await plan.update();
    if (plan.now.picks.length > 0) {
      await walk.pickNext();
      if (plan.now.picks.length > 0) await continueAsNewIfLong(event, walk.done);
    } else if (plan.now.carriedCount === 0) break;
    else isAtStaging = await bringToStaging(plan, walk);
  }
  // An order that was picked through the API is finished there too. One whose last pick was withdrawn is finished here.
  const hasBegun = isAtStaging || done > 0 || walk.lastLocation !== undefined;
  const wasWithdrawn = plan.now.status === 'PICKING' && explain(plan.now.reason) !== undefined;
  if (hasBegun || wasWithdrawn) await warehouse.stageOrder(id, plan.person.user?.id);
}

/**
 * Leads a picker to what is reserved for an order, and has it brought to staging. With nothing to pick the run ends,
 * and the order waits in the warehouse's queue, which starts another. `done` counts earlier runs' picks.
 */
export async function Picking_OrderCreate(event: WaybillEvent, done = 0): Promise<void> {
  if (!patched('carriers')) return await pickWithoutCarrier(event, done);
  const id = event.entityId;
  let plan: LivePlan | undefined;
  onSignals(TRIGGERS, () => {
    if (plan) plan.isStale = true;
  });
  try {
    if (event.type !== 'OrderReplan' && done === 0) await plans.allocateOrder(id);
    // What is reserved while the work is being finished would start no new run.
    while (!plan || plan.isStale || plan.now.picks.length > 0) {
      const picker = await offerWork({ key: 'picking', role: 'picker', title: 'Picking' });
      const doneBefore: number = plan ? 0 : done;
      plan = new LivePlan(picker, (pickId) => plans.readOrderPlan({ id, carrier: ownCarrier(), pickId }));
      await pickOrder(event, plan, doneBefore);
      await picker.finish();
    }
  } catch (error) {
    // Cancelling the order releases its stock. Cancelling only this run must not leave it reserved for nobody.
    if (isCancellation(error)) {
      await CancellationScope.nonCancellable(async () => {
        await warehouse.releaseOrder(id);
        await warehouse.releaseCarrier(ownCarrier());
      });
    }
    throw error;
  }
}
setTriggers(Picking_OrderCreate, TRIGGERS);

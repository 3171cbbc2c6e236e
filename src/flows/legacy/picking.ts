// For runs that began before goods were booked onto carriers. They replay this code, so its commands must not change.
import { CancellationScope, isCancellation, sleep } from '@temporalio/workflow';
import {
  continueAsNewIfLong,
  offerWork,
  type Person,
  type WaybillEvent,
  type WorkChange,
} from '../../sdk/workflow/index.js';
import type { OrderPlan } from '../activities/picks.js';
import { lifetimeTriggers, untilEnded } from '../shared/lifetime.js';
import { changeTrigger, followChanges } from '../shared/offer-changes.js';
import { walkPicks } from './pick-round.js';
import { askForLocation, locationScreen } from '../shared/scanning.js';
import { warehouse } from '../shared/warehouse.js';

const FIRST_STOCK_WAIT_MS = 60_000;
const LONGEST_STOCK_WAIT_MS = 15 * 60_000;

const ScanStaging = locationScreen('ScanStaging', { en: 'Bring the goods to staging', de: 'Ware bereitstellen' });

// The filters leave out the events that this flow's own work causes. They would arrive after its run has ended.
const TRIGGERS = lifetimeTriggers('OrderCreate', [
  { event: 'OrderCancel' },
  { event: 'OrderShip', filter: 'before.status != "PICKED"' },
  { event: 'OrderFinishPicking', filter: 'some line in before.lines satisfies line.allocated != "0"' },
]);
const CHANGED = changeTrigger('OrderUpdate', 'reference', 'priority', 'dueAt');

function offerFor({ reference, priority, dueAt }: Pick<OrderPlan, 'reference' | 'priority' | 'dueAt'>): WorkChange {
  const title = { en: `Pick order ${reference}`, de: `Auftrag ${reference} kommissionieren` };
  return { title, priority, dueAt: dueAt ?? undefined };
}

/** Undefined when the order is closed. An order with nothing in stock waits, since there is nothing to send anyone for. */
async function reserveSomething(event: WaybillEvent, done: number): Promise<OrderPlan | undefined> {
  for (let waitMs = FIRST_STOCK_WAIT_MS; ; waitMs = Math.min(2 * waitMs, LONGEST_STOCK_WAIT_MS)) {
    const plan = await warehouse.allocateOrder(event.entityId);
    if ('refusal' in plan) return undefined;
    if (plan.picks.length > 0 || plan.status === 'PICKING') return plan;
    await sleep(waitMs);
    await continueAsNewIfLong(event, done);
  }
}

async function pickOrder(event: WaybillEvent, picker: Person, done: number): Promise<void> {
  const orderId = event.entityId;
  const lastChange = followChanges(picker, CHANGED, offerFor);
  const plan = await reserveSomething(event, done);
  if (!plan) return;
  await picker.reassign(offerFor(lastChange() ?? plan));

  let hasBegun = plan.status === 'PICKING';
  let isClosed = false;
  await walkPicks({
    person: picker,
    picks: plan.picks,
    done,
    async onArrival() {
      if (!hasBegun) await warehouse.startPicking(orderId);
      hasBegun = true;
    },
    async replan() {
      const again = await warehouse.allocateOrder(orderId);
      isClosed = 'refusal' in again;
      return 'refusal' in again ? [] : again.picks;
    },
    onPause: (doneSoFar) => continueAsNewIfLong(event, doneSoFar),
  });
  if (isClosed) return;
  await askForLocation(picker, ScanStaging, 'STAGING');
  await warehouse.finishPicking(orderId);
}

/** Reserves an order's stock, leads a picker to it, and has it brought to staging. `done` counts earlier runs' picks. */
export async function pickWithoutCarrier(event: WaybillEvent, done = 0): Promise<void> {
  const picker = await offerWork({ key: 'picking', role: 'picker', title: 'Picking' });
  try {
    await untilEnded({ triggers: TRIGGERS, person: picker }, () => pickOrder(event, picker, done));
  } catch (error) {
    // Cancelling the order releases its stock. Cancelling only this run must not leave it reserved for nobody.
    if (isCancellation(error)) await CancellationScope.nonCancellable(() => warehouse.releaseOrder(event.entityId));
    throw error;
  }
}

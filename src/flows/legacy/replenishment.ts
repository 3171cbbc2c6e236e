// For runs that began before goods were booked onto carriers. They replay this code, so its commands must not change.
import { CancellationScope, isCancellation } from '@temporalio/workflow';
import type { Schema } from '../../sdk/client/index.js';
import { continueAsNewIfLong, defineScreen, field, offerWork, type WaybillEvent } from '../../sdk/workflow/index.js';
import type { Pick } from '../activities/picks.js';
import { LABELS, SHOW_GOODS } from '../shared/labels.js';
import { lifetimeTriggers, untilEnded } from '../shared/lifetime.js';
import { changeTrigger, followChanges } from '../shared/offer-changes.js';
import { walkPicks } from './pick-round.js';
import type { PickFacts } from '../shared/pick-screens.js';
import { checkLocation } from '../shared/scanning.js';
import { warehouse } from '../shared/warehouse.js';

const ScanDestination = defineScreen<PickFacts>()({
  name: 'ScanDestination',
  title: { en: 'Refill this location', de: 'Diesen Lagerplatz auffüllen' },
  show: { location: LABELS.location, ...SHOW_GOODS },
  answer: { code: field.scan({ expects: 'location' }) },
});

const TRIGGERS = lifetimeTriggers('ReplenishmentOrderCreate', [
  { event: 'ReplenishmentOrderCancel' },
  { event: 'ReplenishmentOrderComplete' },
]);
const CHANGED = changeTrigger('ReplenishmentOrderUpdate', 'priority');

/** Refills a bin from the locations that hold its item in reserve. `done` counts earlier runs' picks. */
export async function refillWithoutCarrier(event: WaybillEvent<Schema.ReplenishmentOrder>, done = 0): Promise<void> {
  const { id, sku, location, priority } = event.after!;
  const title = { en: `Refill ${location} with ${sku}`, de: `${location} mit ${sku} auffüllen` };
  const person = await offerWork({ key: 'replenishment', role: 'replenisher', title, priority });

  const lastChange = followChanges(person, CHANGED, (order: Schema.ReplenishmentOrder) => ({
    priority: order.priority,
  }));
  async function replan(): Promise<Pick[]> {
    const plan = await warehouse.allocateReplenishment(id);
    return 'refusal' in plan ? [] : plan.picks;
  }

  try {
    await untilEnded({ triggers: TRIGGERS, person, signalsItself: true }, async () => {
      await walkPicks({
        person,
        picks: await replan(),
        done,
        replan,
        async onTaken(facts) {
          await person.ask(
            ScanDestination,
            { ...facts, location },
            { check: ({ code }) => checkLocation(code, location) },
          );
        },
        onPause: (doneSoFar) => continueAsNewIfLong({ ...event, after: lastChange() ?? event.after }, doneSoFar),
      });
      await warehouse.closeReplenishment(id);
    });
  } catch (error) {
    // An open order would hold its stock, and keep the bin from getting another.
    if (isCancellation(error)) await CancellationScope.nonCancellable(() => warehouse.closeReplenishment(id));
    throw error;
  }
}
